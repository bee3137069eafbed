import { expect, SLOW, test } from '../support/fixtures.js';
import { edited, newScene, toGlb } from '../support/scenes.js';

for (const file of ['yard.gltf', 'yard.gltf.xz', 'yard.khronos.glb']) {
  test(`the markers of ${file} spawn what the artist placed`, async ({ page, open }) => {
    await open(`/fixtures/${file}`);
    const seen = await page.evaluate(() => ({
      report: prefab.report(),
      grunts: [...prefab.query({ archetype: 'enemy.grunt' })].map((grunt) => ({
        at: placeOf(grunt),
        turn: Math.round((grunt.rotation.y * 180) / Math.PI),
        size: round(grunt.getWorldScale(new v3d.Vector3()).x),
        params: prefab.params(grunt),
        traits: grunt.userData.__traits,
        mortal: prefab.hasTrait(grunt, 'mortal'),
      })),
      coins: [...prefab.query({ archetype: 'pickup.coin' })].map((coin) => prefab.params(coin).value),
    }));
    expect(seen.grunts).toMatchObject([
      {
        at: [-4, 0.5, 6],
        params: { health: { max: 150 }, move: { speed: 3.5 } },
        traits: { enemy: 1, shoots: true },
        mortal: true,
      },
      {
        at: [0, 0.5, 6],
        turn: 90,
        params: { health: { max: 100 }, home: { x: 1, y: 2, z: 3 }, tint: [1, 0.5, 0.25] },
        traits: { team: 'blue' },
        mortal: true,
      },
      { at: [4, 1, 4], size: 2, traits: { level: 3 }, mortal: false },
    ]);
    expect(seen.coins).toEqual([10, 20, 30, 40, 50]);
    expect(seen.report).toMatchObject({
      archetypes: { 'enemy.grunt': { live: 3, idle: 24, created: 27 }, 'pickup.coin': { live: 5, idle: 0 } },
      pending: ['Spawn.Boss'],
      instancing: { batches: 3, instanced: 92 },
      problems: [],
    });
    expect(seen.report.instancing.skipped.map(({ object }) => object).sort()).toEqual(['LoneStatue', 'RockCollider']);
  });
}

for (const file of ['street.gltf', 'street.khronos.glb']) {
  test(`${file} gives three visible bins, two of them full, and 50 instanced meshes`, async ({ page, open }) => {
    await open(`/fixtures/${file}`);
    const seen = await page.evaluate(() => ({
      visible: [...prefab.query({ archetype: 'poubelle.légère' })].map((bin) => bin.visible),
      full: prefab.query({ with: ['full'] }).size,
      ...prefab.report(),
    }));
    expect(seen).toMatchObject({
      visible: [true, true, true],
      full: 2,
      instancing: { instanced: 50, skipped: [] },
      problems: [],
    });
  });
}

test(
  'templates and markers are neither drawn nor picked, even after a "show" of everything',
  SLOW,
  async ({ page, open }) => {
    await open('/fixtures/yard.quick.gltf');
    const seen = await page.evaluate(() => {
      const before = picture();
      app.scene.traverse((object) => (object.visible = true));
      const magenta = countPixels(picture(), (r, g, b) => r > g + 60 && b > g + 60);
      const picked = ['Grunt', 'Coin', 'Spawn.C'].map((name) => prefab.pick(screenOf(find(name)))?.object.name);
      return { changed: differing(before, picture()), magenta, picked };
    });
    expect(seen).toMatchObject({ changed: 0, magenta: 0 });
    for (const name of seen.picked) expect(['Grunt', 'Gun', 'Coin', 'Spawn.C']).not.toContain(name);
  },
);

test('a marker waits for its archetype, and code adds behaviour to what markers have spawned', async ({
  page,
  open,
}) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    prefab.register('enemy.boss', { defaults: { health: { max: 1, regen: 2 } }, create: () => new v3d.Group() });
    const obtained = [];
    prefab.register('enemy.grunt', {
      defaults: { health: { max: 7, armour: 5 } },
      traits: { armed: true },
      onObtain: (_, params) => obtained.push(params.health),
    });
    const [boss] = prefab.query({ archetype: 'enemy.boss' });
    const fresh = prefab.spawn('enemy.grunt');
    return {
      boss: prefab.params(boss),
      at: [placeOf(boss), placeOf(find('Spawn.Boss'))],
      pending: prefab.report().pending,
      obtained,
      armed: prefab.query({ with: ['armed'] }).size,
      parts: fresh.children.length,
    };
  });
  expect(seen).toMatchObject({ boss: { health: { max: 900, regen: 2 } }, pending: [], armed: 4, parts: 3 });
  expect(seen.at[0]).toEqual(seen.at[1]);
  expect(seen.obtained).toEqual([150, 100, 100, 100].map((max) => ({ max, armour: 5 })));
});

test('text from 3ds Max takes the type of the default, and a bad marker stops no other', async ({
  page,
  open,
  server,
}) => {
  const scene = edited('yard', ({ add }) => {
    const marker = (name, props) => add({ name, props: { ' ArcheType ': ' safe ', ...props } });
    marker('Good', {
      'a.code': '007',
      'a.weight': '3,5',
      'a.locked': 'TRUE',
      'a.home.y': '2',
      'a.extra': '1.5',
      'T.heavy': '',
      'Pool.Size': '3',
      'pool.prewarm': '',
    });
    marker('Ambiguous', { 'a.weight': '1,000' });
    marker('Polluting', { 'a.__proto__.polluted': 1, 't.constructor': 1, 'a.constructor.prototype.polluted': 1 });
    marker('Greedy', { 'pool.size': 1e9, 'pool.prewarm': 1 });
    marker('Conflicting', { 'a.shield': 1, 'a.shield.max': 2 });
    add({ name: 'Typo', props: { archetype: 'enemy.grnut' } });
    add({ name: 'KeyTypo', props: { archtype: 'safe' } });
    add({ name: 'Twin', mesh: 0, props: { prefab: 'pickup.coin' } });
  });
  await open();
  const seen = await page.evaluate(
    async (url) => {
      prefab.register('safe', {
        defaults: { code: '000', weight: 1, locked: false, home: new v3d.Vector3(9, 9, 9) },
        create: () => new v3d.Group(),
        onObtain() {},
      });
      await load(url);
      const safes = Object.fromEntries(
        [...prefab.query({ archetype: 'safe' })].map((safe) => [prefab.markerOf(safe).name, safe]),
      );
      const { home, ...good } = prefab.params(safes.Good);
      return {
        good,
        home: home.isVector3 && home.toArray(),
        heavy: prefab.hasTrait(safes.Good, 'heavy'),
        weight: prefab.params(safes.Ambiguous).weight,
        pool: pools().safe,
        polluted: {}.polluted,
        problems: problems(),
      };
    },
    server.serve('/fixtures/typed.gltf', scene),
  );

  expect(seen).toMatchObject({
    good: { code: '007', weight: 3.5, locked: true, extra: 1.5 },
    home: [9, 2, 9],
    heavy: true,
    weight: 1,
    pool: { live: 5, idle: 3 },
    polluted: undefined,
  });
  const about = (object) =>
    seen.problems
      .filter((problem) => problem.object === object)
      .map(({ code, message }) => `${code}: ${message}`)
      .join('\n');
  expect(about('Ambiguous')).toMatch(/^bad-value: weight is "1,000".*without a comma/);
  expect(about('Polluting')).toMatch(/^bad-key: .*__proto__/);
  expect(about('Greedy')).toMatch(/^limit: pool.size is 1000000000; the limit is 50000/);
  expect(about('Conflicting')).toMatch(/^key-conflict: a.shield stands beside a.shield.max/);
  expect(about('Typo')).toMatch(/^unknown-archetype: .*Did you mean "enemy.grunt"/);
  expect(about('KeyTypo')).toMatch(/^unknown-key: .*Did you mean "archetype"/);
  expect(about('Twin')).toMatch(/^duplicate-template: It and "Coin"/);
  expect(about('Good')).toBe('');
});

test('an export without custom properties says which option to tick, once the app looks for an archetype', async ({
  page,
  open,
  server,
}) => {
  await open(
    server.serve(
      '/fixtures/bare.gltf',
      edited('yard', ({ json }) => json.nodes.forEach((node) => delete node.extras)),
    ),
  );
  await page.evaluate(() => prefab.instance(app.scene.children));
  expect(await page.evaluate(() => problems())).toEqual([]);
  await page.evaluate(() => thrown(() => prefab.spawn('enemy.grunt')));
  expect(await page.evaluate(() => problems())).toMatchObject([
    { code: 'no-custom-props', message: expect.stringContaining('tick "Export Custom Props"') },
  ]);
});

test('a marker inside a template spawns and is released with each copy, and a cycle names its chain', async ({
  page,
  open,
  server,
}) => {
  const { document, primitive, mesh, node } = newScene();
  const cube = mesh('Cube', primitive());
  const cart = node('Cart', { prefab: 'cart' }).setMesh(cube);
  node('Seat', { archetype: 'rider' }, cart).setTranslation([0, 2, 0]);
  node('Cargo', { archetype: 'cargo' }, cart);
  node('Wheel', { 't.spins': 1 }, cart);
  node('Rider', { prefab: 'rider' }).setMesh(cube);
  node('InHen', { archetype: 'egg' }, node('Hen', { prefab: 'hen' }));
  node('InEgg', { archetype: 'hen' }, node('Egg', { prefab: 'egg' }));
  node('Door', { 't.openable': 1 });
  await open(server.serve('/nested.glb', await toGlb(document)));

  const seen = await page.evaluate(() => {
    const count = () => [pools().rider.live, prefab.report().pending.length, prefab.query({ with: ['spins'] }).size];
    const counts = [count()];
    const carts = [5, -5].map((x) => prefab.spawn('cart', { position: [x, 0, 0] }));
    const riders = [...prefab.query({ archetype: 'rider' })];
    const at = riders.map(placeOf);
    counts.push(count());
    app.scene.add(riders[0]);
    prefab.release(carts[0]);
    counts.push(count());
    prefab.register('cargo', { create: () => new v3d.Group() });
    prefab.spawn('hen');
    return {
      at,
      counts,
      cargo: pools().cargo.live,
      birds: [pools().hen.live, pools().egg.live],
      doors: [...prefab.query({ with: ['openable'] })].map(({ name }) => name),
      problems: problems(),
    };
  });
  expect(seen).toMatchObject({
    at: [
      [5, 2, 0],
      [-5, 2, 0],
    ],
    counts: [
      [0, 0, 0],
      [2, 2, 2],
      [1, 1, 1],
    ],
    cargo: 1,
    birds: [1, 1],
    doors: ['Door'],
  });
  expect(seen.problems).toMatchObject([{ code: 'prefab-cycle', message: expect.stringContaining('hen → egg → hen') }]);
});

test("an entity's world matrix is the marker's times the template's rotation and scale", async ({
  page,
  open,
  server,
}) => {
  const { document, primitive, mesh, node, animate } = newScene();
  const turn = (degrees, axis) =>
    [0, 1, 2]
      .map((i) => (i === axis ? Math.sin((degrees * Math.PI) / 360) : 0))
      .concat(Math.cos((degrees * Math.PI) / 360));
  const shelf = node('Shelf').setRotation(turn(30, 0)).setScale([2, 2, 2]).setTranslation([7, 7, 7]);
  node('Template', { prefab: 'thing' }, shelf)
    .setMesh(mesh('Cube', primitive()))
    .setRotation(turn(40, 1))
    .setScale([1, 2, 3])
    .setTranslation([1, 1, 1]);
  node('Marker', { archetype: 'thing' }, node('Table').setRotation(turn(50, 2)).setTranslation([0, 3, 0]))
    .setRotation(turn(20, 1))
    .setScale([3, 3, 3])
    .setTranslation([1, 0, 0]);
  animate('Bob', node('Buoy', { prefab: 'buoy' }).setTranslation([9, 9, 9]), 'translation', [9, 9, 9, 9, 11, 9]);
  await open(server.serve('/turned.glb', await toGlb(document)));

  const seen = await page.evaluate(() => {
    const [thing] = prefab.query({ archetype: 'thing' });
    const wanted = find('Marker')
      .matrixWorld.clone()
      .multiply(find('Template').matrixWorld.clone().setPosition(0, 0, 0));
    const buoy = prefab.spawn('buoy', { position: [1, 0, 0] });
    tick(0.5);
    return {
      got: thing.matrixWorld.elements.map(round),
      wanted: wanted.elements.map(round),
      buoy: placeOf(buoy.getObjectByName('Buoy')),
    };
  });
  expect(seen.got).toEqual(seen.wanted);
  // An animation of the template itself plays around the copy's own place.
  expect(seen.buoy).toEqual([1, 1, 0]);
});
