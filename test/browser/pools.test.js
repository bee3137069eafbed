import fc from 'fast-check';
import { expect, test } from '../support/fixtures.js';
import { toGlb, wormScene } from '../support/scenes.js';

const YARD = '/fixtures/yard.khronos.glb';

test('spawning reuses released entities, which share geometry and get fresh names', async ({ page, open }) => {
  await open(YARD);
  const seen = await page.evaluate(() => {
    const events = [];
    const off = prefab.on('spawn', (entity) => events.push(['spawn', placeOf(entity)]));
    prefab.on('release', (entity) => events.push(['release', prefab.params(entity).health.max]));
    const first = prefab.spawn('enemy.grunt', {
      position: [1, 2, 3],
      overrides: { 'health.max': '5' },
      traits: { burning: true },
    });
    const { name } = first;
    const results = [
      prefab.release(first),
      prefab.release(first),
      prefab.release(find('Ground')),
      prefab.release(null),
    ];
    off();
    const second = prefab.obtain('enemy.grunt');
    const [mesh, original] = [second, find('Grunt')].map((root) =>
      root.children.find((child) => child.isMaterialGeneratedMesh),
    );
    return {
      events,
      results,
      reused: first === second,
      renamed: second.name !== name && find(name) === undefined,
      parent: second.parent,
      at: placeOf(second),
      params: prefab.params(second).health,
      burning: prefab.hasTrait(second, 'burning'),
      shared: mesh.geometry === original.geometry && mesh.material === original.material,
      gun: second.getObjectByName('Gun').name,
      pool: app.pool.report().archetypes['enemy.grunt'],
    };
  });
  expect(seen).toEqual({
    events: [
      ['spawn', [1, 2, 3]],
      ['release', 5],
    ],
    results: [true, false, false, false],
    reused: true,
    renamed: true,
    parent: null,
    at: [0, 0, 0],
    params: { max: 100 },
    burning: false,
    shared: true,
    gun: expect.stringMatching(/^Gun#\d+$/),
    pool: { live: 4, idle: 23, created: 27 },
  });
});

test('a full pool refuses, or recycles its oldest entity', async ({ page, open }) => {
  await open(YARD);
  const seen = await page.evaluate(() =>
    ['refuse', 'recycle-oldest'].map((whenFull) => {
      prefab.register(whenFull, { create: () => new v3d.Group(), onObtain() {}, pool: { size: 5, max: 2, whenFull } });
      const idle = pools()[whenFull].idle;
      const got = [1, 2, 3].map((n) => prefab.spawn(whenFull, { overrides: { n } }) !== null);
      return {
        idle,
        got,
        live: [...prefab.query({ archetype: whenFull })].map((entity) => prefab.params(entity).n),
        created: pools()[whenFull].created,
      };
    }),
  );
  expect(seen).toEqual([
    { idle: 2, got: [true, true, false], live: [1, 2], created: 2 },
    { idle: 2, got: [true, true, true], live: [2, 3], created: 2 },
  ]);
});

test('an object from create() is never handed back for other parameters, and the pool stays bounded', async ({
  page,
  open,
}) => {
  await open(YARD);
  const seen = await page.evaluate(() => {
    prefab.register('bar', {
      defaults: { length: 1 },
      create: (_, { length }) => Object.assign(new v3d.Group(), { builtFor: length }),
    });
    const cycle = (length) => {
      const bar = prefab.spawn('bar', { overrides: { length } });
      prefab.release(bar);
      return bar.builtFor;
    };
    const built = [1, 2, 1, 2].map(cycle);
    const { created } = pools().bar;
    for (let length = 3; length < 500; length++) cycle(length);
    return { built, created, idle: pools().bar.idle };
  });
  expect(seen).toMatchObject({ built: [1, 2, 1, 2], created: 2 });
  expect(seen.idle).toBeLessThan(40);
});

test('faults in callbacks and removal by others leave the pool consistent', async ({ page, open }) => {
  await open(YARD);
  const seen = await page.evaluate(async () => {
    const create = () => new v3d.Group();
    prefab.register('broken', { create: () => JSON.parse('{') });
    prefab.register('shy', {
      create,
      onObtain: (entity) => prefab.release(entity),
      onRelease: (entity) => prefab.release(entity),
    });
    prefab.register('loud', { create, onObtain: () => JSON.parse('{'), onRelease: () => JSON.parse('{') });
    prefab.register('rabbit', { create, onObtain: () => prefab.spawn('rabbit') });
    const broken = thrown(() => prefab.spawn('broken'));
    const shy = prefab.spawn('shy');
    for (let i = 0; i < 3; i++) prefab.release(prefab.spawn('loud'));
    prefab.spawn('rabbit');

    const [removed, moved, holder, held] = prefab.query({ archetype: 'pickup.coin' });
    removed.parent.remove(removed);
    find('Ground').add(moved);
    holder.add(held);
    prefab.release(holder);
    await sleep(0);
    return {
      broken,
      shy,
      pools: pools(),
      moved: prefab.archetypeOf(moved),
      problems: problems().map(({ code, object }) => `${code} ${object}`),
    };
  });
  expect(seen.broken).toMatch(/JSON/);
  expect(seen).toMatchObject({
    shy: null,
    moved: 'pickup.coin',
    problems: ['callback-error loud', 'callback-error loud', 'limit rabbit'],
  });
  expect(seen.pools).toMatchObject({
    broken: { live: 0, idle: 0, created: 0 },
    shy: { live: 0, idle: 1, created: 1 },
    loud: { live: 0, idle: 1, created: 1 },
    rabbit: { live: 32 },
    'pickup.coin': { live: 2, idle: 3, created: 5 },
  });
});

test('misuse from a script names the cause and the fix, and changes nothing', async ({ page, open }) => {
  await open();
  expect(await page.evaluate(() => thrown(() => prefab.spawn('x')))).toMatch(
    /needs an app with a scene.*load callback/,
  );
  await page.evaluate((url) => load(url).then(() => {}), YARD);
  const seen = await page.evaluate(() => {
    const before = JSON.stringify(pools());
    const messages = [
      () => prefab.spawn('enemy.grnt'),
      () => prefab.spawn('enemy.grunt', { postion: [0, 0, 0] }),
      () => prefab.spawn('enemy.grunt', { position: [0, NaN, 0] }),
      () => prefab.spawn('enemy.grunt', { overrides: { health: 5 } }),
      () => prefab.spawn('enemy.grunt', { overrides: JSON.parse('{"__proto__":{"polluted":1}}') }),
      () => prefab.prewarm('enemy.grunt', 1e9),
      () => prefab.params(find('Ground')),
      () => prefab.on('spawned', () => {}),
      () => prefab.configure({ instancing: true }),
      () => (prefab.register('lost', { template: 'Nowhere' }), prefab.spawn('lost')),
    ].map(thrown);
    return { messages, unchanged: before === JSON.stringify(pools()), polluted: {}.polluted };
  });
  expect(seen).toEqual({
    unchanged: true,
    polluted: undefined,
    messages: [
      /Did you mean "enemy.grunt"/,
      /Did you mean "position"/,
      /3 finite numbers/,
      /Set health.max instead/,
      /"__proto__" cannot be used/,
      /limit is 50000/,
      /"Ground" was not spawned/,
      /Did you mean "spawn"/,
      /"tagged", "auto" or "off"/,
      /template "Nowhere" of "lost" is not in the scene/,
    ].map((pattern) => expect.stringMatching(pattern)),
  });
});

test('each copy of a skinned template has its own skeleton and animation', async ({ page, open, server }) => {
  await open(server.serve('/worm.glb', await toGlb(wormScene())));
  const seen = await page.evaluate(() => {
    light();
    lookFrom([0, 1, 9], [0, 1, 0]);
    const worms = [...prefab.query({ archetype: 'worm' })];
    const straight = picture();
    prefab.stopAnimation(worms[0]);
    tick(0.9);
    const bent = picture();
    const changed = (side) =>
      countPixels(bent, (r, g, b, i) => Math.sign(((i / 4) % 640) - 320) === side && r !== straight[i]);
    const skeletons = worms.map((worm) => worm.getObjectByName('Skin').skeleton);
    return {
      total: differing(straight, bent),
      left: changed(-1),
      own: skeletons.map(({ bones }, i) => prefab.entityOf(bones[1]) === worms[i]),
      clips: Object.keys(prefab.animations(worms[0])),
      problems: problems(),
    };
  });
  expect(seen).toMatchObject({ left: 0, own: [true, true], clips: ['Bend'], problems: [] });
  expect(seen.total).toBeGreaterThan(300);
});

const EDITS =
  'move turn order stretch freeze hide layers shadow material geometry colour morph attach detach swap data param trait group constrain animate tick draw'.split(
    ' ',
  );

for (const [name, instanced] of [
  ['enemy.grunt', false],
  ['enemy.grunt', true],
  ['worm', false],
]) {
  test(`a recycled ${instanced ? 'instanced ' : ''}${name} equals a new one, whatever was done to it`, async ({
    page,
    open,
    server,
  }) => {
    await open(name === 'worm' ? server.serve('/worm.glb', await toGlb(wormScene())) : YARD);
    await page.evaluate(
      ([name, instanced]) => {
        prefab.register(name, { instanced, defaults: { list: [1, 2] } });
        app.renderer.setSize(32, 32);
        const partsOf = (entity) => entity.getObjectsByProperty?.('isObject3D', true);
        const describe = (entity) =>
          JSON.stringify([
            partsOf(entity).map((part) => [
            part.name.replace(/#\d+/, ''), part.children.length, part.position, part.quaternion.toArray(), part.rotation.order, part.scale, part.matrixWorld.elements,
            part.matrixAutoUpdate, part.visible, part.layers.mask, part.castShadow, part.material?.uuid, part.geometry?.uuid, part.objectColor,
            part.morphTargetInfluences, part.userData, part.groupNames, part.constraints.length,
          ]), // prettier-ignore
            prefab.params(entity),
            Object.values(prefab.animations(entity)).map((action) => [
              action.time,
              action.timeScale,
              action.loop,
              action.isRunning(),
            ]),
          ]);
        const edits = {
          move: (part, n) => part.position.set(n, 1, 2),
          turn: (part, n) => part.rotateX(n + 1),
          order: (part) => (part.rotation.order = 'ZYX'),
          stretch: (part, n) => part.scale.set(-1, n + 1, 1),
          freeze: (part) => (part.matrixAutoUpdate = false),
          hide: (part) => (part.visible = false),
          layers: (part) => part.layers.set(2),
          shadow: (part) => (part.castShadow = true),
          material: (part) => part.isMesh && (part.material = new v3d.MeshBasicMaterial()),
          geometry: (part) => part.isMesh && !part.skeleton && (part.geometry = new v3d.BoxGeometry()),
          colour: (part) => part.objectColor.setRGB(1, 0, 0),
          morph: (part) => part.morphTargetInfluences?.fill(1),
          attach: (part) => part.add(new v3d.Group()),
          detach: (part, _, entity) => part !== entity && app.scene.add(part),
          swap: (part, _, entity) => part !== entity && entity.add(part),
          data: (part) => (part.userData.note = 1),
          param: (_, n, entity) => prefab.params(entity).list.push(n),
          trait: (part, n) => prefab.addTrait(part, 'mark', n),
          group: (part) => part.groupNames.push('extra'),
          constrain: (part) => part.constraints.push(new v3d.LimitLocationConstraint()),
          animate: (_, n, entity) => prefab.playAnimation(entity, undefined, { loop: false, speed: n }),
          tick: () => tick(0.3),
          draw: () => app.render(),
        };
        const fresh = describe(prefab.spawn(name));
        window.play = (steps) => {
          const live = [];
          const differences = [];
          const spawn = () => {
            live.push(prefab.spawn(name));
            if (describe(live.at(-1)) !== fresh) differences.push(describe(live.at(-1)), fresh);
          };
          for (const [step, a, b] of steps) {
            if (step === 'spawn' || !live.length) spawn();
            else if (step === 'release') prefab.release(live.splice(a % live.length, 1)[0]);
            else {
              const entity = live[a % live.length];
              const parts = partsOf(entity);
              edits[step](parts[b % parts.length], b, entity);
            }
          }
          // Every entity of this round comes back once.
          const count = live.length;
          for (const entity of live.splice(0)) prefab.release(entity);
          while (live.length < count) spawn();
          for (const entity of live) prefab.release(entity);
          const { live: left, idle, created } = pools()[name];
          return left + idle === created ? differences.slice(0, 2) : ['The pool has lost an entity.'];
        };
      },
      [name, instanced],
    );

    const step = fc.tuple(
      fc.oneof({ weight: 3, arbitrary: fc.constantFrom(...EDITS) }, fc.constantFrom('spawn', 'release')),
      fc.nat(5),
      fc.nat(5),
    );
    const property = fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) =>
      expect(await page.evaluate((all) => window.play(all), steps)).toEqual([]),
    );
    await fc.assert(property, { seed: 20261220, numRuns: 100, endOnFailure: true });
  });
}

test('no kind of edit to userData reaches the next life, and edited data is left to its holder', async ({
  page,
  open,
}) => {
  await open(YARD);
  const seen = await page.evaluate(() => {
    const pristine = () => ({ label: 'box', props: { inner: {} } });
    const create = () => Object.assign(new v3d.Group(), { userData: pristine() });
    prefab.register('box', { create, traits: { solid: true } });
    const shared = {};
    const edits = {
      nothing() {},
      value: (data) => (data.label = 'crate'),
      added: (data) => (data.hits = undefined),
      deleted: (data) => delete data.label,
      nested: (data) => (data.props.inner.hits = 1),
      symbol: (data) => (data[Symbol('mark')] = 1),
      hidden: (data) => Object.defineProperty(data.props, 'mark', { value: 1 }),
      frozen: (data) => Object.freeze(data.props),
      equalInner: (data) => (data.props.inner = shared),
      equalWhole: (_, box) => (box.userData = { ...pristine(), props: { inner: shared } }),
      trait: (_, box) => prefab.addTrait(box, 'burning', 2),
    };
    const describe = (value) =>
      typeof value === 'object'
        ? [value === shared, Object.isExtensible(value), Reflect.ownKeys(value).map((key) => [String(key), describe(value[key])])]
        : value; // prettier-ignore

    let box = prefab.spawn('box');
    const fresh = JSON.stringify(describe(box.userData));
    const leaked = Object.keys(edits).filter((name) => {
      edits[name](box.userData, box);
      prefab.release(box);
      box = prefab.spawn('box');
      return JSON.stringify(describe(box.userData)) !== fresh;
    });
    const held = Object.assign(box.userData, { score: 7 });
    prefab.release(box);
    prefab.release(prefab.spawn('box'));
    return { leaked, score: held.score, idle: JSON.stringify(box.userData), created: pools().box.created };
  });
  expect(seen).toEqual({ leaked: [], score: 7, idle: '{"label":"box","props":{"inner":{}}}', created: 1 });
});

test('an entity from create() whose userData is no object gets an empty one', async ({ page, open }) => {
  await open(YARD);
  const seen = await page.evaluate(() =>
    [null, undefined, 'text', 7].map((userData, i) => {
      const make = () => Object.assign(new v3d.Group(), { userData });
      prefab.register(`bare${i}`, { create: () => make().add(make()), instanced: true });
      prefab.release(prefab.spawn(`bare${i}`));
      const entity = prefab.spawn(`bare${i}`);
      app.render();
      return [entity.userData, entity.children[0].userData];
    }),
  );
  expect(seen).toEqual(Array(4).fill([{ __traits: {} }, {}]));
});

test('thousands of entities released oldest first come back new', async ({ page, open }) => {
  await open(YARD);
  const seen = await page.evaluate(() =>
    [false, true].map((instanced) => {
      prefab.register('enemy.grunt', { instanced });
      const spawnAll = () => Array.from({ length: 2200 }, () => prefab.spawn('enemy.grunt'));
      const first = spawnAll();
      for (const grunt of first) Object.assign(grunt, { userData: null }).scale.x = 9;
      const released = first.filter((grunt) => prefab.release(grunt)).length;
      const second = spawnAll();
      const fresh = second.filter((grunt) => grunt.scale.x !== 9 && grunt.userData.name === 'Grunt').length;
      for (const grunt of second) prefab.release(grunt);
      return [released, fresh];
    }),
  );
  expect(seen.flat()).toEqual([2200, 2200, 2200, 2200]);
});
