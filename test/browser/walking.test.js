/** Paths, the ground, keeping apart, and pausing. */
import { archetype, field, list, object, of, on, vector, workspace } from '../../examples/blocks.js';
import { expect, test } from '../support/fixtures.js';
import { gallery } from '../support/textured.js';

const YARD = '/fixtures/yard.quick.gltf';

async function openHills({ open, page }) {
  await open(YARD);
  await page.evaluate(async () => {
    const { ground } = await import('/support/meadow.js');
    prefab.releaseAll();
    prefab.register('post', { template: new v3d.Mesh(new v3d.BoxGeometry(0.4, 2, 0.4)), instanced: true });
    const hills = ground(40, (x, z) => 10 + 3 * Math.sin(x / 3) + Math.cos(z / 2), undefined, 'Hills');
    const arrivals = [];
    prefab.on('arrived', (entity) => arrivals.push(entity));
    Object.assign(window, {
      ground,
      hills,
      arrivals,
      post: (position, motion, more) => prefab.spawn('post', { position, traits: { motion }, ...more }),
      run: (seconds, dt = 0.05) => Array.from({ length: Math.round(seconds / dt) }, () => tick(dt)).length,
      /** How far its feet are above the hills, by the engine's own ray cast. */
      clearance(entity) {
        const from = entity.getWorldPosition(new v3d.Vector3());
        hills.updateWorldMatrix(true, false);
        const [hit] = new v3d.Raycaster(from.clone().setY(99), new v3d.Vector3(0, -1, 0)).intersectObject(hills);
        return round(from.y - 1 - hit.point.y);
      },
    });
  });
}

test('a walker stays on the hills, upright, and arrives by level distance, also as the ground moves', async ({
  open,
  page,
}) => {
  await openHills({ open, page });
  const seen = await page.evaluate(() => {
    const { post, run, clearance, hills, arrivals } = window;
    const parent = app.scene.add(new v3d.Group().rotateY(1).translateX(3)).children.at(-1);
    parent.scale.setScalar(2);
    const motion = { target: [12, -50, 5], speed: 4, face: true, on: 'Hills' };
    const walkers = [post([-12, 0, -3], motion), post([0, 0, 0], motion, { parent, scale: 0.5 })];
    const clearances = new Set();
    const tilts = new Set();
    for (let i = 0; i < 70; i++) {
      if (i === 30) hills.translateY(2).rotateY(0.1);
      run(0.1);
      for (const each of walkers) {
        clearances.add(clearance(each));
        tilts.add(round(new v3d.Vector3(0, 1, 0).transformDirection(each.matrixWorld).y));
      }
    }
    const ends = walkers.map(placeOf).map(([x, , z]) => [x, z]);
    return { clearances: [...clearances], tilts: [...tilts], ends, arrivals: arrivals.length, problems: problems() };
  });
  expect(seen).toEqual({ clearances: [0], tilts: [1], ends: Array(2).fill([12, 5]), arrivals: 2, problems: [] });
});

test('a walker climbs a ramp, and passes under a bridge', async ({ open, page }) => {
  await openHills({ open, page });
  const heights = await page.evaluate(() => {
    const { post, run } = window;
    const on = [ground(40, () => 0), ground(4, () => 5).translateZ(10), ground(10, (x) => x / 2 + 2.5)];
    const walkers = [0, 10].map((z) => post([-8, 1, z], { target: [1, 0, z], speed: 3, on }));
    run(4);
    return walkers.map((each) => placeOf(each)[1] - 1);
  });
  expect(heights).toEqual([3, 0]);
});

test('a path is walked at its speed in any frames, loops, and goes on after a restore', async ({ open, page }) => {
  await openHills({ open, page });
  const seen = await page.evaluate(() => {
    const { post, run, arrivals } = window;
    app.scene.add(Object.assign(new v3d.Object3D().translateX(4).translateZ(4), { name: 'Corner' }));
    const path = [[4, 0, 0], 'Corner', [0, 0, 4], [0, 0, 0]];
    const placeAfter = (dt) => {
      const walker = post([0, 0, 0], { path, speed: 1, loop: true });
      run(26, dt);
      const place = placeOf(walker);
      prefab.release(walker);
      return place;
    };
    const looped = [0.1, 13].map(placeAfter);
    post([0, 0, 0], { path, speed: 1 });
    run(6);
    const [restored] = prefab.restore(JSON.stringify(prefab.save()));
    run(4);
    const midway = placeOf(restored);
    run(10);
    return { looped, midway, end: placeOf(restored), arrivals: arrivals.length };
  });
  expect(seen).toEqual({ looped: Array(2).fill([2, 0, 4]), midway: [2, 0, 4], end: [0, 0, 0], arrivals: 1 });
});

test("a path may be an exported curve, the engine's curve, or the children of an object", async ({
  open,
  page,
  server,
}) => {
  const scene = gallery([{ name: 'Route', uri: '/fixtures/swatch.png' }]);
  Object.assign(scene.meshes[0], { extensions: { S8S_v3d_mesh: { lineWidth: 1 } } });
  scene.meshes[0].primitives[0] = { attributes: { POSITION: 0 }, indices: 2, mode: 1 };
  scene.accessors[2].count = 2;
  scene.nodes[0].translation = [0, 5, 0];
  scene.extensionsUsed.push('S8S_v3d_mesh');
  await openHills({ open, page });
  const seen = await page.evaluate(
    async (url) => {
      const { post, run } = window;
      await append(url);
      const stops = new v3d.Group().add(
        ...[10, 2].map((x) => Object.assign(new v3d.Object3D().translateX(x), { name: `Stop ${x}` })),
      );
      const curve = new v3d.CatmullRomCurve3([0, 3, 6].map((x) => new v3d.Vector3(x, 0, x % 2)));
      const walkers = ['Route', stops, curve, 'Ground', 'Nowhere'].map((path) => post([0, 0, 0], { path, speed: 10 }));
      run(3);
      return { ends: walkers.slice(0, 3).map(placeOf), problems: problems().map(({ message }) => message) };
    },
    server.serve('/route.gltf', scene),
  );
  expect(seen.ends).toEqual([
    [1, 4, 0],
    [10, 0, 0],
    [6, 0, 0],
  ]);
  expect(seen.problems).toEqual([expect.stringContaining('Line Rendering'), expect.stringContaining('"Nowhere"')]);
});

test('a crowd that is sent to one place arrives, keeps apart and comes to rest, and two who meet pass', async ({
  open,
  page,
}) => {
  await openHills({ open, page });
  const seen = await page.evaluate(() => {
    const { post, run, arrivals, clearance } = window;
    const walking = { speed: 2, apart: 0.6, on: 'Hills' };
    const crowd = Array.from({ length: 100 }, (_, i) =>
      post([i % 10 > 4 ? -12 : 12, 0, i / 10], { target: [0, 0, 0], ...walking }),
    );
    const pair = [-1, 1].map((side) => post([4 * side, 0, -15], { target: [-4 * side, 0, -15], ...walking }));
    run(25, 1 / 30);
    const before = crowd.map(({ position }) => position.clone());
    run(1, 1 / 30);
    const level = ({ position: a }, { position: b }) => Math.hypot(a.x - b.x, a.z - b.z);
    return {
      arrivals: arrivals.length,
      nearest: Math.min(...crowd.flatMap((a, i) => crowd.slice(0, i).map((b) => level(a, b)))),
      drift: Math.max(...crowd.map(({ position }, i) => position.distanceTo(before[i]))),
      clearances: [...new Set(crowd.map(clearance))],
      pair: pair.map((each) => Math.round(each.position.x)),
    };
  });
  expect(seen).toMatchObject({ arrivals: 102, clearances: [0], pair: [4, -4] });
  expect(seen.nearest).toBeGreaterThan(0.55);
  expect(seen.drift).toBeLessThan(0.02);
});

test('a pause stops traits, systems, touches and the clips of entities, and they go on from there', async ({
  open,
  page,
}) => {
  await openHills({ open, page });
  const seen = await page.evaluate(() => {
    const grunt = prefab.spawn('enemy.grunt', { traits: { motion: { velocity: [1, 0, 0] }, lifetime: 5 } });
    const counts = { system: 0, touches: 0 };
    prefab.system({ archetype: 'enemy.grunt' }, () => counts.system++);
    prefab.onTouch({ archetype: 'pickup.coin' }, grunt, () => counts.touches++);
    const after = (step) => {
      step();
      tick(0.1);
      const [{ time }] = prefab.playingClips(grunt);
      return {
        x: round(grunt.position.x),
        time: round(time),
        left: round(prefab.getTrait(grunt, 'lifetime').remaining),
        ...counts,
      };
    };
    return [() => {}, () => (prefab.pause(), prefab.spawn('pickup.coin')), () => prefab.resume()].map(after);
  });
  expect(seen[0]).toEqual({ x: 0.1, time: 0.1, left: 4.9, system: 1, touches: 0 });
  expect(seen[1]).toEqual(seen[0]);
  expect(seen[2]).toEqual({ x: 0.2, time: 0.2, left: 4.8, system: 2, touches: 1 });
});

test("the puzzles mean the world's axes and units under any parent, and keep the ground through later moves", async ({
  demo,
  page,
}) => {
  const FACE = field('TRUE');
  const logic = workspace([
    [on('whenSpawned', archetype('pickup.coin'), of('moveWithVelocity', { VELOCITY: vector(2, 0, 0), FACE }))],
    [
      on(
        'whenSpawned',
        archetype('enemy.grunt'),
        of('walkOn', { ON: object('Ground'), APART: 0 }),
        of('moveTo', { TARGET: list(vector(0, -8, 9), vector(3, -8, 9)), SPEED: 20, WITHIN: 0, FACE }),
      ),
    ],
  ]);
  await demo({ scene: YARD, logic });
  const seen = await page.evaluate(() => {
    app.pause();
    prefab.releaseAll();
    const parent = app.scene.add(new v3d.Group().rotateY(2).rotateX(0.5)).children.at(-1);
    parent.scale.setScalar(3);
    const coin = prefab.spawn('pickup.coin', { parent });
    const grunt = prefab.spawn('enemy.grunt', { position: [0, 7, 0] });
    tick(1);
    return { coin: placeOf(coin), grunt: placeOf(grunt), problems: problems() };
  });
  expect(seen).toEqual({ coin: [2, 0, 0], grunt: [3, expect.closeTo(0.5, 0), 8], problems: [] });
});
