import { expect, test } from '../support/fixtures.js';
import { edited } from '../support/scenes.js';

const YARD = '/fixtures/yard.khronos.glb';

test('destroy() runs once on removal, replacement, release and unload, dependants first', async ({ page, open }) => {
  await open(YARD);
  const seen = await page.evaluate(() => {
    let log = [];
    const take = () => log.splice(0).join(' ');
    const create = (name) => () => ({ destroy: () => log.push(name) });
    prefab.defineTrait('health', { create: create('health') });
    prefab.defineTrait('burn', { requires: ['health'], create: create('burn') });
    prefab.defineTrait('smoke', { requires: ['burn'], create: create('smoke') });
    const spawn = () => prefab.spawn('enemy.grunt', { traits: { smoke: true, burn: true, health: true } });
    const grunt = spawn();
    const mirrored = { ...grunt.userData.__traits };
    const steps = {};
    prefab.addTrait(grunt, 'smoke', { destroy: () => log.push('instance') });
    steps.replace = take();
    prefab.removeTrait(grunt, 'health');
    steps.remove = take();
    const missing = [
      thrown(() => prefab.addTrait(grunt, 'burn')),
      thrown(() => prefab.spawn('enemy.grunt', { traits: { burn: true } })),
    ];
    prefab.release(spawn());
    steps.release = take();
    spawn();
    prefab.addTrait(find('Ground'), 'health');
    app.unload();
    steps.unload = take();
    return { steps, mirrored, missing };
  });
  expect(seen.steps).toEqual({
    replace: 'smoke',
    remove: 'instance burn health',
    release: 'smoke burn health',
    unload: 'smoke burn health health',
  });
  expect(seen.mirrored).toEqual({ enemy: 1 });
  expect(seen.missing).toEqual(Array(2).fill(expect.stringContaining('"burn" requires "health". Add "health" first')));
});

test('authored traits become instances, also when they are defined after the load', async ({ page, open, server }) => {
  const scene = edited('yard', ({ props, node }) => {
    Object.assign(props('Spawn.A'), { 't.inventory.capacity': '2', 't.burn.rate': '1,5', 't.lifetime': 1 });
    node('Ground').extras = { customProps: { 't.floor': 1 } };
  });
  await open(server.serve('/fixtures/traits.gltf', scene));
  const seen = await page.evaluate(() => {
    const [grunt] = prefab.query({ with: ['inventory'] });
    const plain = structuredClone(prefab.getTrait(grunt, 'burn'));
    prefab.defineTrait('burn', {
      defaults: { rate: 1, damage: 0 },
      create: (entity, { rate }) => ({ update: (dt) => (prefab.params(entity).health.max -= rate * dt) }),
    });
    const bag = prefab.getTrait(grunt, 'inventory');
    const items = {
      added: ['key', 'map', 'gem'].map((item) => bag.add(item)),
      removed: ['key', 'gem'].map((item) => bag.remove(item)),
      list: bag.list(),
    };
    tick(0.5);
    const health = prefab.params(grunt).health.max;
    tick(0.6);
    const ground = find('Ground');
    const floors = () => prefab.query({ with: ['floor'] }).size;
    return {
      plain,
      items,
      health,
      alive: prefab.archetypeOf(grunt),
      floors: [floors(), (ground.removeFromParent(), floors()), (app.scene.add(ground), floors())],
    };
  });
  expect(seen).toEqual({
    plain: { rate: 1.5 },
    items: { added: [true, true, false], removed: [true, false], list: ['map'] },
    health: 149.25,
    alive: undefined,
    floors: [1, 0, 1],
  });
});

test('a walk survives spawning, releasing and changing traits, and visits nothing twice', async ({ page, open }) => {
  await open(YARD);
  const seen = await page.evaluate(() => {
    const coins = [...prefab.query({ archetype: 'pickup.coin' })];
    const events = [];
    for (const type of ['traitAdded', 'traitRemoved'])
      prefab.on(type, (object, name) => object === coins[0] && events.push(`${type} ${name}`));
    const visited = [];
    for (const coin of prefab.query({ archetype: 'pickup.coin', without: ['taken'] })) {
      visited.push(prefab.params(coin).value);
      if (coin !== coins[0]) continue;
      prefab.addTrait(coin, 'taken');
      prefab.addTrait(coin, 'taken', 2);
      prefab.removeTrait(coin, 'taken');
      prefab.release(coins[1]);
      prefab.spawn('pickup.coin', { overrides: { value: 99 } });
      prefab.addTrait(coins[2], 'taken');
    }
    return { visited, events, size: prefab.query({ archetype: 'pickup.coin', without: ['taken'] }).size };
  });
  expect(seen).toEqual({ visited: [10, 40, 50], events: ['traitAdded taken', 'traitRemoved taken'], size: 4 });
});

test('a system that throws is reported once, the others go on, and all stop while the app is paused', async ({
  page,
  open,
}) => {
  await open();
  await page.evaluate(async (url) => {
    window.runs = 0;
    prefab.system({ with: ['enemy'] }, (entity) => JSON.parse(entity.name));
    window.stop = prefab.system({ with: ['mortal'] }, () => window.runs++);
    await load(url);
    app.run();
  }, YARD);
  const advances = () =>
    page.evaluate(async () => {
      const before = window.runs;
      for (let i = 0; i < 4; i++) await new Promise(requestAnimationFrame);
      return window.runs > before;
    });
  expect(await advances()).toBe(true);
  await page.evaluate(() => app.pause());
  expect(await advances()).toBe(false);
  await page.evaluate(() => app.resume());
  expect(await advances()).toBe(true);
  await page.evaluate(() => window.stop());
  expect(await advances()).toBe(false);
  expect(await page.evaluate(() => problems())).toMatchObject([{ code: 'callback-error' }]);
});

test('every entity has a transform and a container', async ({ page, open }) => {
  await open(YARD);
  const seen = await page.evaluate(() => {
    const [grunt, coin] = ['enemy.grunt', 'pickup.coin'].map((name) =>
      prefab.spawn(name, { position: [1, 0, 0], scale: 2 }),
    );
    const [transform, container] = ['transform', 'container'].map((name) => prefab.getTrait(grunt, name));
    const height = round(transform.size.y);
    container.add(coin, { keepPlace: true });
    transform.position.x = 5;
    const held = container.children.map((child) => child === coin);
    container.remove(coin);
    return {
      height,
      held,
      coin: placeOf(coin),
      inScene: coin.parent === app.scene,
      ground: prefab.hasTrait(find('Ground'), 'transform'),
      self: thrown(() => container.add(grunt)),
    };
  });
  expect(seen).toEqual({
    height: 2.5,
    held: [true],
    coin: [5, 0, 0],
    inScene: true,
    ground: false,
    self: expect.stringContaining('other than itself'),
  });
});

test('a ghost is see-through, tinted and not picked, and other copies do not change', async ({ page, open }) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    prefab.register('enemy.grunt', { instanced: true });
    const grunt = prefab.spawn('enemy.grunt', { position: [-8, 2, 9], scale: 3 });
    const solid = picture();
    const ghost = prefab.addTrait(grunt, 'ghostable');
    ghost.show({ tint: '#0000ff', opacity: 0.9 });
    const tinted = picture();
    const picked = prefab.pick(screenOf(grunt))?.object.name;
    const elsewhere = countPixels(
      tinted,
      (r, g, b, i) => (i / 4) % 640 > 225 && (r !== solid[i] || b !== solid[i + 2]),
    );
    ghost.show({ opacity: 0 });
    const clear = picture();
    grunt.visible = false;
    grunt.disableChildRendering = true;
    const seeThrough = differing(clear, picture());
    Object.assign(grunt, { visible: true, disableChildRendering: false });
    ghost.hide();
    return {
      blue: countPixels(tinted, (r, g, b) => b > r + 50) > 1500,
      picked,
      elsewhere,
      seeThrough,
      back: differing(solid, picture()),
    };
  });
  expect(seen).toEqual({ blue: true, picked: 'Ground', elsewhere: 0, seeThrough: 0, back: 0 });
});

test.describe('placing', () => {
  const at = (page, point) => page.evaluate((target) => Object.values(screenOf(target)), point);
  const state = (page) =>
    page.evaluate(() => ({
      chairs: [...prefab.query({ archetype: 'chair', with: ['placeable'] })].map((chair) => [
        ...placeOf(chair),
        Math.round((chair.rotation.y * 180) / Math.PI),
      ]),
      red: countPixels(picture(), (r, g, b) => r > 150 && r > 2.2 * g && r > 2.2 * b && g < 85) > 100,
      controls: app.controls.enabled,
      events: window.events.splice(0),
    }));

  test.beforeEach(async ({ page, open }) => {
    await open('/fixtures/room-planner.v1.gltf');
    await page.evaluate(() => {
      app.enableControls();
      window.events = [];
      for (const type of ['placed', 'cancelled']) prefab.on(type, () => window.events.push(type));
      prefab.spawn('table', { position: [-2, 0, 0] });
      prefab.startPlacing('chair', { check: (chair) => chair.position.z < 3 });
      window.cameraAt = placeOf(app.camera);
    });
  });

  test('with the mouse: snap, turn, refuse, place, pick up and cancel', async ({ page }) => {
    await page.mouse.move(...(await at(page, [1.1, 0, 0.9])));
    await page.keyboard.press('r');
    expect(await state(page)).toEqual({ chairs: [[1, 0, 1, 90]], red: false, controls: false, events: [] });
    for (const refused of [
      [-1.5, 0, 0],
      [1, 0, 3.5],
    ]) {
      await page.mouse.click(...(await at(page, refused)));
      expect(await state(page)).toMatchObject({ red: true, events: [] });
    }
    // A drag that would turn the camera only moves the ghost.
    await page.mouse.down();
    await page.mouse.move(...(await at(page, [2, 0, -1])), { steps: 3 });
    await page.mouse.up();
    expect(await state(page)).toEqual({ chairs: [[2, 0, -1, 90]], red: false, controls: true, events: ['placed'] });
    expect(
      await page.evaluate(() => (app.controls.update(0.1), String(placeOf(app.camera)) === String(window.cameraAt))),
    ).toBe(true);

    await page.mouse.click(...(await at(page, [2, 0.6, -1])));
    await expect.poll(async () => (await state(page)).controls).toBe(false);
    await page.mouse.move(...(await at(page, [0, 0, 2])));
    expect((await state(page)).chairs).toEqual([[0, 0, 2, 90]]);
    expect(await page.evaluate(() => prefab.save().entities[1].position.map(round))).toEqual([2, 0, -1]);
    await page.keyboard.press('Escape');
    expect(await state(page)).toEqual({ chairs: [[2, 0, -1, 90]], red: false, controls: true, events: ['cancelled'] });

    expect(await page.evaluate(() => (prefab.startPlacing('chair'), prefab.save().entities.length))).toBe(2);
    await page.keyboard.press('Escape');
    expect(await state(page)).toMatchObject({ chairs: [[2, 0, -1, 90]], events: ['cancelled'] });
  });

  test.describe(() => {
    test.use({ hasTouch: true });
    test('with a finger', async ({ page }) => {
      await page.touchscreen.tap(...(await at(page, [2, 0, 2])));
      expect(await state(page)).toEqual({ chairs: [[2, 0, 2, 0]], red: false, controls: true, events: ['placed'] });
    });
  });
});

test('the inspector shows pools, savings and problems as text, and a row highlights its object', async ({
  page,
  open,
  server,
}) => {
  const name = '<img src=x onerror="window.injected=1">';
  await open(
    server.serve(
      '/fixtures/odd.gltf',
      edited('yard', ({ add }) => add({ name, props: { archetype: 'enemy.grnut' } })),
    ),
  );
  await page.evaluate(() => {
    window.before = picture();
    prefab.showInspector();
  });
  const panel = page.locator('.prefab-inspector');
  await expect(panel.locator('tr', { hasText: /^enemy.grunt/ }).locator('td')).toHaveText([
    'enemy.grunt',
    '3',
    '24',
    '3',
    '4',
  ]);
  for (const text of [
    'draw calls saved: 89',
    'marked as a collider',
    'Spawn.Boss',
    name,
    'Did you mean "enemy.grunt"?',
  ])
    await expect(panel).toContainText(text);
  await expect(panel.locator('img')).toHaveCount(0);

  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 1000);
  await panel.getByText('LoneStatue').click();
  expect(await page.evaluate(() => differing(window.before, picture()))).toBeGreaterThan(100);
  await page.evaluate(() => prefab.showInspector(false));
  await expect(panel).toHaveCount(0);
  expect(await page.evaluate(() => differing(window.before, picture()))).toBe(0);
  // The paused clock would stall the next test that is given this tab.
  await page.close();
});
