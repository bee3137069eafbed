/** Touches, ghosts, drags, templates and UUIDs, where they meet other features. */
import { archetype, field, object, of, ours, self, workspace } from '../../examples/blocks.js';
import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { edited } from '../support/scenes.js';

const YARD = '/fixtures/yard.quick.gltf';

async function openWithTouches({ open, page }) {
  await open(YARD);
  await page.evaluate(() => {
    prefab.releaseAll();
    window.hits = 0;
    prefab.onTouch({ archetype: 'pickup.coin' }, { archetype: 'enemy.grunt' }, () => window.hits++);
  });
}

test('a touch covers the first and the last frame of a life, and no more, at any frame length', async ({
  open,
  page,
}) => {
  await openWithTouches({ open, page });
  const seen = await page.evaluate(() => {
    prefab.spawn('enemy.grunt');
    prefab.on('arrived', (entity) => prefab.release(entity));
    prefab.system({ with: ['far'] }, (entity) => entity.position.x > 5 && prefab.release(entity));
    const motion = { velocity: [100, 0, 0] };
    const shots = {
      pointBlank: [0, { motion }],
      expiresBehind: [-5, { lifetime: 0.08, motion }],
      expiresInFront: [-5, { motion, lifetime: 0.02 }],
      arrivesBehind: [-5, { motion: { target: [5, 0, 0], speed: 100 } }],
      releasedBySystem: [-5, { motion, far: true }],
    };
    const hitsOf = ([x, traits], dt) => {
      window.hits = 0;
      const bullet = prefab.spawn('pickup.coin', { position: [x, 0, 0], traits });
      for (let time = 0; time < 0.2; time += dt) tick(dt);
      prefab.release(bullet);
      return window.hits;
    };
    return Object.fromEntries(
      Object.entries(shots).map(([name, shot]) => [name, [0.002, 1 / 60, 1].map((dt) => hitsOf(shot, dt)).join()]),
    );
  });
  const once = '1,1,1';
  expect(seen).toEqual({
    pointBlank: once,
    expiresBehind: once,
    expiresInFront: '0,0,0',
    arrivesBehind: once,
    releasedBySystem: once,
  });
});

test("a parent's turn makes no false touch", async ({ open, page }) => {
  await openWithTouches({ open, page });
  const hits = await page.evaluate(() => {
    const parent = app.scene.add(new v3d.Group()).children.at(-1);
    prefab.spawn('pickup.coin', { parent, position: [4, 0, 0] });
    prefab.spawn('enemy.grunt', { parent, position: [-4, 0, 0] });
    prefab.spawn('enemy.grunt');
    const after = (change) => (change(), tick(), window.hits);
    tick();
    return { turned: after(() => parent.rotateY(Math.PI)), moved: after(() => (parent.position.x = 8)) };
  });
  expect(hits).toEqual({ turned: 0, moved: 1 });
});

test('a ghost touches nothing, and one that is new is not counted or listed until it is put down', async ({
  open,
  page,
}) => {
  await openWithTouches({ open, page });
  const seen = await page.evaluate(() => {
    prefab.spawn('enemy.grunt', { position: [0, 0.3, 6] });
    const look = () => {
      tick();
      const [listed, placeable] = [{}, { with: ['placeable'] }].map(
        (more) => prefab.query({ archetype: 'pickup.coin', ...more }).size,
      );
      return { hits: window.hits, listed, counted: prefab.stats('pickup.coin').live, placeable };
    };
    const coin = prefab.startPlacing('pickup.coin', { surfaces: 'Ground' });
    const trait = prefab.getTrait(coin, 'placeable');
    trait.follow(screenOf([0, 0, 6]));
    const ghost = look();
    trait.place();
    const placed = look();
    trait.start();
    return { ghost, placed, pickedUp: look() };
  });
  expect(seen.ghost).toEqual({ hits: 0, listed: 0, counted: 0, placeable: 1 });
  expect(seen.placed).toEqual({ hits: 1, listed: 1, counted: 1, placeable: 1 });
  expect(seen.pickedUp).toEqual(seen.placed);
});

test('a level drag from the side, or up to the horizon, never throws an object away', async ({ open, page }) => {
  await open(YARD);
  const dragFrom = async (eye, by) => {
    const { clientX, clientY } = await page.evaluate((position) => {
      prefab.releaseAll();
      app.controls?.dispose();
      app.camera.constraints = [];
      window.one = prefab.spawn('enemy.grunt', { position: [0, 12, 0] });
      lookFrom(position, [0, 12, 0]);
      app.render();
      return screenOf(one);
    }, eye);
    await page.mouse.move(clientX, clientY);
    await page.mouse.down();
    await page.mouse.move(clientX + by[0], clientY + by[1], { steps: 20 });
    await page.mouse.up();
    return page.evaluate(() => placeOf(one));
  };
  await page.evaluate(() => void prefab.onDrag({ archetype: 'enemy.grunt' }));
  const [x, y, z] = await dragFrom([0, 12, 20], [80, -30]);
  expect({ isMoved: x > 1, y, z: Math.round(z) + 0 }).toEqual({ isMoved: true, y: 12, z: 0 });
  expect(Math.hypot(...(await dragFrom([0, 14, 8], [0, -190])))).toBeLessThan(40);
});

test('a template lives while any loaded file has it', async ({ open, page, server }) => {
  const level = edited('yard', ({ json, add }) => {
    Object.assign(json, { nodes: [], animations: [] }).scenes[0].nodes = [];
    add({ name: 'Crate', mesh: 2, props: { prefab: 'crate' } });
  });
  await open(YARD);
  const seen = await page.evaluate(
    async (url) => {
      const files = [await append(url), await append(url)];
      const spawns = files.map((file) => (app.unload(file), thrown(() => prefab.spawn('crate'))));
      return { spawns, problems: problems() };
    },
    server.serve('/fixtures/level.gltf', level),
  );
  expect(seen).toEqual({
    spawns: ['nothing was thrown', expect.stringContaining('no archetype "crate"')],
    problems: [],
  });
});

test(
  "puzzles' events on objects, pool limits and defined archetypes hold in the next scene",
  SLOW,
  async ({ demo, page }) => {
    const stack = [
      ours('define', { ARCHETYPE: 'rock', OBJECT: object('RockCollider'), INSTANCED: field('FALSE') }),
      ours('setPoolLimits', { ARCHETYPE: 'rock', MAX: 2, WHEN_FULL: field('refuse') }),
      ours('whenTouches', {
        FIRST: archetype('rock'),
        SECOND: object('LoneStatue'),
        DO: [of('addTrait', { TRAIT: 'touched', VALUE: true }, self)],
      }),
    ];
    await demo({ scene: YARD, logic: workspace([stack]) });
    const seen = await page.evaluate(async (url) => {
      app.unload();
      await load(url);
      for (let i = 0; i < 4; i++) prefab.spawn('rock', { position: placeOf(find('LoneStatue')) });
      tick();
      return { touched: prefab.query({ with: ['touched'] }).size, problems: problems() };
    }, YARD);
    expect(seen).toEqual({ touched: 2, problems: [] });
  },
);

for (const engine of ENGINES) {
  test(
    `a UUID lasts one life, and clips go on working, on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page }) => {
      await open(YARD, { engine });
      const seen = await page.evaluate(() => {
        prefab.releaseAll();
        const stale = [];
        const lives = [0, 1, 2].map(() => {
          const grunt = prefab.spawn('enemy.grunt');
          const reached = stale.filter((uuid) => app.scene.getObjectByProperty('uuid', uuid)).length;
          const poseOf = () =>
            JSON.stringify(grunt.children.map(({ position, quaternion }) => [position, quaternion.toArray()]));
          const [before, action] = [poseOf(), Object.values(prefab.animations(grunt))[0]];
          tick(0.3);
          const life = {
            reached,
            isAnimated: poseOf() !== before,
            isNamed: Boolean(grunt.getObjectByProperty('uuid', action.getClip().tracks[0].name.split('.')[0])),
          };
          grunt.traverse(({ uuid }) => stale.push(uuid));
          prefab.release(grunt);
          return life;
        });
        const { mixer } = app;
        app.unload();
        return { lives, actionsLeft: mixer.stats.actions.total };
      });
      expect(seen).toEqual({ lives: Array(3).fill({ reached: 0, isAnimated: true, isNamed: true }), actionsLeft: 0 });
    },
  );
}

test('puzzles take a UUID in place of a name, and a stale one reaches nothing', SLOW, async ({ demo, page }) => {
  await demo({ scene: YARD, logic: workspace([ours('setup')]) });
  const [live, stale] = await page.evaluate(() => {
    const [first, second] = prefab.query({ archetype: 'pickup.coin' });
    const uuids = [first.uuid, second.uuid];
    prefab.release(second);
    prefab.spawn('pickup.coin');
    return uuids;
  });
  const stack = [live, stale].map((uuid) => of('addTrait', { TRAIT: 'chosen', VALUE: true }, uuid));
  const seen = await page.evaluate(
    (xml) => {
      demo.open(xml);
      demo.run();
      return { chosen: Array.from(prefab.query({ with: ['chosen'] }), ({ uuid }) => uuid), problems: problems() };
    },
    workspace([stack]),
  );
  expect(seen).toEqual({ chosen: [live], problems: [] });
});
