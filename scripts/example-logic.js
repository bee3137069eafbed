/** Writes the workspaces of the demo's examples. Run it after changing one. */
import { writeFileSync } from 'node:fs';
import {
  animation,
  archetype,
  block,
  button,
  field,
  get,
  join,
  list,
  object,
  of,
  on,
  ours,
  parameter,
  self,
  set,
  trait,
  vector,
  when,
  workspace,
} from '../examples/blocks.js';
import { spawning } from '../examples/recipes.js';

const add = (name, DELTA) => block('math_change', { VAR: field(name), DELTA });
const random = (FROM, TO) => block('math_random_int', { FROM, TO });
const element = (ID) =>
  block('addHTMLElement', { ELEMENT: field('div'), MODE: field('TO'), ID, TARGET_ID: 'v3d-container' });
const html = (ID, VALUE, name = 'innerHTML') => block('setHTMLElemAttribute', { ATTRIBUTE: field(name), VALUE, ID });
const moveTo = (OBJECT, TARGET, SPEED, face, WITHIN = 0) =>
  of('moveTo', { FACE: field(face ? 'TRUE' : 'FALSE'), TARGET, SPEED, WITHIN }, OBJECT);

/** Each stack comes with the height that it takes. */
function write(example, stacks, init) {
  let [y, i] = [20, 0];
  const xml = workspace(
    stacks.map(([, ...stack]) => stack),
    init,
  ).replace(/(?<=MainTab.*)<block x="20" y="\d+"/g, () => {
    const top = y;
    y += stacks[i++][0];
    return `<block x="20" y="${top}"`;
  });
  writeFileSync(`examples/${example}/visual_logic.xml`, xml.replace(/<(block|tab) /g, '\n$&') + '\n');
}

const [ENEMY, BULLET] = [archetype('enemy'), archetype('bullet')];
const stacked = (each) => ({ ...each, attributes: ' inline="false"' });
write('shooter', [
  [
    420,
    block('setInterval', {
      VALUE: 2,
      DO: [set('x', random(-6, 6)), ours('spawnStatement', spawning(ENEMY, stacked(vector(get('x'), 11, 0))))],
    }),
  ],
  [
    400,
    on(
      'whenClicked',
      ENEMY,
      set('shot', ours('spawn', spawning(BULLET, object('Turret')))),
      moveTo(get('shot'), self, 14, false),
    ),
  ],
  [
    270,
    ours('whenTouches', {
      FIRST: BULLET,
      SECOND: ENEMY,
      DO: [
        of('release'),
        of('release', {}, ours('theOther')),
        add('score', 1),
        stacked(html('score', join('Score ', get('score')))),
      ],
    }),
  ],
  [130, ours('whenTouches', { FIRST: ENEMY, SECOND: object('Goal'), DO: [of('release')] })],
  [
    0,
    element('score'),
    html('score', 'Score 0'),
    stacked(html('score', 'position:absolute;top:12px;left:16px;color:white;font:700 26px sans-serif', 'style')),
  ],
]);

const GRUNT = archetype('enemy.grunt');
const lifetime = (VALUE) => ({ TRAITS: ours('traitValue', { NAME: field('lifetime'), VALUE }) });
write('yard', [
  [60, ours('setPoolLimits', { ARCHETYPE: GRUNT, MAX: 27, WHEN_FULL: field('recycle-oldest') })],
  [
    450,
    block('setInterval', {
      VALUE: 0.5,
      DO: [
        set('x', random(-9, 9)),
        set('y', random(-11, -8)),
        ours('spawnStatement', spawning(GRUNT, stacked(vector(get('x'), get('y'), 0.5)), lifetime(6))),
      ],
    }),
  ],
  [
    0,
    on(
      'whenClicked',
      GRUNT,
      ours('spawnStatement', spawning(archetype('pickup.coin'), self, lifetime(2))),
      of('release'),
    ),
  ],
]);

const PRODUCTS = ['tall', 'low', 'board', 'drawers', 'doors', 'ledge', 'books', 'plant'];
const FINISHES = { Oak: '#d4b083', Walnut: '#5b3d26', Sage: '#8ea190' };
const buttons = (ids) => ids.map((id) => `<button id="${id.toLowerCase()}">${id}</button>`).join('');
const STYLE = `#top,#shop{position:absolute;left:0;right:0;display:flex;flex-wrap:wrap;gap:5px;padding:8px;pointer-events:none}
#top{top:0}#shop{bottom:26px;justify-content:center}#price{flex:1;color:#1e2530;font:700 26px sans-serif;white-space:nowrap}
#bar button,#link{min-height:36px;padding:0 11px;border:0;border-radius:8px;background:#fffe;color:#1e2530;font:14px sans-serif;box-shadow:0 1px 3px #0004;cursor:pointer;pointer-events:auto;text-transform:capitalize}
#link{flex:100%;text-transform:none;cursor:text}#link:placeholder-shown{display:none}#shop hr{flex:100%;margin:0;border:0}
${Object.entries(FINISHES)
  .map(([name, colour]) => `#bar #${name.toLowerCase()}{border-left:14px solid ${colour}}`)
  .join('')}`;
const BAR =
  `<div id="top"><span id="price"></span>${buttons(['Undo', 'Redo', 'Share', 'CSV'])}<input id="link" placeholder=" " aria-label="Link to this design" readonly></div>` +
  `<div id="shop">${buttons([...Object.keys(FINISHES), 'Bar', 'Knob', 'Remove']).replace('"bar"', '"bars"')}<hr>${buttons(PRODUCTS)}</div><style>${STYLE.replace(/\n/g, '')}</style>`;
const [ANY, PRODUCT, STEP] = [archetype(''), trait('product'), ours('recordStep')];
const bill = (AS) =>
  ours('billOfMaterials', { AS: field(AS), TRAIT: PRODUCT, BY: 'finish, handle', SUM: parameter('price') });
const dress = (name) => of('setParameter', { KEY: parameter(name), VALUE: get(name) });
/** A variant is set only on the products that have it. */
const dressIfAble = (name) => when(of('getParameter', { KEY: parameter(name) }), dress(name));
const choose = (id, name, value) =>
  button(id, set(name, value), ours('forEach', { ARCHETYPE: ANY, TRAIT: PRODUCT, DO: [dressIfAble(name)] }), STEP);
const made = (name) => ours('spawn', { ARCHETYPE: archetype(name), AT: vector(0, 0, 0) });
const plug = (OBJECT, holder) => ours('connectSocket', { OBJECT, SOCKET: get(holder) });
const fill = (holder, ...names) => names.map((name) => plug(made(name), holder));
const shelf = (holder, ...names) => [
  set('shelf', made('board')),
  plug(get('shelf'), holder),
  ...fill('shelf', ...names),
];
const FIRST_DESIGN = [
  set('unit', made('tall')),
  ...fill('unit', 'drawers', 'doors'),
  ...shelf('unit', 'books', 'plant'),
  ...shelf('unit', 'books'),
  set('side', made('low')),
  plug(get('side'), 'unit'),
  ...fill('side', 'doors', 'plant'),
  STEP,
];
write('planner', [
  [
    290,
    ours('setup', { INSTANCING: field('auto'), MAX_TRIANGLES: 0 }),
    ours('registerFiles', {
      FILES: PRODUCTS.map((name) => `${name}.glb`).join(', '),
      FOLDER: '/examples/planner/products',
    }),
  ],
  [200, element('bar'), html('bar', BAR), set('finish', 'Oak'), set('handle', 'bar')],
  [130, ours('restore', { TEXT: ours('linkedDesign'), THEN: [STEP] })],
  [150, on('whenPlaced', ANY, set('chosen', self), STEP)],
  [250, on('whenSpawned', ANY, dressIfAble('finish'), dressIfAble('handle'))],
  [260, block('setInterval', { VALUE: 0.2, DO: [stacked(html('price', join('€ ', bill('total'))))] })],
  [250, ...['undo', 'redo'].map((WHICH) => button(WHICH, ours('undo', { WHICH: field(WHICH) })))],
  [
    340,
    button('share', html('link', ours('link'), 'value')),
    button('csv', block('downloadFile', { CONTENTS: bill('csv'), FILENAME: 'shelving.csv' })),
  ],
  [290, on('whenClicked', ANY, set('chosen', self)), button('remove', of('release', {}, get('chosen')), STEP)],
  [
    1500,
    ...Object.keys(FINISHES).map((name) => choose(name.toLowerCase(), 'finish', name)),
    choose('bars', 'handle', 'bar'),
    choose('knob', 'handle', 'knob'),
  ],
  [2100, ...PRODUCTS.map((name) => button(name, ours('startPlacing', { ARCHETYPE: archetype(name), GRID: 0.05 })))],
  [
    0,
    when(
      block('text_isEmpty', { VALUE: ours('linkedDesign') }),
      ours('loadArchetypes', {
        ARCHETYPE: stacked(list(...PRODUCTS.filter((name) => name !== 'ledge'))),
        THEN: FIRST_DESIGN,
      }),
    ),
  ],
]);

const WALKER = archetype('walker');
const play = (name, SPEED, FADE) => of('playAnimation', { NAME: animation(name), SPEED, FADE, LOOP: field('TRUE') });
const scaled = (from, to, unit) => block('math_arithmetic', { OP: field('MULTIPLY'), A: random(from, to), B: unit });
const SHIRTS = ['#e4572e', '#f3a712', '#29a3a3', '#5b6ee1', '#f4f1de'];
write('crowd', [
  [
    540,
    on(
      'whenClicked',
      archetype('square'),
      set('goal', ours('clickedPoint')),
      ours('forEach', {
        ARCHETYPE: WALKER,
        TRAIT: trait(''),
        DO: [set('pace', scaled(10, 16, 0.1)), play('Walk', get('pace'), 0.3), moveTo(self, get('goal'), 2, true)],
      }),
    ),
  ],
  [250, on('whenArrived', WALKER, play('Cheer', 1, 0.3))],
  [
    0,
    on(
      'whenSpawned',
      WALKER,
      set('shirts', stacked(list(...SHIRTS))),
      set(
        'shirt',
        stacked(
          block(
            'lists_getIndex',
            { MODE: field('GET'), WHERE: field('RANDOM'), VALUE: get('shirts') },
            '<mutation statement="false" at="false"></mutation>',
          ),
        ),
      ),
      of('tint', { OPACITY: 1, COLOR: get('shirt') }, stacked(of('part', { NAME: field('Clothes') }))),
      of('walkOn', { APART: 0.7 }),
    ),
    block('controls_repeat_ext', {
      TIMES: 300,
      DO: [
        set('x', scaled(-100, 100, 0.12)),
        set('y', scaled(-60, 140, 0.1)),
        ours('spawnStatement', spawning(WALKER, stacked(vector(get('x'), get('y'), 0)), { ROTATION: random(0, 359) })),
      ],
    }),
  ],
]);
