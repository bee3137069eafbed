/** The stock toolbox on entities: what it sets up ends with the life, and it leaves templates alone. */
import { archetype, block, field, get, list, object, ours, self, set, store } from '../../examples/blocks.js';
import { expect, test } from '../support/editor.js';
import { OUTLINE } from '../support/scenes.js';
import {
  body,
  COIN,
  count,
  group,
  GRUNT,
  item,
  material,
  move,
  objectsFrom,
  openPaused,
  position,
  procedure,
  release,
  repeat,
  spawn,
  whenSpawned,
  world,
} from '../support/stock.js';

const e = get('e');
const IF_MISSED = '<mutation enableifmissed="true"></mutation>';
const typed = (type) => `<mutation type="${type}"></mutation>`;
const [bulb, eye] = ['LIGHT', 'CAMERA'].map((type) => item(objectsFrom(e, type)));
const clip = item(block('getAnimations', { OBJECTINPUT: bulb }));
const statue = object('LoneStatue');

/** For each family of the toolbox, what it does to a lamp. */
const FAMILIES = {
  objects: [
    move(e, 2, 1.5, 1.5, 'scale'),
    block('applyObjLocalTransform', { MODE: field('rotation'), TARGETOBJ: e, X: 0, Y: 0, Z: 30 }),
    block('hide', { VALUE: bulb }),
    block('makeParent', { PARENT_WHAT: eye, PARENT_TO: statue }),
    store(
      'objects',
      list(
        block('distanceBetweenObjects', { OBJECT1: e, OBJECT2: statue }),
        block('getObjCustomProps', { VALUE: e }),
        block('isObjectVisible', { VALUE: bulb }),
      ),
    ),
  ],
  materials: [
    block('assignMaterial', { VALUE1: e, VALUE2: material('Magenta') }),
    store('materials', list(block('getObjectMaterial', { VALUE: e }))),
  ],
  animation: [
    block('setAnimationSpeed', { VALUE: clip, SPEED: 2 }),
    block('onAnimationFrameDo', { ANIM: clip, FRAME: 2, DO: [count('runs')] }),
    block('playAnimationAdv', { VALUE: block('cloneAnimation', { ANIMATIONS: clip, FROM: 0, TO: 30 }) }),
    store('animation', block('isAnimationPlaying', { VALUE: clip })),
  ],
  lights: [
    block('setLightParam', { TYPE: field('COLOR_CSS_HEX'), PARAM: '#00ff00', OBJECT: bulb }, typed('COLOR_CSS_HEX')),
    block('setShadowParam', { TARGET: e, CAST_RECEIVE: field('CAST'), DO_WHAT: field('DISABLE') }),
    store('lights', block('getLightParam', { TYPE: field('COLOR_CSS_HEX'), OBJECT: bulb }, typed('COLOR_CSS_HEX'))),
  ],
  camera: [
    block('setCameraParam', { TYPE: field('FIELD_OF_VIEW'), FIELD_OF_VIEW: 90, OBJECT: eye }, typed('FIELD_OF_VIEW')),
    store('camera', block('getCameraParam', { TYPE: field('FIELD_OF_VIEW'), OBJECT: eye })),
  ],
  constraints: [
    block(
      'objConstraintAddLimit',
      { CONSTRAINT: 'limit', TARGETOBJ: e, MODE: field('POS_X'), MIN: -6, MAX: -5 },
      '<mutation mode="POS_X"></mutation>',
    ),
    store('constraints', position(e)),
  ],
  html: [
    block('addAnnotation', { ANNOTATION: '1', TARGET: e, CONTENTS: 'Lamp', ID: 'note' }),
    block('bindHTMLObject', { ID: 'bar', OBJECTINPUT: e }),
    block('drawLineObjectHTML', { OBJECTINPUT: e, ID: 'bar', WIDTH: 2, COLOR: '#ff0000', OFFSET: 0 }),
  ],
  postprocessing: [block('outline', { DO_WHAT: field('ENABLE'), TARGET: e })],
  events: [
    block('whenClicked', { VALUE: e, DO: [count('runs')], IF_MISSED_DO: [count('runs')] }, IF_MISSED),
    block('whenHovered', { VALUE: e, DO_OVER: [count('runs')] }),
  ],
  physics: [
    body(e),
    block('detectCollision', { OBJECT_A: e, OBJECT_B: object('Ground'), NO_COLLIDE_DO: [count('runs')] }),
  ],
  scenes: [
    block('saveState', { OBJECTS: e, VARIABLES: list() }),
    move(e, 0, 0, 3),
    block('undoState'),
    store('scenes', position(e)),
  ],
  advanced: [
    store(
      'advanced',
      block('lists_length', {
        VALUE: block('raycast', {
          FROM: block('createVector', { X: -8, Y: -9, Z: 9 }),
          DIRECTION: block('createVector', { X: 0, Y: 0, Z: -1 }),
          INTERSECT_OBJS: e,
        }),
      }),
    ),
  ],
};

test('each family of stock puzzles does the same to a spawned, a recycled and an instanced entity, and leaves nothing', async ({
  page,
  editor,
}) => {
  const { run, click } = await openPaused(
    page,
    editor,
    [
      [world()],
      [
        body(object('Ground'), 'STATIC'),
        block('addHTMLElement', {
          ELEMENT: field('div'),
          ID: 'bar',
          MODE: field('TO'),
          TARGET_ID: block('DOMObjectSelector', { DOM_OBJECT: field('CONTAINER') }),
        }),
      ],
      procedure('spawn', set('runs', 0), set('e', spawn('lamp', -8, -9, 2))),
      procedure('release', release(e), set('runs', 0)),
      procedure('runs', store('runs', get('runs'))),
      procedure('instance', ours('instance', { OBJECT: object('Lamp') })),
      ...Object.entries(FAMILIES).map(([name, blocks]) => procedure(name, ...blocks)),
    ],
    {
      edit: ({ json }) => (json.scenes[0].extensions.S8S_v3d_scene.postprocessing = [{ type: 'outline', ...OUTLINE }]),
    },
  );
  await page.evaluate(async () => {
    const { describe } = await import('/support/reflect.js');
    // The yard's own animations would make each picture differ.
    prefab.releaseAll();
    app.mixer.stopAllAction();
    const objects = () => {
      let total = 0;
      app.scene.traverse(() => total++);
      return total;
    };
    Object.assign(window, {
      lamp: () => [...prefab.query({ archetype: 'lamp' })][0],
      state: () => describe(lamp()),
      leftovers: () => [
        objects(),
        app.renderCallbacks.length,
        app.actions.length,
        document.querySelectorAll('.v3d-annotation').length,
        Object.keys(v3d.PL.physics.bodies),
        problems(),
      ],
      empty: picture(),
      pictures: {},
    });
  });
  const clean = await page.evaluate(() => leftovers());

  const outcomes = {};
  for (const kind of ['spawned', 'recycled', 'instanced']) {
    if (kind === 'instanced') await run('instance');
    for (const family of Object.keys(FAMILIES)) {
      await run('spawn', 0);
      const before = await page.evaluate(() => state());
      const values = await run(family, 6);
      const pixels = await page.evaluate((name) => differing((pictures[name] ??= picture()), picture()), family);
      const batched = await page.evaluate(
        () => !prefab.report().instancing.skipped.some(({ object }) => object === lamp().name),
      );
      const outcome = { before, value: values[family], pixels, runs: (await run('runs', 0)).runs };
      expect(outcome, `${family} on a ${kind} entity`).toEqual((outcomes[family] ??= outcome));
      expect(before, `the lamp before ${family}`).toEqual(outcomes.objects.before);
      if (kind === 'instanced') expect(batched, family).toBe(family !== 'postprocessing');

      await run('release', 3);
      if (family === 'events') await click([0, 0, 2]);
      const after = [
        (await run('runs', 0)).runs,
        await page.evaluate(() => [leftovers(), differing(empty, picture())]),
      ];
      expect(after, `after ${family} on a ${kind} entity`).toEqual([0, [clean, 0]]);
    }
  }
  expect(await page.evaluate(() => pools().lamp.created)).toBe(1);
  expect(outcomes).toMatchObject({
    materials: { value: ['Magenta'] },
    animation: { value: true, runs: 1 },
    lights: { value: expect.stringMatching(/^#00f[ef]00$/) },
    physics: { runs: 5 },
    scenes: { value: [-8, -9, 2] },
  });
  expect(outcomes.advanced.value).toBeGreaterThan(0);
  expect(outcomes.camera.value).toBeCloseTo(90);
});

test('stock events and timers inside "when spawned" end with that life, and those of "when released" do not', async ({
  page,
  editor,
}) => {
  const tally = [count('runs')];
  const { run, click } = await openPaused(page, editor, [
    [world()],
    [
      set('runs', 0),
      set('later', 0),
      whenSpawned(
        'turret',
        block('whenClicked', { VALUE: self, DO: [release(self)], IF_MISSED_DO: tally }, IF_MISSED),
        block('whenHovered', { VALUE: self, DO_OVER: tally }),
        block('whenDraggedOver', { VALUE: self, DO_MOVE: tally }),
        block('whenMoved', { OBJECT: self, DELTA: 0.01, DO_MOVE: tally }),
        block('everyFrame', { DO: tally }),
        block('onSimulationTick', { TYPE: field('AFTER'), DO: tally }),
        block('eventHTMLElem', {
          ID: block('DOMObjectSelector', { DOM_OBJECT: field('DOCUMENT') }),
          EVENT: field('click'),
          DO: tally,
        }),
        block('setTimeout', { VALUE: 0.01, DO: [block('setInterval', { VALUE: 0.01, DO: tally })] }),
        block('animateParam', { FROM: 0, TO: 1, DURATION: 100, ON_UPDATE: tally }),
        ours('everyFrame', { ARCHETYPE: archetype(COIN), DO: tally }),
      ),
      ours('whenReleased', {
        ARCHETYPE: archetype('turret'),
        DO: [block('setTimeout', { VALUE: 0.01, DO: [count('later')] })],
      }),
    ],
    procedure('churn', repeat(200, release(spawn('turret')))),
    procedure('one', set('e', spawn('turret', -8, -9, 1))),
    procedure('read', store('counts', list(get('runs'), get('later'))), set('runs', 0)),
  ]);
  await page.evaluate(() => {
    const { raycast } = find('Ground');
    find('Ground').raycast = function (...args) {
      window.casts++;
      return raycast.apply(this, args);
    };
  });
  const cost = async () => {
    await page.evaluate(() => (window.casts = 0));
    await click([0, 0, 2]);
    return page.evaluate(() => [window.casts, app.renderCallbacks.length]);
  };
  const before = await cost();
  await run('churn');
  await run('one');
  await expect.poll(async () => (await run('read')).counts[0]).toBeGreaterThan(10);
  await click([-8, 1, 9]);
  await run('read');
  await page.waitForTimeout(200);
  expect(await cost()).toEqual(before);
  expect((await run('read', 5)).counts).toEqual([0, 201]);
});

test('followers and the view stay where they were when another entity takes over the object', async ({
  page,
  editor,
}) => {
  const { run } = await openPaused(page, editor, [
    procedure(
      'first',
      set('e', spawn('lamp', -2, -3, 1)),
      block('addHTMLElement', {
        ELEMENT: field('div'),
        ID: 'bar',
        MODE: field('TO'),
        TARGET_ID: block('DOMObjectSelector', { DOM_OBJECT: field('CONTAINER') }),
      }),
      block('bindHTMLObject', { ID: 'bar', OBJECTINPUT: e }),
      block('objConstraintAddCopy', { CONSTRAINT: 'c', OBJ: statue, MODE: field('POS'), TARGETOBJ: e }),
      block('setActiveCamera', { CAMERA: eye }),
      block('stopAnimation', { VALUE: clip }),
      block(
        'playAnimationAdv',
        { VALUE: clip, FROM: 0, TO: 24, LOOP: field('LoopOnce'), DO: [store('finished', true)] },
        '<mutation advplaybackoptions="true" enablewhenfinished="true"></mutation>',
      ),
    ),
    procedure('next', release(e), set('e', spawn('lamp', 8, -9, 1)), ours('playAnimation', { OBJECT: e })),
  ]);
  const read = () =>
    page.evaluate(() => [
      document.getElementById('bar').style.transform,
      placeOf(find('LoneStatue')),
      placeOf(app.camera),
    ]);
  await run('first', 2);
  const before = await read();
  expect(before.slice(1)).toEqual([
    [-2, 1, 3],
    [-2, 3, 12],
  ]);
  expect(await run('next', 90)).toEqual({});
  expect(await read()).toEqual(before);
  expect(await run('first', 90)).toEqual({ finished: true });
});

test('collections and "all objects" have no templates or markers, which can still be named, listed and cloned', async ({
  page,
  editor,
}) => {
  const all = block('allObjectList');
  const { run } = await openPaused(page, editor, [
    procedure(
      'list',
      store('all', objectsFrom(all)),
      store('enemies', objectsFrom(group('Enemies'))),
      store('named', objectsFrom(object('Grunt'))),
    ),
    procedure(
      'clone',
      set('e', block('cloneObject', { OBJECTINPUT: object('Coin') })),
      block('show', { VALUE: e }),
      move(e, -8, -9, 1),
    ),
    procedure(
      'names',
      set('e', block('cloneObject', { OBJECTINPUT: spawn(COIN) })),
      store('names', list(e, spawn(COIN))),
    ),
  ]);
  const { all: names, enemies, named } = await run('list');
  expect(await page.evaluate((listed) => listed.filter((name) => prefab.standsFor(find(name))), names)).toEqual([]);
  expect(names).toEqual(expect.arrayContaining(['Ground', ...enemies]));
  expect(enemies.map((name) => name.replace(/#\d+/, '#')).sort()).toEqual([
    ...Array(3).fill('Gun#'),
    ...Array(3).fill(`${GRUNT}#`),
  ]);
  expect(named).toEqual(['Grunt', 'Gun']);
  const offered = await page.evaluate(() =>
    ['objectList', 'groupList'].flatMap((type) =>
      Blockly.Workspace.getAll()
        .flatMap((each) => (each.isFlyout ? [] : each.getBlocksByType(type)))[0]
        .getField('FIELDNAME')
        .getOptions(false)
        .map(([, name]) => name),
    ),
  );
  expect(offered).toEqual(expect.arrayContaining(['Grunt', 'Spawn.Boss', 'Enemies']));

  const gold = () => page.evaluate(() => countPixels(picture(), (r, g, b) => r > b + 70 && g > b + 60));
  const before = await gold();
  await run('clone');
  expect(await gold()).toBeGreaterThan(before + 50);
  expect(new Set((await run('names')).names).size).toBe(2);
});

test('an event on a template, and "this entity" in a stock event, are problems that name the right puzzle', async ({
  page,
  editor,
}) => {
  const { click } = await openPaused(page, editor, [
    [block('whenClicked', { VALUE: object('Coin') })],
    [block('whenHovered', { VALUE: object('Lamp') })],
    [block('whenDraggedOver', { VALUE: object('Turret') })],
    [block('whenClicked', { VALUE: group('Enemies'), DO: [block('hide', { VALUE: self })] })],
  ]);
  await click([-4, 0.5, 6]);
  const messages = await page.evaluate(() =>
    Object.fromEntries(problems().map(({ object, message }) => [object, message])),
  );
  expect(messages).toEqual({
    Coin: expect.stringMatching(/"pickup.coin".*"when clicked on"/),
    Lamp: expect.stringMatching(/"when hovered" on "this entity" inside "when spawned"/),
    Turret: expect.stringMatching(/"when dragged"/),
    'The puzzle "this entity"': expect.stringMatching(/"picked object"/),
  });
});
