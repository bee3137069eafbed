/** The recipes of the docs and of the help page. They use the names of the demo's yard, and the tests run them there. */
import {
  animation,
  archetype,
  block,
  button,
  field,
  get,
  list,
  object,
  of,
  on,
  ours,
  parameter,
  self,
  set,
  shadow,
  join,
  trait,
  vector,
  when,
  workspace,
} from './blocks.js';

const [GRUNT, COIN] = [archetype('enemy.grunt'), archetype('pickup.coin')];
const sync = (type, inputs) => block(`PrefabSync/${type}`, inputs);
const show = (VALUE) => block('setHTMLElemAttribute', { ATTRIBUTE: field('innerHTML'), VALUE, ID: 'label' });
const compare = (A, OP, B) => block('logic_compare', { OP: field(OP), A, B });
const other = ours('theOther');
const HEALTH = parameter('health.max');
const FACE = field('TRUE');

/** The usual inputs of a spawn, as the toolbox fills them. */
export const spawning = (ARCHETYPE, AT, more) => ({
  ARCHETYPE,
  AT,
  ROTATION: 0,
  SCALE: 1,
  OVERRIDES: shadow(ours('parameterValue', { NAME: field(''), VALUE: 0 })),
  TRAITS: shadow(ours('traitValue', { NAME: field(''), VALUE: true })),
  ...more,
});

const recipe = (id, title, text, ...stacks) => ({ id, title, text, stacks: stacks.map((stack) => [stack].flat()) });

export const RECIPES = [
  recipe('set-up', 'Set up', 'Put these in the init tab, so that they hold before the scene loads.', [
    ours('setup', { INSTANCING: field('auto'), LOD: field('TRUE'), MAX_TRIANGLES: 2000000 }),
    ours('includeDecoders', { DRACO: field('TRUE') }),
  ]),
  recipe('fit-a-phone', 'Fit a phone', 'In the init tab, this keeps the images within 128 MB on phones and tablets.', [
    ours('limitTextures', { SIZE: 0, BUDGET: 0, PHONE_SIZE: 2048, PHONE_BUDGET: 128 }),
  ]),
  recipe(
    'shoot',
    'Shoot from a gun',
    'A click makes a grunt fire a coin from its own gun. The coin is released after two seconds.',
    on(
      'whenClicked',
      GRUNT,
      set(
        'shot',
        ours(
          'spawn',
          spawning(COIN, of('part', { NAME: field('Gun') }), {
            TRAITS: ours('traitValue', { NAME: field('lifetime'), VALUE: 2 }),
          }),
        ),
      ),
      of('moveForward', { SPEED: 10 }, get('shot')),
    ),
  ),
  recipe(
    'hit',
    'Hit and lose health',
    'A coin hurts the first grunt that it touches, however fast it flies.',
    ours('whenTouches', {
      FIRST: GRUNT,
      SECOND: COIN,
      DO: [
        of('release', {}, other),
        of('changeParameter', { KEY: HEALTH, BY: -25 }),
        when(compare(of('getParameter', { KEY: HEALTH }), 'LTE', 0), of('release')),
      ],
    }),
  ),
  recipe(
    'wave',
    'A wave of enemies',
    'Each new grunt walks to a tree, and plays an animation there before it goes.',
    block('setInterval', {
      VALUE: 2,
      DO: [
        ours(
          'spawnStatement',
          spawning(GRUNT, vector(-8, -8, 0), {
            OVERRIDES: ours('parameterValue', { NAME: field('health.max'), VALUE: 50 }),
          }),
        ),
      ],
    }),
    on('whenSpawned', GRUNT, of('moveTo', { FACE, TARGET: object('Tree.007'), SPEED: 3, WITHIN: 2 })),
    on('whenArrived', GRUNT, of('playAnimation', { NAME: animation('Gun'), SPEED: 1, FADE: 0.2, DO: [of('release')] })),
  ),
  recipe(
    'zone',
    'A trigger zone',
    'Whatever has the trait is red while it touches the object, which may be hidden.',
    ours('whenTouches', {
      FIRST: trait('enemy'),
      SECOND: object('Tree.007'),
      DO: [of('tint', { OPACITY: 1, COLOR: 'red' })],
    }),
    ours('whenStopsTouching', {
      FIRST: trait('enemy'),
      SECOND: object('Tree.007'),
      DO: [of('tint', { OPACITY: 1, COLOR: '' })],
    }),
  ),
  recipe(
    'hover',
    'Light up under the pointer',
    'A coin is green, and a label names it, while the mouse or a finger is on it.',
    ours('whenHovered', {
      SUBJECT: COIN,
      OVER: [of('tint', { OPACITY: 1, COLOR: '#66ff66' }), show(of('archetypeOf'))],
      OUT: [of('tint', { OPACITY: 1, COLOR: '' })],
    }),
  ),
  recipe(
    'snap',
    'Drag and snap',
    'A coin that is dropped near a grunt slides onto it.',
    ours('whenDragged', {
      SUBJECT: COIN,
      START: [of('stopMoving')],
      DROP: [
        of('moveTo', {
          FACE: field('FALSE'),
          TARGET: ours('nearest', { ARCHETYPE: GRUNT, TRAIT: trait(''), TO: self, WITHIN: 2 }),
          SPEED: 20,
          WITHIN: 0,
        }),
      ],
    }),
  ),
  recipe(
    'blast',
    'A blast',
    'A click on the ground sends the coins within three units flying.',
    block('whenClicked', {
      VALUE: object('Ground'),
      DO: [
        of(
          'moveWithVelocity',
          { FACE, VELOCITY: vector(0, 0, 5) },
          ours('allWithin', { ARCHETYPE: COIN, TRAIT: trait(''), WITHIN: 3, TO: ours('clickedPoint') }),
        ),
      ],
    }),
  ),
  recipe(
    'own-material',
    "Change one copy's material",
    'The variable holds a material that only the clicked grunt has. Give it to any stock material puzzle.',
    on('whenClicked', GRUNT, of('ownMaterials'), set('material', of('ownMaterial', { FIELDNAME: field('') }))),
  ),
  recipe(
    'picked-part',
    'From a part to its entity',
    'A stock puzzle gives the part that was hit, such as a gun. This stops the animations of its grunt.',
    button('freeze', of('stopAnimation', { NAME: animation('') }, of('entityOf', {}, block('pickedObject')))),
  ),
  recipe(
    'pool',
    'Keep a pool',
    'Twenty coins are built ahead, and the oldest makes way for the fifty-first.',
    [
      ours('prewarm', { ARCHETYPE: COIN, COUNT: 20 }),
      ours('setPoolLimits', { ARCHETYPE: COIN, MAX: 50 }),
      ours('inspector'),
    ],
    on('whenReleased', COIN, show(ours('count', { ARCHETYPE: COIN }))),
  ),
  recipe(
    'define',
    'An archetype without custom properties',
    'Any object can become a template, and any others can be instanced.',
    [
      ours('define', {
        INSTANCED: field('TRUE'),
        ARCHETYPE: 'statue',
        OBJECT: object('LoneStatue'),
        DEFAULTS: spawning().OVERRIDES,
        TRAITS: spawning().TRAITS,
      }),
      of('instance', {}, list(object('Tree.007'), object('Tree.008'))),
    ],
  ),
  recipe(
    'burn',
    'A state as a trait',
    'A click sets a grunt burning, or puts it out. A burning one is a ghost, and loses health in each frame.',
    on(
      'whenClicked',
      GRUNT,
      block(
        'controls_if',
        {
          IF0: of('hasTrait', { TRAIT: trait('burning') }),
          DO0: [of('removeTrait', { TRAIT: trait('burning') })],
          ELSE: [of('addTrait', { TRAIT: 'burning', VALUE: -0.5 })],
        },
        '<mutation else="1"></mutation>',
      ),
    ),
    ours('whenTraitAdded', { TRAIT: trait('burning'), DO: [of('ghost', { OPACITY: 0.5, TINT: 'orange' })] }),
    ours('whenTraitRemoved', {
      TRAIT: trait('burning'),
      DO: [of('ghost', { ON: field('FALSE'), OPACITY: 1, TINT: '' })],
    }),
    ours('everyFrame', {
      ARCHETYPE: GRUNT,
      TRAIT: trait('burning'),
      DO: [of('changeParameter', { KEY: HEALTH, BY: of('getTrait', { TRAIT: trait('burning') }) })],
    }),
  ),
  recipe(
    'all',
    'Change many at once',
    'One button heals all grunts, and another doubles the value of each coin.',
    button(
      'heal',
      of('setParameter', { KEY: HEALTH, VALUE: 100 }, ours('list', { ARCHETYPE: GRUNT, TRAIT: trait('') })),
    ),
    button(
      'double',
      ours('forEach', {
        ARCHETYPE: COIN,
        TRAIT: trait(''),
        DO: [of('changeParameter', { KEY: parameter('value'), BY: of('getParameter', { KEY: parameter('value') }) })],
      }),
    ),
  ),
  recipe(
    'inventory',
    'Collect and spend',
    'Grunts pick up the coins that they touch, while they have room. A click spends one.',
    on('whenSpawned', GRUNT, of('addTrait', { TRAIT: 'inventory', VALUE: true })),
    ours('whenTouches', {
      FIRST: GRUNT,
      SECOND: COIN,
      DO: [
        when(
          block('logic_negate', { BOOL: of('inventoryIsFull') }),
          of('inventoryAdd', { ITEM: 'coin' }),
          of('release', {}, other),
        ),
      ],
    }),
    on(
      'whenClicked',
      GRUNT,
      when(
        of('inventoryHas', { ITEM: 'coin' }),
        of('inventoryRemove', { ITEM: 'coin' }),
        show(join('Left: ', of('inventoryList'))),
      ),
    ),
  ),
  recipe(
    'place',
    'Place on a grid',
    'Buttons start, turn and cancel, so that it works on a touch screen too.',
    [
      button(
        'add',
        ours('startPlacing', { ARCHETYPE: COIN, SURFACES: object('Ground'), GRID: 0.5, TURN: 90, CHECK: true }),
      ),
    ],
    button('turn', ours('turnPlacing')),
    button('cancel', ours('cancelPlacing')),
    [on('whenPlaced', COIN, show('Placed')), on('whenCancelled', COIN, show(''))],
  ),
  recipe(
    'save',
    'Save and restore',
    "The browser's storage keeps the entities, with their parameters, tints and motion.",
    button('save', block('localStorageSet', { KEY: 'yard', VALUE: ours('save') })),
    button('restore', ours('restore', { TEXT: block('localStorageGet', { KEY: 'yard' }) })),
    button('clear', ours('releaseAll', { ARCHETYPE: archetype('') })),
  ),
  recipe(
    'scatter',
    'Scatter and collect',
    'A thousand coins sleep on the ground. One that a grunt touches wakes, and is released.',
    [
      ours('scatter', {
        ARCHETYPE: COIN,
        ON: object('Ground'),
        COUNT: 1000,
        SEED: 1,
        SPACING: 0,
        SCALE_FROM: 0.8,
        SCALE_TO: 1.2,
        TURN: 360,
        ALIGN: 0,
        MAX_SLOPE: 90,
        DENSITY: '',
      }),
      ours('whenTouches', { FIRST: COIN, SECOND: GRUNT, DO: [of('release')] }),
    ],
  ),
  recipe(
    'gltf',
    'Plain glTF files',
    'A click shows the number of a GPU instance, and a button gives its material a texture.',
    block('whenClicked', { VALUE: object('Ground'), DO: [show(ours('clickedInstance', { ATTRIBUTE: '' }))] }),
    button('paint', ours('loadTexture', { URL: 'tiles.ktx2', MATERIAL: 'Tile', DO: [show('Painted')] })),
  ),
  recipe(
    'patrol',
    'Patrol, and pause',
    'Each grunt walks a round on the ground, and keeps its distance from the others. Two buttons pause and resume them.',
    on(
      'whenSpawned',
      GRUNT,
      of('walkOn', { ON: object('Ground'), APART: 1.5 }),
      of('moveAlong', {
        PATH: list(vector(-6, -6, 0), vector(6, -6, 0), object('LoneStatue')),
        SPEED: 2,
        LOOP: field('TRUE'),
        FACE,
      }),
    ),
    button('pause', ours('pause')),
    button('resume', ours('resume')),
  ),
  recipe('wake-nearby', 'Wake only what is near', 'Coins near the camera are entities, and all others sleep.', [
    ours('scatter', { ARCHETYPE: COIN, ON: object('Ground'), COUNT: 200 }),
    ours('keepAwake', { ARCHETYPE: COIN, WITHIN: 10, OBJECT: object('Camera') }),
  ]),
  recipe(
    'sleep-again',
    'Put a copy back to sleep',
    'A scattered coin wakes under the pointer, and sleeps again when the pointer leaves it.',
    ours('whenHovered', { SUBJECT: COIN, OVER: [show(join('Over ', self))], OUT: [of('sleep')] }),
  ),
  recipe(
    'catalogue',
    'A catalogue of files',
    'No file is fetched until its product is needed. One button loads a product ahead, and another frees it.',
    ours('registerFiles', { FILES: 'tall.glb, board.glb', FOLDER: 'products' }),
    button(
      'preload',
      ours('loadArchetypes', {
        ARCHETYPE: archetype('tall'),
        PROGRESS: [show(ours('percentLoaded'))],
        THEN: [show('Ready')],
      }),
    ),
    button(
      'free',
      when(
        ours('isLoaded', { ARCHETYPE: archetype('tall') }),
        ours('unloadArchetypes', { ARCHETYPE: archetype('tall') }),
      ),
    ),
  ),
  recipe(
    'sockets',
    'Plug modules together',
    'A button puts a new board into the first free socket of a frame. A label counts what the frame holds.',
    button(
      'add',
      ours('spawnStatement', { ARCHETYPE: archetype('board'), THEN: [of('connectSocket', { SOCKET: get('frame') })] }),
    ),
    button('empty', of('disconnectSocket', {}, of('connectedEntities', { WHICH: field('plugged') }, get('frame')))),
    ...['whenSocketConnected', 'whenSocketDisconnected'].map((type) =>
      on(
        type,
        archetype(''),
        show(block('lists_length', { VALUE: of('connectedEntities', { WHICH: field('plugged') }, other) })),
      ),
    ),
  ),
  recipe(
    'row',
    'A row that follows a slider',
    'Run the puzzle again with another number, and only the difference changes.',
    [
      ours('repeatAlong', {
        ARCHETYPE: COIN,
        FROM: vector(-4, 0, 1),
        TO: vector(4, 0, 1),
        AMOUNT: 9,
        OVERRIDES: spawning().OVERRIDES,
        NAME: 'fence',
      }),
      of('tint', { OPACITY: 1, COLOR: '#44aaff' }, ours('rowEntities', { NAME: 'fence' })),
    ],
  ),
  recipe(
    'grid',
    'Copies in a grid',
    'Twelve coins stand in a grid, until a button removes them.',
    ours('repeatInGrid', {
      ARCHETYPE: COIN,
      FROM: vector(0, 0, 1),
      COUNTS: vector(4, 3, 1),
      SPACING: vector(1, 1, 1),
      OVERRIDES: spawning().OVERRIDES,
      NAME: 'tiles',
    }),
    button('clear', ours('removeRow', { NAME: 'tiles' })),
  ),
  recipe(
    'undo',
    'Undo',
    'The first step marks the beginning. Each coin that is placed is one more.',
    [ours('recordStep'), on('whenPlaced', COIN, ours('recordStep'))],
    button('undo', when(ours('canUndo', { WHICH: field('canUndo') }), ours('undo', { WHICH: field('undo') }))),
  ),
  recipe(
    'link',
    'Share a design by link',
    'A button shows a link. A page that is opened with that link restores the design.',
    [ours('restore', { TEXT: ours('linkedDesign') }), button('share', show(ours('link')))],
  ),
  recipe(
    'bill',
    'A bill of materials',
    'A button downloads the parts as a table, with a line for each finish.',
    button(
      'order',
      block('downloadFile', {
        CONTENTS: ours('billOfMaterials', {
          AS: field('csv'),
          TRAIT: trait(''),
          BY: parameter('finish'),
          SUM: parameter('price'),
        }),
        FILENAME: 'order.csv',
      }),
    ),
  ),
  recipe(
    'share',
    'Share with a room',
    'A coin that is placed appears for everyone. Only its owner can release it.',
    button('join', sync('connect', { ROOM: 'lobby', URL: 'ws://localhost:2567', TOKEN: '' })),
    on('whenPlaced', COIN, sync('share', { OBJECT: self, TRAITS: 'transform' }), sync('flush', { OBJECT: self })),
    on('whenClicked', COIN, when(sync('isMine', { OBJECT: self }), of('release'))),
  ),
  recipe(
    'connection',
    'Show the connection',
    'A label says what the room is doing, and a button leaves it.',
    [
      sync('whenConnected', { DO: [show('Online')] }),
      sync('whenDisconnected', { DO: [show('Offline')] }),
      sync('whenRefused', { DO: [show(sync('reason'))] }),
    ],
    button('leave', sync('disconnect')),
  ),
];

/** The shortest recipe that has a puzzle of this type. */
export function recipeWith(type) {
  const sized = RECIPES.map((each) => [each, workspace(each.stacks)]).filter(([, xml]) =>
    xml.includes(`type="${type}"`),
  );
  if (!sized.length) throw new Error(`No recipe has the puzzle ${type}. Add one to examples/recipes.js.`);
  return sized.sort(([, a], [, b]) => a.length - b.length)[0][0];
}
