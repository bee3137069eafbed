/** The parts of Blockly that the demo uses. The page loads it as a global, as Verge3D's editor does. */
import type { Block, BlocklyApi } from '../../plugins/editor/blockly.js';

export interface Workspace {
  clear(): void;
  getAllBlocks(): (Block & { isEnabled(): boolean })[];
}

type Generator = (block: Block) => string | [string, number];

export const Blockly = (globalThis as unknown as { Blockly: never }).Blockly as BlocklyApi & {
  Blocks: Record<string, { init(this: Block & { jsonInit(json: object): void }): void }>;
  JavaScript: { workspaceToCode(workspace: Workspace): string; addReservedWords(words: string): void };
  Workspace: new () => Workspace;
  Xml: { domToWorkspace(xml: Element, workspace: Workspace): void };
  Theme: { defineTheme(name: string, theme: object): object };
  Themes: { Classic: object };
  inject(container: Element, options: object): Workspace;
};

export function defineBlock(type: string, init: (typeof Blockly.Blocks)[string]['init'], generate: Generator): void {
  Blockly.Blocks[type] = { init };
  Object.assign(Blockly.JavaScript, { [type]: generate });
}

export function parseXml(text: string): Element {
  const xml = new DOMParser().parseFromString(text, 'text/xml');
  const error = xml.querySelector('parsererror');
  if (error) throw new Error(error.textContent);
  return xml.documentElement;
}
