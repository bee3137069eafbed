/** Sleeping copies: where they stand, how they wake, and what is saved of them. */
import { archetype, field, object, ours, self, workspace } from '../../examples/blocks.js';
import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { nodeScene } from '../support/node-materials.js';
import { screenOf } from '../support/programs.js';
import { edited, fixture, toGlb, workshop, wormScene } from '../support/scenes.js';

async function openMeadow({ open, page }, scene = '/fixtures/yard.khronos.glb', options = undefined) {
  await open(scene, options);
  await page.evaluate(async () => void Object.assign(window, await import('/support/meadow.js')));
}

// Every later release must give these places.
test('a seed gives the recorded places', async ({ open, page }) => {
  await openMeadow({ open, page });
  expect(await page.evaluate(() => recordedScatter())).toEqual(JSON.parse(fixture('scatter.v1.json')));
});

test('copies are even by area, and keep to weights, spacing, slope, alignment and paint', async ({ open, page }) => {
  await openMeadow({ open, page });
  const seen = await page.evaluate(() => {
    const share = (list, has) => list.filter(has).length / list.length;
    const coins = (on, options) => wakeAll(prefab.scatter('pickup.coin', { on, count: 600, ...options }));
    const [small, large] = [ground(10), ground(30).translateX(100)];
    const mixed = wakeAll(prefab.scatter({ 'pickup.coin': 3, 'enemy.grunt': 1 }, { on: [small, large], count: 1000 }));
    const spaced = coins(large, { count: 200, spacing: 1.5, scale: [2, 3] });
    const ramp = ground(16, (x) => Math.max(x, 0));
    const upOf = (each) => round(new v3d.Vector3(0, 1, 0).applyQuaternion(each.quaternion).y);
    const level = prefab.spawn('pickup.coin');
    const painted = ground(16, undefined, (x) => +(x > 0));
    const map = Object.assign(new v3d.DataTexture(new Uint8Array([255, 255, 255, 255, 0, 0, 0, 255]), 2, 1), {
      name: 'Mask.png',
    });
    small.material.map = map;
    const sizes = spaced.map((each) => each.scale.x / level.scale.x);
    return {
      onSmall: share(mixed, (each) => each.position.x < 50),
      grunts: share(mixed, (each) => prefab.archetypeOf(each) === 'enemy.grunt'),
      least: Math.min(...spaced.flatMap((a, i) => spaced.slice(0, i).map((b) => a.position.distanceTo(b.position)))),
      sizes: [Math.min(...sizes), Math.max(...sizes)].map((each) => Math.round(each * 10) / 10),
      onSteep: share(coins(ramp, { maxSlope: 30 }), (each) => each.position.x > 0),
      ups: [0, 1].map((align) => {
        const copies = wakeAll(prefab.scatter('enemy.grunt', { on: ramp, count: 40, align }));
        return [...new Set(copies.filter((each) => each.position.x > 1).map(upOf))];
      }),
      onBlack: [
        share(coins(painted, { density: 'color' }), (each) => each.position.x < 0),
        share(coins(small, { density: 'Mask' }), (each) => each.position.x > 0),
      ],
      problems: problems(),
    };
  });
  expect(seen).toMatchObject({ sizes: [2, 3], onSteep: 0, ups: [[1], [0.707]], onBlack: [0, 0], problems: [] });
  expect(Math.abs(seen.onSmall - 0.1)).toBeLessThan(0.03);
  expect(Math.abs(seen.grunts - 0.25)).toBeLessThan(0.04);
  expect(seen.least).toBeGreaterThan(1.499);
});

test('what does not fit is reported, and bad input is refused with its cause', async ({ open, page }) => {
  await openMeadow({ open, page });
  const seen = await page.evaluate(() => {
    const on = ground(10);
    const refused = [{ count: 1e9 }, { spacing: -1 }, { on: 'Medow' }, { density: 'Paint' }, { cuont: 1 }].map(
      (options) => thrown(() => prefab.scatter('pickup.coin', { on, ...options })),
    );
    const left = prefab.scatters().length;
    const scatter = prefab.scatter('pickup.coin', { on, count: 500, spacing: 2 });
    const count = prefab.instanceCount(scatter);
    return { refused: [...refused, thrown(() => prefab.wake(scatter, 500))], left, count, problems: problems() };
  });
  const causes = [
    /limit is 5000000/,
    /spacing must be/,
    /"Medow" is not in the scene/,
    /"Meadow" has no colour.*"Paint"/,
    /cuont/,
    /not 500/,
  ];
  expect(seen.refused).toEqual(causes.map((cause) => expect.stringMatching(cause)));
  expect([seen.left, seen.count > 12, seen.count < 40]).toEqual([0, true, true]);
  expect(seen.problems).toMatchObject([
    { code: 'scatter-full', message: expect.stringContaining(`Only ${seen.count} of 500`) },
  ]);
});

test('keys scatter as Blender, 3ds Max and Maya write them, also in an appended scene', async ({
  open,
  page,
  server,
}) => {
  const tagged = (customProps) => edited('yard', ({ node }) => (node('Ground').extras = { customProps }));
  const others = [
    { scatter: ' pickup.coin: 1 ', 'scatter.count': '12', 'scatter.seed': '3', 'scatter.scale': '0,5 2' },
    { scatter: 'pickup.coin', scatter__count: 12, scatter__seed: 3, scatter__scale: [0.5, 2] },
  ].map((keys, i) => server.serve(`/fixtures/keys${i}.gltf`, tagged(keys)));
  const keys = { scatter: 'pickup.coin', 'scatter.count': 12, 'scatter.seed': 3, 'scatter.scale': [0.5, 2] };
  await openMeadow({ open, page }, server.serve('/fixtures/keys.gltf', tagged(keys)));
  const seen = await page.evaluate(async (urls) => {
    const roots = [];
    for (const url of urls) roots.push(await append(url));
    const places = prefab
      .scatters()
      .map((each) => wakeAll(each).map((copy) => [...placeOf(copy), round(copy.scale.x)]));
    const names = prefab.scatters().map(({ name }) => name);
    app.unload(roots[0]);
    return { places, names, left: prefab.scatters().length };
  }, others);
  expect(seen.places[0]).toHaveLength(12);
  expect(seen).toEqual({
    places: Array(3).fill(seen.places[0]),
    names: ['Ground.scatter', 'Ground.scatter.2', 'Ground.scatter.3'],
    left: 2,
  });
});

for (const engine of ENGINES) {
  test(
    `waking changes no pixel, with shadows and several materials, on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page }) => {
      await openMeadow({ open, page }, '/fixtures/yard.quick.gltf', { engine });
      const seen = await page.evaluate(() => {
        const [bare, calls] = [picture(), drawCalls()];
        const scatter = prefab.scatter(['enemy.grunt', 'pickup.coin'], {
          on: 'Ground',
          count: 150,
          scale: [0.5, 1],
          lod: false,
        });
        const [asleep, added] = [picture(), drawCalls() - calls];
        const entities = wakeAll(scatter);
        const [awake, stock] = [picture(), againstStock()];
        entities.forEach((each) => prefab.release(each));
        return {
          shown: differing(bare, asleep),
          added,
          changed: [differing(asleep, awake), stock, differing(bare, picture())],
        };
      });
      expect(seen.shown).toBeGreaterThan(3000);
      expect(seen.added).toBeLessThan(20);
      for (const pixels of seen.changed) expect(pixels).toBeLessThan(20);
    },
  );
}

test("each copy has its own of Object Info's random values, and keeps it awake", async ({ open, page, server }) => {
  const chain = [{ type: 'OBJECT_INFO_BL', outputs: [[0, 0, 0], [0, 0, 0, 0], 0, 0, 0, 0], output: 5 }];
  await openMeadow({ open, page }, server.serve('/fixtures/random.gltf', nodeScene({ random: chain })));
  const seen = await page.evaluate(() => {
    prefab.register('tile', { template: app.scene.getObjectByProperty('isMesh', true) });
    app.scene.traverse(
      (each) =>
        each.isMesh &&
        each.name &&
        !prefab.archetypeOf(each) &&
        each.layers.test(app.camera.layers) &&
        each.position.setY(500),
    );
    const matrices = Array.from({ length: 16 }, (_, i) =>
      new v3d.Matrix4().setPosition((i % 4) * 4 - 6, 0, (i >> 2) * 4 - 6),
    );
    const scatter = prefab.scatter('tile', { matrices, lod: false });
    lookFrom([0, 25, 15]);
    const asleep = picture();
    const colours = new Set(new Uint32Array(asleep.buffer)).size;
    wakeAll(scatter);
    return { colours, changed: [differing(asleep, picture()), againstStock()] };
  });
  expect(seen.colours).toBeGreaterThan(10);
  for (const pixels of seen.changed) expect(pixels).toBeLessThan(20);
});

test('a pick names a copy, near wakes those in reach, and a lamp shines once awake', async ({ open, page, server }) => {
  await openMeadow({ open, page }, server.serve('/fixtures/workshop.gltf', workshop()));
  const seen = await page.evaluate(() => {
    const matrices = [0, 3, 6, 9].map((x) => new v3d.Matrix4().setPosition(x, 40, 0));
    const scatter = prefab.scatter('lamp', { matrices });
    lookFrom([4, 42, 15], [4, 40, 0]);
    const { object, instanceId, archetype } = prefab.pick(screenOf([6, 40, 0]));
    const near = (options) => prefab.near([2, 40, 0], 2.5, options);
    const [quiet, woken] = [near().length, near({ wake: true })];
    const [places, same] = [woken.map(placeOf), woken[0] === prefab.wake(scatter, 1)];
    const lights = woken.filter((each) => each.getObjectByProperty('isLight', true).visible).length;
    prefab.release(woken[0]);
    prefab.discard(scatter, 2);
    return {
      picked: [object === scatter, instanceId, archetype],
      woken: [quiet, places, same, lights],
      gone: [
        prefab.wake(scatter, 1),
        prefab.wake(scatter, 2),
        near({ wake: true }).length,
        prefab.pick(screenOf([6, 40, 0])) ?? null,
      ],
    };
  });
  expect(seen).toEqual({
    picked: [true, 2, 'lamp'],
    woken: [
      0,
      [
        [3, 40, 0],
        [0, 40, 0],
      ],
      true,
      2,
    ],
    gone: [null, null, 1, null],
  });
});

test('a character sleeps at rest, and bends once it is awake', async ({ open, page, server }) => {
  await openMeadow({ open, page }, server.serve('/worm.glb', await toGlb(wormScene())));
  const [woken, bent] = await page.evaluate(() => {
    prefab.releaseAll();
    light();
    lookFrom([0, 3, 7], [0, 1, 0]);
    const scatter = prefab.scatter('worm', { on: ground(5), count: 5, lod: false });
    const asleep = picture();
    const worms = wakeAll(scatter);
    const awake = picture();
    worms.forEach((worm) => prefab.playAnimation(worm, 'Bend'));
    tick(0.9);
    return [differing(asleep, awake), differing(awake, picture())];
  });
  expect(woken).toBeLessThan(20);
  expect(bent).toBeGreaterThan(1000);
});

// Every later release must open the version 2 file as it is.
test('a save holds only what differs from the seed, and one of version 1 puts all back to sleep', async ({
  open,
  page,
}) => {
  await openMeadow({ open, page });
  const recorded = JSON.parse(fixture('save.v2.json'));
  const seen = await page.evaluate((recorded) => {
    prefab.releaseAll();
    const scatter = prefab.scatter('pickup.coin', { on: ground(40), count: 5000, name: 'Coins' });
    const untouched = prefab.save();
    prefab.release(prefab.wake(scatter, 9));
    prefab.wake(scatter, 4).position.set(1, 2, 3);
    const save = prefab.save();
    prefab.restore(untouched);
    const asleep = [prefab.save().version, prefab.wake(scatter, 9) !== null];
    prefab.restore(recorded);
    const restored = [prefab.wake(scatter, 9), placeOf(prefab.wake(scatter, 4)), prefab.query().size];
    const refused = thrown(() => prefab.restore({ ...recorded, scatters: { Coins: [5000] } }));
    return { untouched: untouched.version, save, asleep, restored, refused, again: prefab.save() };
  }, recorded);
  expect(recorded).toMatchObject({ version: 2, scatters: { Coins: [4, 9] } });
  expect(seen).toEqual({
    untouched: 1,
    save: recorded,
    asleep: [1, true],
    restored: [null, [1, 2, 3], 1],
    refused: expect.stringContaining('copy 5000 of "Coins"'),
    again: recorded,
  });
});

test(
  'the puzzle scatters once however often Run is pressed, and a click fells a copy',
  SLOW,
  async ({ page, demo }) => {
    const logic = workspace(
      [
        [
          ours('scatter', {
            ARCHETYPE: archetype('pickup.coin'),
            ON: object('Ground'),
            COUNT: 30,
            SCALE_FROM: 3,
            SCALE_TO: 3,
          }),
        ],
        [ours('whenClicked', { ARCHETYPE: archetype('pickup.coin'), DO: [ours('release', { OBJECT: self })] })],
      ],
      [ours('includeDecoders', { SIMPLIFIER: field('TRUE') })],
    );
    await demo({ scene: '/fixtures/yard.quick.gltf', logic });
    await page.click('#run');
    const [place, id] = await page.evaluate(async () => (await import('/support/meadow.js')).clickableCopy());
    await page.mouse.click(...(await screenOf(page, place)));
    expect(
      await page.evaluate(() => [prefab.scatters().length, Object.values(prefab.save().scatters), problems()]),
    ).toEqual([1, [[id]], []]);
  },
);

test('the forest is drawn in a few calls, and a click fells a tree', SLOW, async ({ page, server }, info) => {
  await page.goto(`${server.url}/examples/forest/?trees=3000`);
  await page.addScriptTag({ url: '/support/page.js', type: 'module' });
  const point = await page.evaluate(async () => {
    Object.assign(window, await ready, { prefab: v3d.prefab });
    const { left, top, width, height } = app.renderer.domElement.getBoundingClientRect();
    const points = Array.from({ length: 2500 }, (_, i) => ({
      clientX: Math.round(left + (width * (i % 50)) / 50) + 5,
      clientY: Math.round(top + height - (height * i) / 2600) - 5,
    }));
    return points.find((each) => prefab.pick(each)?.instanceId !== undefined);
  });
  await page.mouse.click(point.clientX, point.clientY);
  await expect(page.locator('#felled')).toHaveText('1');
  await expect(page.locator('#trees')).toHaveText(/^3,?000$/);
  await expect(page.locator('#calls')).toHaveText(/^[1-9]\d?$/);
  await page.screenshot({ path: info.outputPath('forest.png') });
  expect(await page.evaluate(() => problems())).toEqual([]);
});

test('the whole forest stays within two million triangles from its first frame on', SLOW, async ({ page, server }) => {
  await page.goto(`${server.url}/examples/forest/`);
  const { frames, problems } = await page.evaluate(async () => {
    const { app } = await ready;
    app.disableRendering();
    // The triangles are counted, and not drawn.
    app.renderer.getContext().drawElementsInstanced = () => {};
    const { render: counters } = app.renderer.info;
    const frames = Array.from({ length: 30 }, () => {
      const before = counters.triangles;
      app.render();
      return counters.triangles - before;
    });
    return { frames, problems: v3d.prefab.report().problems };
  });
  expect(problems).toEqual([]);
  expect(frames.filter((triangles) => triangles > 2e6 || triangles < 5e5)).toEqual([]);
});
