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
    370,
    block('setInterval', {
      VALUE: 2,
      DO: [set('x', random(-6, 6)), ours('spawnStatement', spawning(ENEMY, stacked(vector(get('x'), 11, 0))))],
    }),
  ],
  [350, on('whenClicked', ENEMY, moveTo(ours('spawn', spawning(BULLET, object('Turret'))), self, 14, false))],
  [
    240,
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
  [100, ours('whenTouches', { FIRST: ENEMY, SECOND: object('Goal'), DO: [of('release')] })],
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
    400,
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

const COLOURS = { blue: '#2f6f8f', rust: '#d9643a', sage: '#7fa37a' };
const BAR =
  ['Seat', 'Stool', 'Blue', 'Rust', 'Sage', 'Remove', 'Save', 'Restore']
    .map((label) => `<button id="${label.toLowerCase()}">${label}</button>`)
    .join(' ') +
  '<p id="price"></p><style>#bar{position:absolute;top:12px;left:12px} #bar p{margin:4px 0;color:#1e2530;font:700 26px sans-serif} #bar button{margin-bottom:4px;padding:7px 12px;border:0;border-radius:6px;background:#1e2530;color:white;font:14px sans-serif;cursor:pointer}</style>';
const PRICE = of('getParameter', { KEY: parameter('price') });
const nearestSlot = ours('nearest', { ARCHETYPE: archetype('slot'), TRAIT: trait(''), TO: self, WITHIN: 1 });
write('configurator', [
  [
    400,
    ours('whenDragged', {
      SUBJECT: trait('module'),
      START: [set('chosen', self), of('stopMoving')],
      DROP: [moveTo(self, nearestSlot, 8, false)],
    }),
  ],
  [
    260,
    block('setInterval', {
      VALUE: 0.1,
      DO: [
        set('total', 0),
        ours('forEach', { ARCHETYPE: archetype(''), TRAIT: trait('module'), DO: [add('total', PRICE)] }),
        html('price', join('€ ', get('total'))),
      ],
    }),
  ],
  [
    0,
    element('bar'),
    html('bar', BAR),
    ...['seat', 'stool'].map((name) =>
      button(name, set('chosen', ours('spawn', spawning(archetype(name), object('Tray'))))),
    ),
    ...Object.entries(COLOURS).map(([name, COLOR]) => button(name, of('tint', { COLOR }, get('chosen')))),
    button('remove', of('release', {}, get('chosen'))),
    button('save', block('localStorageSet', { KEY: 'sofa', VALUE: ours('save') })),
    button('restore', ours('restore', { TEXT: block('localStorageGet', { KEY: 'sofa' }) })),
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
      of('tint', { COLOR: get('shirt') }, stacked(of('part', { NAME: field('Clothes') }))),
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
