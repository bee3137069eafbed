/** Workspaces and play-throughs that the demo's tests and the real editor's tests share. */
import { expect } from '@playwright/test';
import {
  archetype,
  block,
  dict,
  field,
  get,
  join,
  list,
  object,
  ours,
  self,
  set,
  store,
  trait,
  vector,
  workspace,
} from '../../examples/blocks.js';

export const AWKWARD = `it's "quoted" \\ \`\${alert(1)}\` </script> <!-- é`;
const count = (WHICH, name) => ours('count', { WHICH: field(WHICH), ARCHETYPE: archetype(name) });
const log = (text) => set('log', join(get('log'), text, ';'));
const of = (type, OBJECT, inputs) => ours(type, { OBJECT, ...inputs });
const GRUNT = archetype('enemy.grunt');
const COIN = archetype('pickup.coin');

/** Uses the puzzles on the yard, and stores what they give under the keys of `EVERYTHING_GIVES`. */
export const EVERYTHING = [
  ours('setup', { INSTANCING: field('tagged') }),
  set('log', ''),
  ours('whenSpawned', {
    ARCHETYPE: COIN,
    DO: [
      log(of('getParameter', self, { KEY: 'value' })),
      // A handler inside a handler: afterwards, this entity must be the coin again.
      ours('forEach', { ARCHETYPE: GRUNT, TRAIT: trait('shoots'), DO: [set('inner', of('archetypeOf', self))] }),
      set('outer', of('archetypeOf', self)),
    ],
  }),
  ours('whenReleased', {
    ARCHETYPE: GRUNT,
    DO: [
      log(
        join('released at ', block('getObjTransform', { MODE: field('position'), COORD: field('x'), TARGETOBJ: self })),
      ),
    ],
  }),
  ours('whenTraitAdded', { TRAIT: 'wet', DO: [log('wet')] }),
  ours('whenTraitRemoved', { TRAIT: 'wet', DO: [log('dry')] }),
  set(
    'grunt',
    ours('spawn', {
      ARCHETYPE: GRUNT,
      AT: vector(1, 2, 3),
      OVERRIDES: dict({ 'health.max': '7' }),
      TRAITS: dict({ 'inventory.capacity': 1 }),
    }),
  ),
  store(
    'position',
    block('getObjTransform', { MODE: field('position'), COORD: field('xyz'), TARGETOBJ: get('grunt') }),
  ),
  block('setObjTransform', { MODE: field('position'), OFFSET: field('TRUE'), TARGETOBJ: get('grunt'), X: 8 }),
  of('setParameter', get('grunt'), { KEY: 'move.speed', VALUE: 9 }),
  store('parameters', list(...['health.max', 'move.speed'].map((KEY) => of('getParameter', get('grunt'), { KEY })))),
  of('addTrait', get('grunt'), { TRAIT: 'wet', VALUE: 2 }),
  of('addTrait', get('grunt'), { TRAIT: AWKWARD, VALUE: AWKWARD }),
  store(
    'traits',
    list(
      of('hasTrait', get('grunt'), { TRAIT: 'wet' }),
      of('getTrait', get('grunt'), { TRAIT: 'wet' }),
      of('getTrait', get('grunt'), { TRAIT: trait(AWKWARD) }),
      of('hasTrait', object('Ground'), { TRAIT: 'wet' }),
    ),
  ),
  of('removeTrait', get('grunt'), { TRAIT: 'wet' }),
  ...['key', 'map'].map((ITEM) => of('inventoryAdd', get('grunt'), { ITEM })),
  store(
    'inventory',
    list(
      of('inventoryList', get('grunt')),
      of('inventoryIsFull', get('grunt')),
      of('inventoryHas', get('grunt'), { ITEM: 'map' }),
    ),
  ),
  of('inventoryRemove', get('grunt'), { ITEM: 'key' }),
  store('emptied', of('inventoryList', get('grunt'))),
  of('stopAnimation', get('grunt'), { NAME: '' }),
  of('playAnimation', get('grunt'), { NAME: 'Gun', SPEED: 2, LOOP: field('TRUE') }),
  of('ghost', get('grunt'), { ON: field('TRUE'), OPACITY: 0.3, TINT: '#00ff00' }),
  store('ghost', of('getTrait', get('grunt'), { TRAIT: 'ghostable.active' })),
  of('release', get('grunt')),
  // The name of a released entity reaches nothing.
  set('next', ours('spawn', { ARCHETYPE: GRUNT, AT: object('Spawn.Boss') })),
  of('release', get('grunt')),
  store('stale', list(count('live', 'enemy.grunt'), of('archetypeOf', get('grunt')))),
  store(
    'nearest',
    of('getTrait', ours('nearest', { TRAIT: trait('enemy'), TO: vector(3.5, -4, 1), WITHIN: 2 }), {
      TRAIT: trait('level'),
    }),
  ),
  ours('spawnStatement', { ARCHETYPE: COIN, OVERRIDES: dict({ value: 60 }) }),
  ours('define', { ARCHETYPE: 'statue', OBJECT: object('LoneStatue'), DEFAULTS: dict({ weight: 5 }) }),
  ours('setPoolLimits', { WHEN_FULL: field('refuse'), ARCHETYPE: 'statue', MAX: 2 }),
  ours('prewarm', { ARCHETYPE: 'statue', COUNT: 2 }),
  store('prewarmed', count('idle', 'statue')),
  ...[1, 2, 3].map((x) => ours('spawnStatement', { ARCHETYPE: 'statue', AT: vector(x * 3, -8, 1) })),
  store('statues', block('lists_length', { VALUE: ours('list', { ARCHETYPE: 'statue' }) })),
  of('release', ours('list', { ARCHETYPE: 'statue' })),
  of('instance', object('Ground')),
  store('handlers', list(get('log'), get('inner'), get('outer'))),
  store('live', count('live', '')),
];

export const EVERYTHING_GIVES = {
  position: [1, 2, 3],
  parameters: [7, 9],
  traits: [true, 2, AWKWARD, false],
  inventory: [['key'], true, false],
  emptied: [],
  ghost: true,
  stale: [4, ''],
  nearest: 3,
  prewarmed: 2,
  statues: 2,
  handlers: ['10;20;30;40;50;wet;dry;released at 9;60;', 'enemy.grunt', 'pickup.coin'],
  live: 10,
};

export const stored = (page) =>
  page.evaluate(() =>
    Object.fromEntries(
      Object.entries(localStorage).flatMap(([key, text]) => (/^[a-z]+$/.test(key) ? [[key, JSON.parse(text)]] : [])),
    ),
  );
export const screenOf = (page, target) =>
  page.evaluate((each) => Object.values(window.screenOf(typeof each === 'string' ? find(each) : each)), target);

export async function playShooter(page) {
  await expect(page.locator('#score')).toHaveText('Score 0');
  await expect(async () => {
    // Enemies stand still while the test aims.
    const aim = await page.evaluate(() => {
      const enemies = [...prefab.query({ archetype: 'enemy' })];
      for (const enemy of enemies) prefab.removeTrait(enemy, 'motion');
      const { x, z } = enemies[0].position;
      return [x, 0.8, z];
    });
    await page.mouse.click(...(await screenOf(page, aim)));
    await page.waitForFunction(() => pools().bullet.live === 0);
    expect(await page.textContent('#score')).toMatch(/Score [2-9]/);
  }).toPass({ timeout: 90_000 });
  expect(await page.evaluate(() => [pools().bullet, problems()])).toEqual([{ live: 0, idle: 10, created: 10 }, []]);
}

export async function playCrowd(page) {
  const doing = () =>
    page.evaluate(() => {
      const clips = [...prefab.query({ archetype: 'walker' })].map((each) =>
        Object.entries(prefab.animations(each)).flatMap(([name, action]) => (action.isRunning() ? name : [])),
      );
      return [clips.length, ...new Set(clips.flat())];
    });
  const wait = (seconds) => page.evaluate((steps) => Array.from({ length: steps }, () => tick(0.1)), seconds * 10);
  expect(await doing()).toEqual([300, 'Idle']);
  // In front of them all.
  await page.mouse.click(...(await screenOf(page, [0, 0, 7.6])));
  await wait(1);
  expect(await doing()).toContain('Walk');
  await wait(15);
  expect(await doing()).toEqual([300, 'Cheer']);
  expect(await page.evaluate(() => [prefab.report().instancing, problems()])).toMatchObject([
    { instanced: 1200, skipped: [] },
    [],
  ]);
}

export async function playConfigurator(page) {
  const pieces = () =>
    page.evaluate(() =>
      [...prefab.query({ with: ['module'] })].map((each) =>
        [prefab.archetypeOf(each), ...placeOf(each), prefab.hasTrait(each, 'tint')].join(' '),
      ),
    );
  await expect(page.locator('#price')).toHaveText('€ 580');
  await page.click('#stool');
  await page.mouse.move(...(await screenOf(page, [0.5, 0.54, 2])));
  await page.mouse.down();
  await page.mouse.move(...(await screenOf(page, [-0.3, 0.54, 0.2])), { steps: 2 });
  await page.mouse.up();
  await page.click('#rust');
  const sofa = ['seat -0.5 0 -1 true', 'seat -1.5 0 -1 true', 'stool -0.5 0 0 true'];
  await expect.poll(pieces).toEqual(sofa);
  await expect(page.locator('#price')).toHaveText('€ 720');
  await page.click('#save');
  await page.click('#remove');
  await expect(page.locator('#price')).toHaveText('€ 580');
  await page.click('#restore');
  await expect(page.locator('#price')).toHaveText('€ 720');
  expect([await pieces(), await page.evaluate(() => problems())]).toEqual([sofa, []]);
}

/** The shooter of `shooter.v1.xml`, which every later release must open. */
export async function playFirstShooter(page) {
  await expect(page.locator('#score')).toHaveText('Score 0');
  const score = async () => Number((await page.textContent('#score')).split(' ')[1]);
  // A bullet may run out of time during one long frame, so the player keeps firing.
  await expect(async () => {
    // Enemies stand still while the test aims.
    const aim = await page.evaluate(() => {
      const enemies = [...prefab.query({ archetype: 'enemy' })];
      for (const enemy of enemies) prefab.params(enemy).speed = 0;
      const { x, z } = enemies.sort((a, b) => b.position.z - a.position.z)[0].position;
      return [x, 0.8, z];
    });
    await page.mouse.click(...(await screenOf(page, aim)));
    await page.waitForFunction(() => pools().bullet.live === 0);
    expect(await score()).toBeGreaterThanOrEqual(2);
  }).toPass({ timeout: 90_000 });
  expect(await page.evaluate(() => [pools().bullet, problems()])).toEqual([{ live: 0, idle: 10, created: 10 }, []]);
}

export const furniture = (page) =>
  page.evaluate(() =>
    [...prefab.query()]
      .map((each) =>
        [prefab.archetypeOf(each), ...placeOf(each), Math.round((each.rotation.y * 180) / Math.PI)].join(' '),
      )
      .sort(),
  );

export async function place(page, kind, point, turn = false) {
  await page.click(`#${kind}`);
  if (turn) await page.click('#turn');
  await page.mouse.click(...(await screenOf(page, point)));
}

export async function playRoomPlanner(page) {
  await place(page, 'sofa', [-3.1, 0, 0.1], true);
  await place(page, 'table', [0, 0, 0]);
  await place(page, 'chair', [0.5, 0, 0]);
  await page.mouse.click(...(await screenOf(page, [0.5, 0, -1.5])));
  await place(page, 'plant', [0, 0, 0]);
  await page.keyboard.press('Escape');
  const room = ['chair 0.5 0 -1.5 0', 'sofa -3 0 0 90', 'table 0 0 0 0'];
  expect(await furniture(page)).toEqual(room);
  await page.click('#save');
  await page.click('#clear');
  expect(await furniture(page)).toEqual([]);
  await page.click('#restore');
  expect(await furniture(page)).toEqual(room);
  expect(await page.evaluate(() => problems().filter(({ code }) => code !== 'sync'))).toEqual([]);
}

/** `open` must run a workspace on the yard. */
export async function playSyncPuzzles(page, rig, open) {
  const { url } = await rig.server({
    hooks: `export const validate = ({ set }) => (set?.transform?.[0] > 50 ? 'Too far.' : true);`,
  });
  const watcher = await rig.join(url, { room: 'yard' });
  const sync = (type, inputs) => block(`PrefabSync/${type}`, inputs);
  const OBJECT = get('coin');
  await open(
    workspace([
      sync('whenConnected', {
        DO: [
          set('coin', ours('spawn', { ARCHETYPE: archetype('pickup.coin'), AT: vector(2, 0, 0) })),
          sync('share', {
            FREQUENCY: field('manual'),
            PRIORITY: field('high'),
            PERSISTENT: field('TRUE'),
            OBJECT,
            TRAITS: 'transform',
          }),
          store('mine', sync('isMine', { OBJECT })),
        ],
      }),
      ours('whenTraitAdded', { TRAIT: 'moved', DO: [sync('flush', { OBJECT: self })] }),
      sync('whenRefused', {
        DO: [
          store('reason', sync('reason')),
          store('refused', ours('archetypeOf', { OBJECT: self })),
          sync('disconnect'),
        ],
      }),
      sync('whenDisconnected', { DO: [store('left', true)] }),
      sync('connect', { ROOM: 'yard', URL: url }),
    ]),
  );
  await expect.poll(() => watcher.ids().map(watcher.xOf)).toEqual([2]);
  await page.evaluate(() => {
    const [coin] = prefab.query({ with: ['network'] });
    coin.position.x = 99;
    prefab.addTrait(coin, 'moved');
  });
  await expect.poll(() => stored(page)).toEqual({ mine: true, reason: 'Too far.', refused: 'pickup.coin', left: true });
}
