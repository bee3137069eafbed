/** The trait "motion", and the ends and fades of animations. */
import { expect, test } from '../support/fixtures.js';
import { edited, workshop } from '../support/scenes.js';

test('an entity moves by a velocity, forward, or to a target, faces its way, and arrives once', async ({
  open,
  page,
}) => {
  await open('/fixtures/yard.khronos.glb');
  const seen = await page.evaluate(() => {
    const arrivals = [];
    prefab.on('arrived', (each) => arrivals.push(placeOf(each)));
    const parent = new v3d.Group().rotateY(1).translateX(5);
    app.scene.add(parent);
    const spawn = (motion, more) => prefab.spawn('enemy.grunt', { traits: { motion }, ...more });
    const prey = prefab.spawn('pickup.coin', { position: [0, 0, -5] });
    const all = [
      spawn({ velocity: [2, 0, 0], face: true }),
      spawn({ speed: 1 }, { quaternion: [0, -Math.SQRT1_2, 0, Math.SQRT1_2] }),
      spawn({ target: [3, 4, 0], speed: 10 }, { parent }),
      spawn({ target: prey, speed: 4, within: 1, face: true }),
    ];
    const run = () => {
      for (let i = 0; i < 20; i++) tick(0.1);
      return all.map(placeOf);
    };
    const first = run();
    const fronts = [all[0], all[3]].map((each) =>
      new v3d.Vector3(0, 0, 1).applyQuaternion(each.quaternion).toArray().map(round),
    );
    prey.position.z = -8;
    run();
    prefab.release(prey);
    prefab.spawn('pickup.coin', { position: [9, 9, 9] });
    return {
      first,
      fronts,
      last: run()[3],
      arrivals,
      refused: thrown(() => prefab.addTrait(all[0], 'motion', { target: [1, 2, 3] })),
    };
  });
  expect(seen).toEqual({
    first: [
      [4, 0, 0],
      [-2, 0, 0],
      [3, 4, 0],
      [0, 0, -4],
    ],
    fronts: [
      [1, 0, 0],
      [0, 0, -1],
    ],
    last: [0, 0, -7],
    arrivals: [
      [3, 4, 0],
      [0, 0, -4],
      [0, 0, -7],
    ],
    refused: expect.stringContaining('a target and no speed'),
  });
});

test("an authored motion is in the artist's axes, and a save keeps it, with the entity that it follows", async ({
  open,
  page,
  server,
}) => {
  const scene = edited('yard', ({ add }) => {
    const marker = (name, props, translation) =>
      add({ name, translation, props: { archetype: 'pickup.coin', ...props } });
    marker('Blender', { 't.motion.velocity': [0, 1, 2] });
    marker('Max', { 't.motion.velocity': '[0,1,2]' }, [0, 0, 4]);
    marker('Maya', { t__motion__velocity__z: 2 });
    marker('Hunter', { 't.motion.target': 'Blender', 't.motion.speed': '100' });
    marker('Lost', { 't.motion.target': 'Nowhere', 't.motion.speed': 1 });
  });
  await open(server.serve('/fixtures/moving.gltf', scene));
  const seen = await page.evaluate(() => {
    const step = () => {
      for (const dt of [0, 1, 0.5]) tick(dt);
      const all = [...prefab.query({ with: ['motion'] })];
      return Object.fromEntries(all.map((each) => [prefab.markerOf(each).name, placeOf(each)]));
    };
    const first = step();
    prefab
      .getTrait(
        [...prefab.query({ with: ['motion'] })].find((each) => prefab.markerOf(each).name === 'Max'),
        'motion',
      )
      .velocity.set(1, 0, 0);
    prefab.restore(JSON.stringify(prefab.save(), (_, value) => (typeof value === 'number' ? String(value) : value)));
    return { first, second: step(), problems: problems().map(({ message }) => message) };
  });
  const up = [0, 3, -1.5];
  expect(seen.first).toEqual({ Blender: up, Max: [0, 3, 2.5], Maya: [0, 3, 0], Hunter: up, Lost: [0, 0, 0] });
  expect(seen.second).toMatchObject({ Blender: [0, 6, -3], Max: [1.5, 3, 2.5], Hunter: [0, 6, -3] });
  expect(seen.problems).toEqual([expect.stringContaining('"Nowhere" is no object')]);
});

test('a program that has plain traits of its own named "motion" and "tint" keeps them', async ({ open, page }) => {
  await open('/fixtures/yard.khronos.glb');
  const values = ['walk', true, 3, { gait: 'trot' }];
  const seen = await page.evaluate((values) => {
    prefab.releaseAll();
    for (const value of values) prefab.spawn('pickup.coin', { traits: { motion: value, tint: value } });
    const read = (all) => [...all].map((each) => ['motion', 'tint'].map((name) => prefab.getTrait(each, name)));
    return [read(prefab.query()), read(prefab.restore(prefab.save())), problems()];
  }, values);
  const pairs = values.map((value) => [value, value]);
  expect(seen).toEqual([pairs, pairs, []]);
});

test('onFinish runs once at the end of an animation, and not after a stop, a replay or a release', async ({
  open,
  page,
  server,
}) => {
  await open(server.serve('/fixtures/workshop.gltf', workshop()));
  const seen = await page.evaluate(() => {
    const finished = [];
    const [, stopped, replayed, released] = [0, 1, 2, 3].map((i) => {
      const bob = prefab.spawn('bob');
      prefab.playAnimation(bob, 'Bob', { loop: false, onFinish: (each) => (finished.push(i), prefab.release(each)) });
      return bob;
    });
    tick(0.6);
    const early = finished.length;
    prefab.stopAnimation(stopped);
    prefab.playAnimation(replayed, 'Bob', { loop: false });
    prefab.release(released);
    prefab.playAnimation(prefab.spawn('bob'), 'Bob', { loop: false });
    for (let i = 0; i < 4; i++) tick(0.6);
    return [early, finished, pools().bob.live, thrown(() => prefab.part(stopped, 'Bub'))];
  });
  expect(seen).toEqual([0, [0], 3, expect.stringContaining('Did you mean "Bob"')]);
});
