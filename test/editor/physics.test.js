/** The stock physics puzzles on entities. */
import { archetype, block, field, get, list, object, ours, self, set, store, vector } from '../../examples/blocks.js';
import { expect, test } from '../support/editor.js';
import {
  body,
  COIN,
  count,
  group,
  GRUNT,
  item,
  objectsFrom,
  openPaused,
  position,
  positions,
  procedure,
  release,
  spawn,
  velocity,
  whenSpawned,
  world,
} from '../support/stock.js';

const [a, b] = [get('a'), get('b')];
const ground = (...settings) => [[world(...settings)], [body(object('Ground'), 'STATIC')]];
const rounded = (values) => values.map((value) => Math.round(value * 10) / 10);
const registered = (page) =>
  page.evaluate(() => ({
    bodies: Object.keys(v3d.PL.physics.bodies),
    joints: v3d.PL.physics.constraints,
    problems: problems(),
  }));
const ONLY_GROUND = { bodies: ['Ground'], joints: {}, problems: [] };

test('the recipe for pooled bullets fires a thousand, and leaves nothing in the world', async ({ page, editor }) => {
  const { run } = await openPaused(page, editor, [
    ...ground(),
    [
      set('hits', 0),
      set('flying', 0),
      ours('releaseAll', { ARCHETYPE: archetype(COIN) }),
      whenSpawned(
        COIN,
        body(self, 'DYNAMIC', 'SPHERE'),
        velocity(self, 0, 0, -10),
        ours('addTrait', { TRAIT: 'lifetime', OBJECT: self, VALUE: 3 }),
        block('detectCollision', {
          OBJECT_A: self,
          OBJECT_B: object('Ground'),
          COLLIDE_DO: [count('hits'), release(self)],
          NO_COLLIDE_DO: [count('flying')],
        }),
      ),
      ours('whenReleased', {
        ARCHETYPE: archetype(COIN),
        DO: [store('speed', block('physicsBodyGetParam', { TYPE: field('LINEAR_VELOCITY'), OBJECT: self }))],
      }),
    ],
    procedure('fire', ...[-9, -6, -3, 3, 6].map((x) => set('a', spawn(COIN, x, -9, 2)))),
    procedure('miss', set('a', spawn(COIN, 100, 0, 2))),
    procedure('read', store('counts', list(get('hits'), get('flying'))), set('flying', 0)),
  ]);
  await page.evaluate(() => {
    for (let volley = 0; volley < 200; volley++) {
      v3d.PL.procedures.fire();
      for (let i = 0; i < 30; i++) tick();
    }
  });
  const { speed } = await run('miss', 200);
  expect(speed[2]).toBeLessThan(-30);
  expect((await run('read', 10)).counts[0]).toBe(1000);
  expect((await run('read')).counts).toEqual([1000, 0]);
  expect(await page.evaluate(() => pools()['pickup.coin'])).toMatchObject({ live: 0, created: 5 });
  expect(await registered(page)).toEqual(ONLY_GROUND);
});

test('joints and the bodies of parts end with the life, and what rested on them falls', async ({ page, editor }) => {
  const joint = block(
    'addPhysicsConstraint',
    { OBJ1: a, OBJ2: b, TYPE: field('BALL'), PIVOT: vector(3.6, -8, 1) },
    '<mutation block_type="BALL"></mutation>',
  );
  const join = [set('a', spawn(COIN, 3, -8, 1)), body(a), set('b', spawn(COIN, 4.2, -8, 1)), body(b), joint];
  const { run } = await openPaused(page, editor, [
    ...ground(),
    procedure('join', ...join),
    procedure('respawn', release(a), set('a', spawn(COIN, -8, -8, 1)), body(a)),
    procedure('x', store('x', positions('x', a, b)), release(list(a, b))),
    procedure('removeFirst', ...join, block('removePhysicsBody', { OBJECT: a }), release(list(a, b))),
    procedure(
      'stack',
      set('a', spawn(GRUNT, -8, -9, 3)),
      set('gun', item(objectsFrom(a, 'MESH'), 1)),
      ours('stopAnimation', { OBJECT: a }),
      block('makeParent', { PARENT_WHAT: get('gun'), PARENT_TO: object('<none>') }),
      body(get('gun'), 'STATIC', 'MESH'),
      set('b', ours('spawn', { ARCHETYPE: archetype(COIN), AT: position(get('gun')) })),
      block('applyObjLocalTransform', { MODE: field('position'), TARGETOBJ: b, X: 0, Y: 0, Z: 0.6 }),
      body(b),
    ),
    procedure('pull', store('z', positions('z', b)), release(a)),
    procedure('z', store('z', positions('z', b)), release(b)),
  ]);
  await run('join', 60);
  await run('respawn', 60);
  expect((await run('x')).x.map(Math.round)).toEqual([-8, 4]);
  await run('removeFirst', 10);
  await run('stack', 300);
  expect((await run('pull', 120)).z[0]).toBeGreaterThan(2);
  expect((await run('z')).z[0]).toBeLessThan(1);
  expect(await registered(page)).toEqual(ONLY_GROUND);
});

test('a soft body deforms only its own copy, instanced too, and lets go of a released anchor', async ({
  page,
  editor,
}) => {
  const soft = (OBJECT) =>
    block(
      'createSoftBody',
      { OBJECT, SHAPE: field('VOLUME'), MASS: 1, PRESSURE: 10 },
      '<mutation body_shape="VOLUME"></mutation>',
    );
  const { run } = await openPaused(page, editor, [
    ...ground(9.8, true),
    [ours('instance', { OBJECT: object('Coin') })],
    procedure(
      'hang',
      set('a', spawn(COIN, -8, -9, 5)),
      soft(a),
      set('b', spawn(GRUNT, -8, -9, 7)),
      body(b, 'STATIC'),
      block('softBodyAnchor', { ANCHORWHAT: a, ANCHORTO: b, AT: 0 }),
    ),
    procedure('cut', release(b)),
    procedure('again', release(a), set('a', spawn(COIN, 0, -9, 1))),
    procedure('keyframed', set('b', spawn('bob', 5, -9, 2)), soft(b)),
    procedure('end', release(b)),
  ]);
  const heights = () =>
    page.evaluate(() =>
      [...prefab.query({ archetype: 'pickup.coin' })].map(({ geometry }) => geometry.attributes.position.getY(0)),
    );
  const [rest] = await heights();
  await run('hang', 60);
  const hanging = await heights();
  expect(await page.evaluate(() => againstStock())).toBe(0);
  await run('cut', 120);
  const fallen = await heights();
  expect([hanging.pop() > 4, fallen.pop() < 2]).toEqual([true, true]);
  await run('again');
  await run('keyframed', 30);
  await run('end');
  expect(new Set([...hanging, ...fallen, ...(await heights())])).toEqual(new Set([rest]));
  expect(await registered(page)).toEqual(ONLY_GROUND);
});

test('a template with keyframes of its own has the material, size and body of any other object', async ({
  page,
  editor,
}) => {
  const still = object('StillBob');
  const facts = (each) =>
    list(
      block('getObjectMaterial', { VALUE: each }),
      ...['FALSE', 'TRUE'].map((inWorld) =>
        block('getObjectDimension', { TARGETOBJ: each, COORD: field('XYZ'), WORLD_SPACE: field(inWorld) }),
      ),
    );
  const { run } = await openPaused(page, editor, [
    ...ground(),
    procedure(
      'drop',
      set('a', spawn('bob', -8, -9, 1)),
      block('assignMaterial', {
        VALUE1: list(a, still),
        VALUE2: block('materialList', { FIELDNAME: field('Magenta') }),
      }),
      store('facts', list(facts(a), facts(still))),
      body(list(a, still)),
    ),
    procedure(
      'read',
      store('z', positions('z', a, still)),
      release(a),
      store('next', list(block('getObjectMaterial', { VALUE: spawn('bob') }))),
    ),
  ]);
  const { facts: both } = await run('drop', 180);
  const [entity, ordinary] = both.map(([name, ...sizes]) => [name, ...sizes.map(rounded)]);
  expect(entity).toEqual(ordinary);
  expect(entity[0]).toBe('Magenta');
  const { z, next } = await run('read');
  expect(z[0]).toBeCloseTo(z[1], 1);
  expect(next).not.toContain('Magenta');
});

test('a template is no collider, by collection or by name', async ({ page, editor }) => {
  const { run } = await openPaused(page, editor, [
    ...ground(),
    [body(group('Enemies'), 'STATIC'), body(object('Grunt'), 'STATIC')],
    procedure('drop', set('a', spawn(COIN, 0, 0, 8)), body(a)),
    procedure('read', store('z', position(a, 'z')), release(a), release(group('Enemies'))),
  ]);
  await run('drop', 180);
  expect((await run('read')).z).toBeLessThan(0.6);
  expect(await registered(page)).toMatchObject({
    bodies: ['Ground'],
    problems: [{ code: 'stock-puzzle', object: 'Grunt' }],
  });
});

test('"move to" drives a dynamic body, which falls, stops at a wall and arrives on open ground', async ({
  page,
  editor,
}) => {
  const moveTo = (OBJECT, ...xyz) =>
    ours('moveTo', { OBJECT, TARGET: vector(...xyz), SPEED: 4, WITHIN: 0, FACE: field('TRUE') });
  const { run } = await openPaused(page, editor, [
    ...ground(),
    [
      ours('releaseAll', { ARCHETYPE: archetype('') }),
      set('arrivals', 0),
      ours('whenArrived', { ARCHETYPE: archetype(GRUNT), DO: [count('arrivals')] }),
      set('wall', spawn(GRUNT, 0, -10, 0.5)),
      body(get('wall'), 'STATIC'),
      set('a', spawn(GRUNT, -4, -8, 2)),
      set('b', spawn(GRUNT, -4, -10, 0.6)),
      ...[a, b].map((each) => body(each)),
      moveTo(a, 4, -8, 5),
      moveTo(b, 4, -10, 0.5),
    ],
    procedure(
      'read',
      store('x', positions('x', a, b)),
      store('z', positions('z', a)),
      store('arrivals', get('arrivals')),
    ),
  ]);
  await run(undefined, 200);
  const seen = await run('read');
  expect(seen).toEqual({ x: [expect.closeTo(4, 0), expect.closeTo(-1, 0)], z: [expect.closeTo(0.5, 0)], arrivals: 1 });
});
