import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { fixture, newScene, toGlb } from '../support/scenes.js';

const YARD = '/fixtures/yard.khronos.glb';

test('markers come before the load callback, and callbacks, progress and errors pass through', async ({
  page,
  open,
}) => {
  await open();
  const seen = await page.evaluate(async (url) => {
    window.app = newApp();
    const order = [];
    const progress = [];
    prefab.on('ready', () => order.push('ready'));
    const scene = await new Promise((resolve) =>
      app.loadScene(
        url,
        (root) => (order.push(`loaded ${pools()['enemy.grunt'].live}`), resolve(root)),
        (percent) => progress.push(percent),
      ),
    );
    const error = await append('/missing.glb').catch((caught) => caught);
    return {
      order,
      isScene: scene === app.scene,
      last: progress.at(-1),
      steps: progress.length > 2,
      status: error.response.status,
    };
  }, YARD);
  expect(seen).toEqual({ order: ['ready', 'loaded 3'], isScene: true, last: 100, steps: true, status: 404 });
});

test('installing after a load reads that scene, and installing twice is harmless', async ({ page, open }) => {
  await open(YARD, { install: false });
  await page.addScriptTag({ url: '/dist/verge3d-prefab.js' });
  await page.evaluate(() => (window.prefab = v3d.prefab) && 0);
  await page.addScriptTag({ url: '/dist/verge3d-prefab.js' });
  const seen = await page.evaluate(async () => {
    const { install } = await import('/dist/verge3d-prefab.module.js');
    light();
    prefab.scan();
    return {
      same: v3d.prefab === prefab && install(v3d) === prefab,
      pool: pools()['enemy.grunt'],
      instanced: prefab.report().instancing.instanced,
      differing: againstStock(),
    };
  });
  expect(seen).toEqual({
    same: true,
    pool: { live: 3, idle: 24, created: 27 },
    instanced: 92,
    differing: expect.any(Number),
  });
  expect(seen.differing).toBeLessThanOrEqual(50);
});

test('with autoScan off, nothing spawns until scan()', async ({ page, open }) => {
  await open();
  const counts = await page.evaluate(async (url) => {
    prefab.configure({ autoScan: false });
    await load(url);
    const before = prefab.query().size;
    prefab.scan();
    return [before, prefab.query().size];
  }, YARD);
  expect(counts).toEqual([0, 8]);
});

test('two apps on a page stay apart', async ({ page, open }) => {
  await open(YARD);
  const seen = await page.evaluate(async () => {
    const other = newApp();
    await load('/fixtures/street.khronos.glb', other);
    const heard = [];
    other.pool.on('spawn', (entity) => heard.push(prefab.archetypeOf(entity)));
    const grunt = prefab.of(app).spawn('enemy.grunt');
    const bin = prefab.spawn('poubelle.légère');
    const result = {
      heard,
      names: [app, other].map((each) => each.pool.archetypeNames().sort()),
      homes: [grunt.parent === app.scene, bin.parent === other.scene],
      foreign: other.pool.release(grunt),
      routed: prefab.release(grunt),
    };
    other.dispose();
    return { ...result, afterwards: prefab.app === app && pools()['enemy.grunt'].live };
  });
  expect(seen).toEqual({
    heard: ['poubelle.légère'],
    names: [['enemy.grunt', 'pickup.coin'], ['poubelle.légère']],
    homes: [true, true],
    foreign: false,
    routed: true,
    afterwards: 3,
  });
});

test('unloading an appended scene frees what came with it, but not what live entities use', async ({
  page,
  open,
  server,
}) => {
  const { document, primitive, mesh, node } = newScene();
  node('Boss', { prefab: 'enemy.boss', 'pool.size': 2, 'pool.prewarm': 1 }).setMesh(mesh('Boss', primitive()));
  node('Decor', { 't.decor': 1 }).setMesh(mesh('Decor', primitive()));
  node('Extra', { archetype: 'pickup.coin' });
  await open(YARD);
  const seen = await page.evaluate(
    async (url) => {
      light();
      const root = await append(url);
      const disposed = [];
      for (const name of ['Boss', 'Decor']) find(name).geometry.addEventListener('dispose', () => disposed.push(name));
      const state = () => ({
        boss: pools()['enemy.boss'],
        coins: pools()['pickup.coin'].live,
        decor: prefab.query({ with: ['decor'] }).size,
        disposed: [...new Set(disposed)],
      });
      const states = [state()];
      const [boss] = prefab.query({ archetype: 'enemy.boss' });
      app.unload(root);
      states.push(state());
      const pickable =
        (lookFrom([0, 30, 0.1], placeOf(boss)), app.render(), prefab.pick(screenOf(boss)).entity === boss);
      prefab.release(boss);
      await sleep(700);
      return { states: [...states, state()], pickable };
    },
    server.serve('/boss.glb', await toGlb(document)),
  );
  expect(seen).toEqual({
    pickable: true,
    states: [
      { boss: { live: 1, idle: 2, created: 3 }, coins: 6, decor: 1, disposed: [] },
      { boss: { live: 1, idle: 0, created: 3 }, coins: 5, decor: 0, disposed: ['Decor'] },
      { boss: undefined, coins: 5, decor: 0, disposed: ['Decor', 'Boss'] },
    ],
  });
});

test('30 rounds of load, spawn and unload leave the heap and the GPU counts flat', SLOW, async ({ page, open }) => {
  await open();
  const session = await page.context().newCDPSession(page);
  const rounds = (count) =>
    page.evaluate(
      async ([count, url]) => {
        for (let i = 0; i < count; i++) {
          await load(url);
          await append('/fixtures/swatch.png.glb');
          await append('/fixtures/tiles.gpuinst.glb');
          prefab.register('crate', {
            instanced: true,
            create: () => new v3d.Mesh(new v3d.BoxGeometry(), new v3d.MeshBasicMaterial()),
          });
          for (let n = 0; n < 50; n++) prefab.spawn(n % 5 ? 'enemy.grunt' : 'crate', { traits: { lifetime: 9 } });
          app.renderer.setSize(32, 32);
          tick();
          app.render();
          (window.scenes ??= []).push(new WeakRef(app.scene));
          app.unload();
        }
        await sleep(600);
        gc();
        return {
          ...app.renderer.info.memory,
          programs: app.renderer.info.programs.length,
          scenes: window.scenes.filter((each) => each.deref()).length,
        };
      },
      [count, YARD],
    );
  const heap = async () => (
    await session.send('HeapProfiler.collectGarbage'),
    (await session.send('Runtime.getHeapUsage')).usedSize
  );

  const [warm, before] = [await rounds(10), await heap()];
  const [later, after] = [await rounds(20), await heap()];
  expect(later).toEqual(warm);
  expect(later).toMatchObject({ geometries: 0, textures: 0 });
  expect(later.scenes).toBeLessThanOrEqual(1);
  // One leaked yard weighs about a megabyte.
  expect(after - before).toBeLessThan(1_500_000);
});

test('a lost and restored WebGL context draws the same picture', SLOW, async ({ page, open }) => {
  await open('/fixtures/materials.quick.gltf');
  const changed = await page.evaluate(async () => {
    const before = picture();
    const next = (type) =>
      new Promise((resolve) =>
        app.renderer.domElement.addEventListener(type, () => setTimeout(resolve), { once: true }),
      );
    const extension = app.renderer.getContext().getExtension('WEBGL_lose_context');
    extension.loseContext();
    await next('webglcontextlost');
    app.render();
    extension.restoreContext();
    await next('webglcontextrestored');
    return differing(before, picture());
  });
  expect(changed).toBeLessThanOrEqual(50);
});

for (const slow of ['first', 'second']) {
  test(`of two overlapping loads the second stays, when the ${slow} is the slow one`, async ({
    page,
    open,
    server,
  }) => {
    const files = { first: 'yard.khronos.glb', second: 'street.khronos.glb' };
    for (const [name, file] of Object.entries(files))
      server.serve(`/${name}.glb`, (_, response) =>
        setTimeout(() => response.end(fixture(file)), name === slow ? 1500 : 0),
      );
    await open();
    const seen = await page.evaluate(async () => {
      const results = await Promise.allSettled([load('/first.glb'), load('/second.glb')]);
      app.render();
      const { archetypes, pending, instancing } = prefab.report();
      return {
        results: results.map(({ reason }) => reason?.message ?? 'loaded'),
        archetypes,
        pending,
        instanced: instancing.instanced,
        actions: app.actions.length,
      };
    });
    expect(seen).toEqual({
      results: [slow === 'first' ? expect.stringContaining('a later loadScene finished first') : 'loaded', 'loaded'],
      archetypes: { 'poubelle.légère': { live: 3, idle: 0, created: 3 } },
      pending: [],
      instanced: 50,
      actions: 0,
    });
  });
}

for (const engine of ENGINES) {
  for (const build of ['script', 'module']) {
    test(
      `the ${build} build of Verge3D ${engine} spawns, instances and loads`,
      matrixUnless(engine === USUAL_ENGINE && build === 'script'),
      async ({ page, open }) => {
        await open('/fixtures/materials.quick.gltf', { engine, build });
        const seen = await page.evaluate(async () => {
          const shaded = [prefab.report().instancing.instanced, againstStock()];
          picture();
          find('objectCoords.0').position.y += 1;
          find('generated.0').rotation.x += 1;
          find('objectColor.0').objectColor.setRGB(1, 1, 1);
          find('plain.0').visible = false;
          const edited = againstStock();
          app.unload();
          await load('/fixtures/yard.draco.glb');
          prefab.release(prefab.spawn('enemy.grunt'));
          return {
            revision: (window.engine ?? v3d).REVISION,
            instanced: shaded[0],
            differing: Math.max(shaded[1], edited),
            pool: pools()['enemy.grunt'],
            problems: problems(),
          };
        });
        expect(seen).toMatchObject({
          revision: engine === 'other' ? expect.any(String) : engine,
          instanced: 42,
          pool: { live: 3, idle: 24, created: 27 },
          problems: [],
        });
        expect(seen.differing).toBeLessThanOrEqual(50);
      },
    );
  }
}
