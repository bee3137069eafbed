import { archetype, ours, self, store, workspace } from '../../examples/blocks.js';
import { expect, test } from '../support/fixtures.js';
import { stored } from '../support/programs.js';

const YARD = '/fixtures/yard.quick.gltf';
/** Two of the yard's grunts, and places from which a hand points straight at each. */
const PLACES = { first: [-4, 0.5, 6], second: [0, 0.5, 6], beforeFirst: [-4, 0.5, 9], beforeSecond: [0, 0.5, 9] };

test('two controllers hover over entities, and each is left when its own ray leaves', async ({ page, open }) => {
  await open(YARD);
  const heard = await page.evaluate(async ({ first, second, beforeFirst, beforeSecond }) => {
    const headset = await (await import('/support/headset.js')).enterXr();
    const log = [];
    const note = (what) => (grunt) => log.push(`${what} ${prefab.markerOf(grunt).name}`);
    prefab.onHover({ archetype: 'enemy.grunt' }, note('over'), note('out'));
    const [left, right] = [headset.connect(), headset.connect()];
    const step = () => (headset.frame(), log.splice(0));
    left.aim(beforeFirst, first);
    right.aim(beforeSecond, second);
    const apart = step();
    right.aim(beforeFirst, first);
    const together = step();
    left.disconnect();
    return { apart, together, gone: step() };
  }, PLACES);
  expect(heard).toEqual({ apart: ['over Spawn.A', 'over Spawn.B'], together: ['out Spawn.B'], gone: ['out Spawn.A'] });
});

test('a controller drags an entity over the ground, and places another', async ({ page, open }) => {
  await open(YARD);
  const seen = await page.evaluate(async ({ second }) => {
    const headset = await (await import('/support/headset.js')).enterXr();
    const hand = headset.connect();
    const point = (x, z) => (hand.aim([x, 5, z + 0.001], [x, 0, z]), headset.frame());
    let dropped;
    const stop = prefab.onDrag({ archetype: 'enemy.grunt' }, { drop: (grunt) => (dropped = placeOf(grunt)) });
    point(second[0], second[2]);
    hand.press();
    headset.frame();
    point(2, 8);
    hand.release();
    stop();

    let placed;
    prefab.on('placed', (coin) => (placed = placeOf(coin)));
    prefab.startPlacing('pickup.coin', { grid: 1 });
    point(-7.2, 9.1);
    hand.press();
    headset.frame();
    hand.release();
    return { dropped, placed: [placed[0], placed[2]] };
  }, PLACES);
  expect(seen).toEqual({ dropped: [2, 0.5, 8], placed: [-7, 9] });
});

test('"when clicked on" answers to a tap in AR, whose place is known only a frame after it begins', async ({
  page,
  demo,
}) => {
  const onClick = ours('whenClicked', {
    ARCHETYPE: archetype('enemy.grunt'),
    DO: [store('clicked', ours('archetypeOf', { OBJECT: self }))],
  });
  await demo({ scene: YARD, logic: workspace([onClick]) });
  await page.evaluate(async ({ second, beforeSecond }) => {
    const headset = await (await import('/support/headset.js')).enterXr('immersive-ar');
    const finger = headset.connect('screen');
    finger.press();
    finger.aim(beforeSecond, second);
    headset.frame();
    finger.release();
    finger.disconnect();
  }, PLACES);
  expect(await stored(page)).toEqual({ clicked: 'enemy.grunt' });
});

test('instanced children of the camera do not lag the head', async ({ page, open }) => {
  await open('/fixtures/swatch.png.glb');
  const seen = await page.evaluate(async () => {
    app.scene.traverse((object) => object.isMesh && (object.visible = false));
    const [geometry, material] = [new v3d.SphereGeometry(0.2), new v3d.MeshNormalMaterial()];
    for (const x of [-0.5, 0, 0.5]) {
      app.camera.add(Object.assign(new v3d.Mesh(geometry, material), { userData: { instKey: 'heart' } }));
      app.camera.children.at(-1).position.set(x, 0, -1.5);
    }
    Object.assign(app.camera, { near: 0.1, far: 100 });
    const headset = await (await import('/support/headset.js')).enterXr();
    headset.frame();
    const still = headset.frame();
    headset.look([0.3, 0, 0], [0.5, 0, -1]);
    return { slipped: differing(still, headset.frame()), instanced: prefab.report().instancing.instanced };
  });
  expect(seen.instanced).toBe(3);
  expect(seen.slipped).toBeLessThan(50);
});
