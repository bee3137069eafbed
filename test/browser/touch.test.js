/** When things touch, and the pointer's hovers and drags. */
import { expect, SLOW, test } from '../support/fixtures.js';
import { screenOf } from '../support/programs.js';
import { workshop } from '../support/scenes.js';

/** The yard without entities, and the archetypes "cube" (1 wide), "dot" (0.1), "beam" (6 long) and "crab" (with a collider). */
async function openBoxes({ open, page }) {
  await open('/fixtures/yard.khronos.glb');
  await page.evaluate(async () => {
    Object.assign(window, await import('/support/meadow.js'));
    prefab.releaseAll();
    const box = (...size) => new v3d.Mesh(new v3d.BoxGeometry(...size), new v3d.MeshStandardMaterial());
    const crab = box(8, 8, 8).add(Object.assign(box(1, 1, 1), { visible: false, userData: { collider: 1 } }));
    for (const [name, template] of Object.entries({
      cube: box(1, 1, 1),
      dot: box(0.1, 0.1, 0.1),
      beam: box(6, 0.2, 0.2),
      crab,
    }))
      prefab.register(name, { template, instanced: name !== 'beam' });
    window.at = (name, x, z = 0, options = {}) => prefab.spawn(name, { position: [x, 50, z], ...options });
    window.events = [];
    lookFrom([0, 62, 6], [0, 50, 0]);
  });
}

test('a touch begins once and ends once, for later entities too, by turned boxes or a collider', async ({
  open,
  page,
}) => {
  await openBoxes({ open, page });
  const seen = await page.evaluate(() => {
    const note = (sign) => (a, b) => events.push(`${sign}${prefab.archetypeOf(a)} ${prefab.archetypeOf(b)}`);
    const off = prefab.onTouch({ archetype: 'dot' }, { with: ['solid'] }, note('+'));
    prefab.onTouchEnd({ archetype: 'dot' }, { with: ['solid'] }, note('-'));
    tick();
    const traits = { solid: true };
    at('beam', 0, 0, { traits }).rotateY(Math.PI / 4);
    at('crab', 20, 0, { traits });
    const dot = at('dot', 0);
    // Placed after its spawn, which is no way through the beam.
    dot.position.set(1.5, 50, 1.5);
    const step = (x, z) => (dot.position.set(x, 50, z), tick(), app.render(), tick(), events.splice(0).join());
    const steps = [step(1.5, 1.5), step(1.5, -1.5), step(1.4, -1.4), step(18, 0), step(19.6, 0)];
    off();
    return [...steps, step(18, 0), step(20, 0), problems()];
  });
  expect(seen).toEqual(['', '+dot beam', '', '-dot beam', '+dot crab', '-dot crab', '', []]);
});

test('a fast bullet meets the nearest enemy, and no listener hears of a released entity', async ({ open, page }) => {
  await openBoxes({ open, page });
  const seen = await page.evaluate(() => {
    for (const x of [30, 10, 20]) at('cube', x);
    prefab.onTouch({ archetype: 'dot' }, { archetype: 'cube' }, (dot, cube) => {
      events.push(cube.position.x);
      prefab.release(dot);
      prefab.release(cube);
      // The same objects, in another life.
      at('dot', -50);
      at('cube', 70, 9);
    });
    prefab.onTouch({ archetype: 'cube' }, { archetype: 'dot' }, () => events.push('late'));
    at('dot', 0, 0, { traits: { motion: { velocity: [3000, 0, 0] } } });
    for (let i = 0; i < 3; i++) tick();
    const refusals = [
      () => prefab.onTouch('dot', {}, () => {}),
      () => prefab.onTouch(find('Grunt'), {}, () => {}),
      () => prefab.onDrag({}, { plane: 'wall' }),
    ];
    return { events, refusals: refusals.map(thrown) };
  });
  expect(seen).toEqual({
    events: [10],
    refusals: [/needs a filter/, /Grunt is a hidden template/, /plane must be/].map((each) =>
      expect.stringMatching(each),
    ),
  });
});

test('touches among many moving entities are those of testing all pairs, and each pair is told once', async ({
  open,
  page,
}) => {
  await openBoxes({ open, page });
  const frames = await page.evaluate(async () => {
    const random = (await import('/support/models.js')).randomFrom(5);
    const spawn = () => at('cube', random() * 30, random() * 30);
    const cubes = Array.from({ length: 400 }, spawn);
    const key = (a, b) => [a.name, b.name].sort().join();
    const touching = new Set();
    let repeats = 0;
    prefab.onTouch({ archetype: 'cube' }, { archetype: 'cube' }, (a, b) => {
      repeats += touching.has(key(a, b));
      touching.add(key(a, b));
    });
    prefab.onTouchEnd({ archetype: 'cube' }, { archetype: 'cube' }, (a, b) => touching.delete(key(a, b)));
    return Array.from({ length: 12 }, (_, frame) => {
      for (const each of touching) if (each.split(',').includes(cubes[frame].name)) touching.delete(each);
      prefab.release(cubes[frame]);
      cubes[frame] = spawn();
      for (const { position } of cubes) position.add({ x: random() - 0.5, y: 0, z: random() - 0.5 });
      tick();
      app.render();
      const near = (a, b) => ['x', 'z'].every((axis) => Math.abs(a.position[axis] - b.position[axis]) <= 1);
      const wanted = cubes.flatMap((a, i) => cubes.slice(0, i).flatMap((b) => (near(a, b) ? key(a, b) : [])));
      return [wanted.length > 100, wanted.sort().join() === [...touching].sort().join(), repeats];
    });
  });
  expect(frames).toEqual(Array(12).fill([true, true, 0]));
});

test('a sleeping copy wakes for a touch, and a hidden object is a trigger zone', async ({ open, page }) => {
  await openBoxes({ open, page });
  const seen = await page.evaluate(() => {
    prefab.scatter('cube', { matrices: [5, 10, 40].map((x) => new v3d.Matrix4().setPosition(x, 50, 0)) });
    const zone = Object.assign(ground(2), { visible: false });
    zone.position.set(15, 50, 0);
    prefab.onTouch({ archetype: 'dot' }, { archetype: 'cube', wake: true }, (_, cube) => events.push(cube.position.x));
    prefab.onTouch(zone, { archetype: 'dot' }, ({ name }) => events.push(name));
    at('dot', 0, 0, { traits: { motion: { velocity: [60, 0, 0] } } });
    for (let i = 0; i < 20; i++) tick();
    return [events, pools().cube.live];
  });
  expect(seen).toEqual([[5, 10, 'Meadow'], 2]);
});

test(
  'a lamp with a light and a camera touches by its mesh, and the rule lasts into a second scene',
  SLOW,
  async ({ open, page, server }) => {
    const url = server.serve('/fixtures/workshop.gltf', workshop());
    await open(url);
    const counts = await page.evaluate(async (url) => {
      let count = 0;
      prefab.onTouch({ archetype: 'lamp' }, { archetype: 'bob' }, () => count++);
      const meet = () => {
        for (const [name, z] of [
          ['lamp', 0],
          ['bob', 0.2],
          ['bob', 9],
        ])
          prefab.spawn(name, { position: [0, 30, z] });
        tick();
        return count;
      };
      const first = meet();
      app.unload();
      tick();
      await load(url);
      return [first, meet(), problems()];
    }, url);
    expect(counts).toEqual([1, 2, []]);
  },
);

test('the mouse hovers and drags entities and sleeping copies, while the camera rests', async ({ open, page }) => {
  await openBoxes({ open, page });
  await page.evaluate(() => {
    const note = (what) => (cube) => events.push(`${what} ${round(cube.position.x)} ${app.controls.enabled}`);
    app.controls = { enabled: true };
    const cubes = { archetype: 'cube', wake: true };
    prefab.onHover(cubes, note('over'), note('out'));
    prefab.onDrag(cubes, {
      start: note('start'),
      drop: (cube) => events.push(`drop ${Math.round(cube.position.x)} ${round(cube.position.y)}`),
    });
    window.one = at('cube', -3);
    at('beam', 0, -3);
    prefab.scatter('cube', { matrices: [new v3d.Matrix4().setPosition(3, 50, 0)] });
    app.render();
  });
  const taken = () => page.evaluate(() => events.splice(0));
  const moveTo = async (x, z = 0) => page.mouse.move(...(await screenOf(page, [x, 50.5, z])));
  for (const [x, z] of [[0, -3], [3], [3.1], [-3]]) await moveTo(x, z);
  expect(await taken()).toEqual(['over 3 true', 'out 3 true', 'over -3 true']);
  await page.mouse.down();
  await moveTo(-2.8);
  await moveTo(0);
  await page.mouse.up();
  expect(await taken()).toEqual(['start -3 false', 'drop 0 50']);
  await page.evaluate(() => (tick(), events.splice(0), (one.position.x = -6), tick()));
  expect(await taken()).toEqual(['out -6 true']);
});

test.describe('with a finger', () => {
  test.use({ hasTouch: true });

  test('an entity is hovered while it is pressed, and dragged', async ({ open, page }) => {
    await openBoxes({ open, page });
    await page.evaluate(() => {
      prefab.onHover(
        { archetype: 'cube' },
        () => events.push('over'),
        () => events.push('out'),
      );
      prefab.onDrag({ archetype: 'cube' }, { drop: (cube) => events.push(Math.round(cube.position.x)) });
      at('cube', -3);
      app.render();
    });
    const session = await page.context().newCDPSession(page);
    for (const [type, to] of [['touchStart', -3], ['touchMove', -2], ['touchMove', 2], ['touchEnd']]) {
      const [x, y] = await screenOf(page, [to ?? 0, 50.5, 0]);
      await session.send('Input.dispatchTouchEvent', { type, touchPoints: to ? [{ x, y }] : [] });
    }
    await expect.poll(() => page.evaluate(() => events)).toEqual(['over', 2, 'out']);
  });
});
