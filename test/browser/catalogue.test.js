/** Archetypes in files of their own. */
import { readFileSync } from 'node:fs';
import { archetype, ours, store, workspace } from '../../examples/blocks.js';
import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { PRODUCTS, registerProducts } from '../support/planner.js';
import { stored } from '../support/programs.js';
import { edited } from '../support/scenes.js';

const ROOM = '/examples/planner/room.glb';
const YARD = '/fixtures/yard.quick.gltf';
const TALL = readFileSync('examples/planner/products/tall.glb');

function filesFetchedBy(page) {
  const files = [];
  page.on('request', (request) => /products\//.test(request.url()) && files.push(request.url().replace(/.*\//, '')));
  return files;
}

for (const engine of ENGINES) {
  test(
    `a file is fetched once, only its template arrives, and its shaders are ready, on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page }) => {
      const files = filesFetchedBy(page);
      await open(ROOM, { engine });
      await page.evaluate(registerProducts, PRODUCTS);
      const seen = await page.evaluate(async () => {
        const empty = picture();
        const refusal = thrown(() => prefab.spawn('tall'));
        const percents = [];
        await Promise.all([
          prefab.load(['tall', 'doors'], { onProgress: (each) => percents.push(each) }),
          prefab.load('tall'),
        ]);
        await prefab.load('tall');
        const changedByLoad = differing(empty, picture());
        const colourPrograms = () =>
          app.renderer.info.programs.filter(({ cacheKey }) => !/^(depth|distance)/i.test(cacheKey)).length;
        const programs = colourPrograms();
        prefab.spawn('tall', { overrides: { finish: 'Walnut' } });
        prefab.spawn('doors', { position: [1, 0, 0] });
        const changedBySpawn = differing(empty, picture());
        const stage = [];
        app.scene.traverse(
          (each) => (each.isCamera || each.isLight || /Swatch/.test(each.name)) && stage.push(each.name),
        );
        return {
          refusal,
          percents,
          changedByLoad,
          changedBySpawn,
          newPrograms: colourPrograms() - programs,
          stage: stage.sort(),
          problems: problems(),
        };
      });
      expect(files.sort()).toEqual(['doors.glb', 'tall.glb']);
      expect(seen.refusal).toMatch(/"tall" is in the file .* await prefab.load/);
      expect(seen.percents).toEqual(seen.percents.toSorted((a, b) => a - b));
      expect(seen.percents.at(-1)).toBe(100);
      expect(seen.changedBySpawn).toBeGreaterThan(2000);
      expect(seen).toMatchObject({ changedByLoad: 0, stage: ['Camera', 'Sun'], problems: [] });
      expect(seen.newPrograms, 'at most the shadow pass of batches').toBeLessThanOrEqual(1);
    },
  );
}

test(
  'files share equal textures and materials, and an unload frees only what nothing else uses',
  SLOW,
  async ({ open, page }) => {
    await open(ROOM);
    await page.evaluate(registerProducts, PRODUCTS);
    const seen = await page.evaluate(async () => {
      const memory = () => (picture(), { ...app.renderer.info.memory });
      const atFirst = memory();
      await prefab.load(['tall', 'low']);
      const [tall, low] = ['tall', 'low'].map((name, i) => prefab.spawn(name, { position: [i, 0, 0] }));
      const isShared = prefab.part(tall, 'Top').material === prefab.part(low, 'Top').material;
      const withBoth = memory();
      tall.removeFromParent();
      await sleep(0);
      const alone = picture();
      prefab.unload('tall');
      await sleep(700);
      const changed = differing(alone, picture());
      prefab.unload('low');
      await sleep(700);
      const atLast = memory();
      await prefab.load('low');
      prefab.spawn('low', { position: [1, 0, 0] });
      return {
        isShared,
        newTextures: withBoth.textures - atFirst.textures,
        changed,
        atFirst,
        atLast,
        again: differing(alone, picture()),
      };
    });
    expect(seen).toMatchObject({ isShared: true, newTextures: 1, changed: 0, again: 0, atLast: seen.atFirst });
  },
);

test('a missing or damaged file is one problem, changes nothing, and can be tried again', async ({
  open,
  page,
  server,
}) => {
  server.serve('/damaged.glb', TALL.subarray(0, 5000));
  await open(YARD);
  const attempt = (name) =>
    page.evaluate(async (name) => {
      const objects = app.scene.children.length;
      const outcome = await prefab.load(name).then(
        () => 'loaded',
        (error) => error.code,
      );
      return {
        outcome,
        added: app.scene.children.length - objects,
        problems: problems()
          .filter(({ object }) => object.includes(name))
          .map(({ message }) => message),
      };
    }, name);
  await page.evaluate(() => ['missing', 'damaged'].forEach((name) => prefab.register(name, { file: `/${name}.glb` })));
  for (const name of ['missing', 'damaged']) {
    expect(await attempt(name)).toEqual({
      outcome: 'load-failed',
      added: 0,
      problems: [expect.stringContaining(`${name}.glb`)],
    });
    server.serve(`/${name}.glb`, TALL);
    expect(await attempt(name)).toEqual({ outcome: 'loaded', added: 1, problems: [] });
  }
});

test('a scene that is replaced during a load gets nothing of the file, and can ask again', async ({
  open,
  page,
  server,
}) => {
  let answer;
  server.serve('/slow.glb', (_, response) => (answer = () => response.end(TALL)));
  await open(YARD);
  await page.evaluate(async (url) => {
    prefab.register('tall', { file: '/slow.glb' });
    window.loaded = prefab.load('tall').catch((error) => error.message);
    app.unload();
    await load(url);
  }, YARD);
  answer();
  expect(await page.evaluate(() => loaded)).toMatch(/slow.glb.*scene was replaced/);
  expect(await page.evaluate(() => [prefab.isLoaded('tall'), problems().length])).toEqual([false, 1]);
  server.serve('/slow.glb', TALL);
  expect(await page.evaluate(() => prefab.load('tall').then(() => [prefab.isLoaded('tall'), problems()]))).toEqual([
    true,
    [],
  ]);
});

test('a marker fetches the file that it names, with its variant, in an app that draws only on demand', async ({
  open,
  page,
  server,
}) => {
  server.serve('/shop/products/tall.glb', TALL);
  const scene = JSON.parse(JSON.stringify(edited('yard')));
  const customProps = {
    archetype: 'tall',
    'prefab.file': 'products\\tall.glb',
    'a.finish': 'Sage',
    'prefab.version': 2,
  };
  scene.scenes[0].nodes.push(scene.nodes.push({ name: 'Spot', extras: { customProps } }) - 1);
  for (const buffer of scene.buffers) if (!/^(data:|\/)/.test(buffer.uri)) buffer.uri = `../fixtures/${buffer.uri}`;
  await open(server.serve('/shop/scene.gltf', scene));
  const seen = await page.evaluate(async () => {
    let drawnWithIt = 0;
    app.addEventListener('afterRender', () => (drawnWithIt += prefab.query({ archetype: 'tall' }).size));
    app.disableRendering();
    app.run();
    while (!drawnWithIt) await sleep(20);
    await sleep(300);
    const [tall] = prefab.query({ archetype: 'tall' });
    return {
      drawnWithIt,
      draws: app.enableRender,
      material: prefab.part(tall, 'Top').material.name,
      problems: problems(),
    };
  });
  expect(seen).toEqual({ drawnWithIt: 1, draws: false, material: 'Sage', problems: [] });
});

test(
  'a file without a template gives all its objects but cameras and lights, with their clips',
  SLOW,
  async ({ open, page }) => {
    await open(ROOM);
    const seen = await page.evaluate(async () => {
      prefab.register('street', { file: '/fixtures/street.quick.gltf' });
      prefab.register('walker', { file: '/examples/crowd/crowd.glb' });
      await prefab.load(['street', 'walker']);
      const kinds = new Set();
      prefab
        .spawn('street')
        .traverse((each) => kinds.add(each.isCamera || each.isLight ? 'stage' : each.isMesh ? 'mesh' : 'other'));
      prefab.releaseAll('street');
      const walker = prefab.spawn('walker');
      prefab.playAnimation(walker, 'Walk');
      const standing = picture();
      tick(0.3);
      return {
        kinds: [...kinds].sort(),
        moved: differing(standing, picture()) > 200,
        names: prefab.archetypeNames().sort(),
        problems: problems(),
      };
    });
    expect(seen).toEqual({
      kinds: ['mesh', 'other'],
      moved: true,
      names: ['poubelle.légère', 'street', 'walker'],
      problems: [],
    });
  },
);

test('the spawn and restore puzzles wait for their files, and then go on', SLOW, async ({ demo, page }) => {
  const saved = {
    format: 'verge3d-prefab',
    version: 1,
    entities: [
      {
        archetype: 'low',
        parent: {},
        position: [1, 0, 0],
        quaternion: [0, 0, 0, 1],
        scale: [1, 1, 1],
        visible: true,
        params: {},
        traits: {},
      },
    ],
  };
  const spawn = ours('spawnStatement', {
    ARCHETYPE: archetype('tall'),
    THEN: [store('spawned', ours('archetypeOf', { OBJECT: ours('thisEntity') }))],
  });
  const logic = [
    ours('registerFiles', { FILES: 'tall.glb, low.glb', FOLDER: '/examples/planner/products' }),
    ours('restore', {
      TEXT: JSON.stringify(saved),
      THEN: [store('restored', ours('count', { ARCHETYPE: archetype('low') })), spawn],
    }),
  ];
  await demo({ scene: YARD, logic: workspace(logic) });
  await expect.poll(() => stored(page)).toEqual({ restored: 1, spawned: 'tall' });
  expect(await page.evaluate(() => problems())).toEqual([]);
});

test('equal node materials of two files are one', SLOW, async ({ open, page }) => {
  await open(ROOM);
  const seen = await page.evaluate(async () => {
    for (const name of ['one', 'other']) prefab.register(name, { file: `/fixtures/materials.quick.gltf?${name}` });
    await prefab.load(['one', 'other']);
    const [first, second] = ['one', 'other'].map((name) => {
      const materials = new Set();
      prefab.spawn(name).traverse(({ material }) => material && materials.add(material));
      return [...materials];
    });
    return { count: first.length, own: second.filter((each) => !first.includes(each)).length };
  });
  expect(seen.count).toBeGreaterThan(4);
  expect(seen.own).toBe(0);
});
