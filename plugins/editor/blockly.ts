/** The parts of Blockly 8 that the blocks use. The editor has it as a global. */

export type Options = [label: string, value: string][];

export interface Field {
  getValue(): string | null;
  setValue(value: string): void;
  setTooltip(text: string): void;
  getOptions(useCache: boolean): Options;
  doClassValidation_(value: unknown): string | null;
}

export interface Row {
  appendField(field: Field | string, name?: string): Row;
  setCheck(types: string[] | null): Row;
  setAlign(alignment: number): Row;
}

export interface Block {
  type: string;
  appendDummyInput(): Row;
  appendValueInput(name: string): Row;
  appendStatementInput(name: string): Row;
  inputList: { fieldRow: Field[] }[];
  getParent(): Block | null;
  getFieldValue(name: string): string | null;
  getInputTargetBlock(name: string): Block | null;
  setColour(colour: string | number): void;
  setTooltip(text: string): void;
  setHelpUrl(url: string): void;
  setInputsInline(inline: boolean): void;
  setOutput(has: boolean, type?: string | null): void;
  setPreviousStatement(has: boolean): void;
  setNextStatement(has: boolean): void;
}

export interface BlocklyApi {
  ALIGN_RIGHT: number;
  FieldCheckbox: new (checked: 'TRUE' | 'FALSE') => Field;
  FieldLabel: new (text: string) => Field;
  FieldDropdown: new (options: Options | (() => Options)) => Field;
  Workspace: { getAll(): { isFlyout?: boolean; getBlocksByType(type: string): Block[]; getAllBlocks(): Block[] }[] };
  JavaScript: {
    ORDER_FUNCTION_CALL: number;
    ORDER_ASSIGNMENT: number;
    valueToCode(block: Block, name: string, order: number): string;
    statementToCode(block: Block, name: string): string;
  };
}

export function blockly(): BlocklyApi {
  return (globalThis as unknown as { Blockly: BlocklyApi }).Blockly;
}
