/** The demo page: a Blockly workspace with the built plugins, and a live scene. The tests drive it too. */
import { Blockly, parseXml } from './blockly.js';
import { type Logic, startLogic } from './logic.js';
import { loadPlugin } from './plugin-host.js';
import { measureFrames, openScene, setText, showError, v3d } from './stage.js';
import { defineStockPuzzles, STOCK_COLOUR, STOCK_PUZZLES } from './stock-puzzles.js';

const EXAMPLES: Record<string, { scene: string; hint: string }> = {
  planner: {
    scene: '/examples/planner/room.glb',
    hint: 'Choose a product, and tap a green dot to fit it. Tap a part to move it. Try a finish, Undo and Share.',
  },
  yard: {
    scene: '/fixtures/yard.gltf',
    hint: 'Markers spawned three grunts and five coins; the puzzles spawn more. Click a grunt to release it.',
  },
  shooter: { scene: '/examples/shooter/arena.gltf', hint: 'Click an enemy to fire at it.' },
  crowd: { scene: '/examples/crowd/crowd.glb', hint: 'Click the ground: they walk there, and cheer as they arrive.' },
};

const BASICS: [name: string, colour: string, types: string[]][] = [
  [
    'Logic',
    '#5b80a5',
    ['controls_if', 'logic_compare', 'logic_operation', 'logic_negate', 'logic_boolean', 'controls_repeat_ext'],
  ],
  [
    'Values',
    '#5b67a5',
    ['math_number', 'math_arithmetic', 'math_random_int', 'text', 'text_join', 'lists_create_with'],
  ],
  ['Stock, simplified', STOCK_COLOUR, Object.keys(STOCK_PUZZLES)],
];

async function main() {
  const query = new URLSearchParams(location.search);
  const name = Object.keys(EXAMPLES).find((each) => each === query.get('example')) ?? 'planner';
  document.querySelector(`nav a[href$="=${name}"]`)?.setAttribute('aria-current', 'page');
  setText('hint', EXAMPLES[name]!.hint);

  defineStockPuzzles();
  const plugins = await Promise.all(['Prefab', 'PrefabSync'].map(loadPlugin));
  const basics = BASICS.map(
    ([label, colour, types]) =>
      `<category name="${label}" colour="${colour}">${types.map((type) => `<block type="${type}"/>`).join('')}</category>`,
  );
  const toolbox = parseXml(
    `<xml><sep/>${basics.join('')}<category name="Variables" colour="#a55b80" custom="VARIABLE"/></xml>`,
  );
  toolbox.prepend(
    ...plugins.map(({ category }) => {
      category.setAttribute('expanded', 'true');
      return category;
    }),
  );

  const componentStyles = {
    workspaceBackgroundColour: '#171c24',
    toolboxBackgroundColour: '#1e2530',
    toolboxForegroundColour: '#dfe6ef',
    flyoutBackgroundColour: '#2a3342',
    flyoutOpacity: 0.96,
    scrollbarColour: '#566377',
  };
  const theme = Blockly.Theme.defineTheme('demo', { base: Blockly.Themes.Classic, componentStyles });
  const options = {
    toolbox,
    theme,
    media: '/blockly/media/',
    sounds: false,
    trashcan: true,
    zoom: { controls: true, startScale: 0.8 },
    move: { wheel: true, drag: true, scrollbars: true },
    grid: { spacing: 24, length: 2, colour: '#2a3342' },
  };
  const workspace = Blockly.inject(document.getElementById('workspace')!, options);
  const initTab = new Blockly.Workspace();

  /** Opens the text of a `visual_logic.xml`. Its init tab runs, but is not shown. */
  const open = (text: string) => {
    const xml = parseXml(text);
    for (const [type, target] of [
      ['InitTab', initTab],
      ['MainTab', workspace],
    ] as const) {
      target.clear();
      for (const tab of xml.querySelectorAll(`tab[type=${type}]`)) Blockly.Xml.domToWorkspace(tab, target);
    }
  };
  // Only files of this server: the logic is code.
  const local = (key: string) => query.get(key)?.match(/^\/[\w-][\w./-]*$/)?.[0];
  open(await (await fetch(local('logic') ?? `/examples/${name}/visual_logic.xml`)).text());

  let logic: Logic = startLogic(v3d, plugins, initTab, workspace);
  const app = await openScene(local('scene') ?? EXAMPLES[name]!.scene);
  logic.main(app);
  const run = () => {
    setText('message', '');
    logic.dispose();
    logic = startLogic(v3d, plugins, initTab, workspace);
    logic.main(app);
  };
  document.getElementById('run')!.onclick = () => Promise.resolve().then(run).catch(showError);

  measureFrames(app, (calls) => {
    const { archetypes = {}, problems = [] } = v3d.prefab?.report() ?? {};
    for (const key of ['live', 'idle'] as const)
      setText(
        key,
        Object.values(archetypes).reduce((sum, pool) => sum + pool[key], 0),
      );
    setText('calls', calls);
    const last = problems.at(-1);
    if (last) setText('message', `${last.object}: ${last.message}`);
  });
  return { app, workspace, open, run, logic: () => logic };
}

const ready = main();
ready.catch(showError);
Object.assign(globalThis, { ready });
