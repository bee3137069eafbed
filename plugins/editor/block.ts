/** Runs in the editor, inside each `.block` file: draws a puzzle and generates its code from its definition. */
import type { Input, NameKind, Puzzle } from '../../puzzles/definition.js';
import { literal } from '../literal.js';
import { hintOf, labelOf, NAME_STYLES } from '../sockets.js';
import { type Block, blockly, type Field } from './blockly.js';

export interface BlockSpec {
  puzzle: Puzzle;
  /** The variable that `init.plug` declares. */
  variable: string;
  colour: string;
  help: string;
  /** Data URLs by file name, for tick boxes that carry files. */
  files?: Record<string, string>;
}

export type NamesField = (of: NameKind, empty: string) => Field;

export function template({ puzzle, colour, help }: BlockSpec, block: Block, namesField?: NamesField): void {
  const { FieldCheckbox, FieldDropdown, FieldLabel, ALIGN_RIGHT } = blockly();
  const [first] = puzzle.inputs;
  block.setColour((first?.kind === 'names' && NAME_STYLES[first.of]?.colour) || colour);
  block.setTooltip(puzzle.tooltip);
  block.setHelpUrl(help);
  block.setInputsInline(!puzzle.stacked);
  if (puzzle.gives) block.setOutput(true, puzzle.gives === 'any' ? null : puzzle.gives);
  else {
    block.setPreviousStatement(true);
    block.setNextStatement(true);
  }

  // Labels and fields wait for the next input, which they then stand in front of.
  let waiting: [Field | string, string?][] = puzzle.title ? [[puzzle.title]] : [];
  const fill = (row: ReturnType<Block['appendDummyInput']>) => {
    for (const [field, name] of waiting) row.appendField(field, name);
    waiting = [];
    return row;
  };
  for (const input of puzzle.inputs) {
    const isAfterTitle = input === first && puzzle.title !== undefined;
    const startsRow =
      input.kind === 'statements' ||
      (puzzle.stacked && input.label && (isAfterTitle || waiting.some(([, name]) => name)));
    if (startsRow && waiting.length) fill(block.appendDummyInput());
    if (labelOf(input)) {
      const label = new FieldLabel(labelOf(input));
      const hint = hintOf(input);
      // The first label is also the puzzle's name, so it keeps the puzzle's tooltip.
      if (hint)
        label.setTooltip(
          input === first && !puzzle.title ? `${puzzle.tooltip}\nIts first socket: ${hint}.` : `${hint}.`,
        );
      waiting.push([label]);
    }
    if (input.kind === 'checkbox') waiting.push([new FieldCheckbox(input.checked ? 'TRUE' : 'FALSE'), input.name]);
    else if (input.kind === 'choice') waiting.push([new FieldDropdown(input.options), input.name]);
    else if (input.kind === 'names') waiting.push([namesField!(input.of, input.empty), input.name]);
    else if (input.kind === 'statements') fill(block.appendStatementInput(input.name));
    else {
      const row = fill(block.appendValueInput(input.name)).setCheck(input.check ?? null);
      if (puzzle.stacked) row.setAlign(ALIGN_RIGHT);
    }
  }
  if (waiting.length) fill(block.appendDummyInput());
}

function argument({ puzzle, files }: BlockSpec, block: Block, input: Input): string {
  const js = blockly().JavaScript;
  if (input.kind === 'statements') {
    const body = js.statementToCode(block, input.name);
    return `${/\bawait\b/.test(body) ? 'async ' : ''}function($entity${input.hasOther ? ', $other' : ''}) {\n${body}}`;
  }
  if (input.kind === 'value') {
    const value = js.valueToCode(block, input.name, js.ORDER_ASSIGNMENT);
    const kind =
      input.isSubject && /^Prefab\/(archetype|trait)$/.exec(block.getInputTargetBlock(input.name)?.type ?? '');
    if (value && kind) return `{${kind[1]}: ${value}}`;
    // The "true" that the toolbox puts into such a socket is no rule.
    const isLazy = value && value !== 'true' && puzzle.lazy?.includes(input.name);
    return isLazy ? `function($entity) { return ${value}; }` : value || 'null';
  }
  const value = block.getFieldValue(input.name) ?? '';
  if (input.kind !== 'checkbox') return literal(value);
  const ticked = value === 'TRUE';
  return literal(
    ticked && input.carries ? Object.fromEntries(input.carries.map((file) => [file, files![file]])) : ticked,
  );
}

export function code(spec: BlockSpec, block: Block): string | [string, number] {
  const { puzzle, variable } = spec;
  const values = new Map(puzzle.inputs.map((input) => [input.name, argument(spec, block, input)]));
  if (puzzle.tellIfStored && block.getParent()?.type === 'variables_set') values.set('isStored', 'true');
  const call = `${variable}.${puzzle.type}(appInstance, {${[...values].map(([name, value]) => `${name}: ${value}`).join(', ')}})`;
  const text = puzzle.code?.replace(/%(\w+)/g, (_, name: string) => values.get(name) ?? call) ?? call;
  return puzzle.gives ? [text, blockly().JavaScript.ORDER_FUNCTION_CALL] : text + ';\n';
}
