/**
 * Simplified versions of the few stock puzzles that the examples use. They have the stock block types
 * and input names, so that the same workspace opens in Verge3D's editor.
 */
import type { App, Object3D, Prefab } from '../../runtime/index.js';
import { Blockly, defineBlock } from './blockly.js';

/** What these puzzles share during one run. */
export interface Run {
  app: App & { elapsed: number };
  prefab: Prefab;
  globals: {
    objCache: Record<string, Object3D | undefined>;
    eventListeners: { target: { removeEventListener(): void } }[];
    picked?: string;
  };
}

interface StockPuzzle {
  /** Each `[NAME]` is a value input, `{NAME}` a statement input, `(NAME:a|b)` a drop-down, `(NAME)` a text field and `<NAME>` a tick box. */
  label: string;
  gives?: boolean;
  run(run: Run, inputs: Record<string, never>): unknown;
}

function find({ app, globals }: Run, name: string): Object3D | undefined {
  const cached = globals.objCache[name];
  return cached?.name === name
    ? cached
    : (globals.objCache[name] = name ? app.scene?.getObjectByName(name) : undefined);
}

function untilNextRun({ globals }: Run, removeEventListener: () => void): void {
  globals.eventListeners.push({ target: { removeEventListener } });
}

function listen(
  run: Run,
  target: EventTarget | null | undefined,
  type: string,
  listener: (event: MouseEvent) => void,
): void {
  target?.addEventListener(type, listener as EventListener);
  untilNextRun(run, () => target?.removeEventListener(type, listener as EventListener));
}

/** For each of the artist's axes: the engine's axis, and its sign. */
function axes({ app }: Run, mode: string): ['x' | 'y' | 'z', number][] {
  const zUp = app.scene?.userData.coordSystem === 'Z_UP_RIGHT';
  return zUp
    ? [
        ['x', 1],
        ['z', mode === 'scale' ? 1 : -1],
        ['y', 1],
      ]
    : [
        ['x', 1],
        ['y', 1],
        ['z', 1],
      ];
}

type Mode = 'position' | 'scale';
type Action = () => void;

export const STOCK_PUZZLES: Record<string, StockPuzzle> = {
  objectList: { label: 'object (FIELDNAME)', gives: true, run: (_, { FIELDNAME }) => FIELDNAME },
  materialList: { label: 'material (FIELDNAME)', gives: true, run: (_, { FIELDNAME }) => FIELDNAME },
  createVector: { label: 'create vector [X] [Y] [Z]', gives: true, run: (_, { X, Y, Z }) => [X ?? 0, Y ?? 0, Z ?? 0] },
  dictCreateWith: {
    label: 'create dict with keys [KEYS] values [VALUES]',
    gives: true,
    run: (_, { KEYS, VALUES }) => Object.fromEntries(((KEYS ?? []) as string[]).map((key, i) => [key, VALUES?.[i]])),
  },
  getObjTransform: {
    label: "get [TARGETOBJ] 's (MODE:position|scale) (COORD:x|y|z|xyz)",
    gives: true,
    run(run, { TARGETOBJ, MODE, COORD }) {
      const vector = find(run, TARGETOBJ!)?.[MODE! as Mode];
      const values = axes(run, MODE!).map(([axis, sign]) => vector && vector[axis] * sign);
      return COORD === 'xyz' ? values : values['xyz'.indexOf(COORD!)];
    },
  },
  setObjTransform: {
    label: 'set [TARGETOBJ] (MODE:position|scale) to x [X] y [Y] z [Z] offset <OFFSET>',
    run(run, { TARGETOBJ, MODE, X, Y, Z, OFFSET }) {
      const vector = find(run, TARGETOBJ!)?.[MODE! as Mode];
      axes(run, MODE!).forEach(([axis, sign], i) => {
        const value = [X, Y, Z][i];
        if (vector && value != null)
          vector[axis] = !OFFSET ? value * sign : MODE === 'scale' ? vector[axis] * value : vector[axis] + value * sign;
      });
    },
  },
  removeObject: {
    label: 'remove object [VALUE]',
    run: (run, { VALUE }) => find(run, VALUE!)?.parent?.remove(find(run, VALUE!)!),
  },
  whenClicked: {
    label: 'when clicked [VALUE] {DO}',
    run: (run, { VALUE, DO }) =>
      listen(run, run.app.renderer?.domElement, 'mousedown', (event) => {
        run.globals.picked = run.prefab.pick(event)?.object.name;
        if (run.globals.picked === VALUE) (DO! as Action)();
      }),
  },
  pickedObject: { label: 'picked object', gives: true, run: ({ globals }) => globals.picked ?? '' },
  setInterval: {
    label: 'every [VALUE] seconds {DO}',
    run(run, { VALUE, DO }) {
      const timer = window.setInterval(DO! as Action, VALUE! * 1000);
      untilNextRun(run, () => clearInterval(timer));
    },
  },
  setTimeout: {
    label: 'after [VALUE] seconds {DO}',
    run: (_, { VALUE, DO }) => window.setTimeout(DO! as Action, VALUE! * 1000),
  },
  elapsed: { label: 'elapsed delta', gives: true, run: ({ app }) => app.elapsed },
  addHTMLElement: {
    label: 'add HTML elem (ELEMENT:div|button|span) with id [ID] (MODE:TO) [TARGET_ID]',
    run(run, { ELEMENT, ID, TARGET_ID }) {
      const element = Object.assign(document.createElement(ELEMENT! as string), { id: String(ID) });
      document.getElementById(TARGET_ID!)?.append(element);
      untilNextRun(run, () => element.remove());
    },
  },
  setHTMLElemAttribute: {
    label: 'set prop (ATTRIBUTE:innerHTML|style|value) to [VALUE] for elem [ID]',
    run: (_, { ATTRIBUTE, VALUE, ID }) =>
      Object.assign(document.getElementById(ID!) ?? {}, { [ATTRIBUTE! as string]: VALUE }),
  },
  eventHTMLElem: {
    label: 'on event of (EVENT:click) for elem [ID] {DO}',
    run: (run, { EVENT, ID, DO }) => listen(run, document.getElementById(ID!), EVENT!, DO!),
  },
  downloadFile: {
    label: 'download [CONTENTS] to file [FILENAME]',
    run: (_, { CONTENTS, FILENAME }) =>
      Object.assign(document.createElement('a'), {
        href: `data:,${encodeURIComponent(CONTENTS!)}`,
        download: String(FILENAME),
      }).click(),
  },
  localStorageSet: {
    label: 'storage set [KEY] as [VALUE]',
    run: (_, { KEY, VALUE }) => localStorage.setItem(KEY!, JSON.stringify(VALUE)),
  },
  localStorageGet: {
    label: 'storage get [KEY]',
    gives: true,
    run: (_, { KEY }) => JSON.parse(localStorage.getItem(KEY!) ?? 'null'),
  },
};

export const STOCK_COLOUR = '#8a63b8';
const INPUT = /([[{(<])([A-Z_]+)(?::([\w|]+))?[\]})>]/g;
const KINDS: Record<string, string> = {
  '[': 'input_value',
  '{': 'input_statement',
  '(': 'field_input',
  '<': 'field_checkbox',
};

export function defineStockPuzzles(): void {
  const js = Blockly.JavaScript;
  for (const [type, { label, gives }] of Object.entries(STOCK_PUZZLES)) {
    const args = [...label.matchAll(INPUT)].map(([, bracket, name, options]) => ({
      type: options ? 'field_dropdown' : KINDS[bracket!]!,
      name: name!,
      options: options?.split('|').map((option) => [option.replace('TO', 'to'), option]),
    }));
    let count = 0;
    const connections = gives ? { output: null } : { previousStatement: null, nextStatement: null };
    const definition = {
      message0: label.replace(INPUT, () => `%${++count}`),
      args0: args,
      inputsInline: true,
      colour: STOCK_COLOUR,
      ...connections,
    };

    defineBlock(
      type,
      function () {
        this.jsonInit({ ...definition, tooltip: "A simplified version of one of Verge3D's stock puzzles." });
      },
      (block) => {
        const inputs = args.map(({ type: kind, name }) => {
          if (kind === 'input_value') return `${name}: ${js.valueToCode(block, name, js.ORDER_ASSIGNMENT) || 'null'}`;
          if (kind === 'input_statement') return `${name}: function() {\n${js.statementToCode(block, name)}}`;
          const value = block.getFieldValue(name);
          return `${name}: ${JSON.stringify(kind === 'field_checkbox' ? value === 'TRUE' : value)}`;
        });
        const call = `$stock('${type}', appInstance, {${inputs.join(', ')}})`;
        return gives ? [call, js.ORDER_FUNCTION_CALL] : call + ';\n';
      },
    );
  }
}
