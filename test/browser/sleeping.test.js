/** A sleeping copy is its entity, asleep, and looking at one destroys nothing. */
import { expect, SLOW, test } from '../support/fixtures.js';
import { edited } from '../support/scenes.js';
import { gallery, paint } from '../support/textured.js';

const YARD = '/fixtures/yard.quick.gltf';

async function openYard({ open, page, server }, edit) {
  await open(edit ? server.serve('/fixtures/edited.gltf', edited('yard', edit)) : YARD);
  await page.evaluate(async () => {
    Object.assign(window, await import('/support/meadow.js'));
    prefab.releaseAll();
    /** A scatter with a copy at each of these values of x. */
    window.row = (name, xs) =>
      prefab.scatter(name, { matrices: xs.map((x) => new v3d.Matrix4().makeTranslation(x, 0.5, 6)), lod: false });
  });
}

test('a search recycles no copy, and finds what lies behind those that cannot wake', async ({ open, page }) => {
  await openYard({ open, page });
  const seen = await page.evaluate(() => {
    prefab.setPool('pickup.coin', { max: 2, whenFull: 'recycle-oldest' });
    const coins = row('pickup.coin', [1, 2, 3, 4]);
    row('enemy.grunt', [5, 6]);
    const found = prefab.near([0, 0.5, 6], 100, { wake: true, limit: 3 }).map(({ position }) => position.x);
    prefab.setPool('pickup.coin', { max: 9 });
    return { found, left: wakeAll(coins).filter(Boolean).length, codes: problems().map(({ code }) => code) };
  });
  expect(seen).toEqual({ found: [1, 2, 5], left: 4, codes: ['limit'] });
});

test('a copy touches with its collider, and one of a hidden scatter wakes hidden', async ({ open, page, server }) => {
  await openYard({ open, page, server }, ({ add }) => {
    add({ name: 'Mine', mesh: 5, props: { prefab: 'mine' } });
    add({ name: 'Reach', mesh: 2, translation: [3, 0, 0], props: { collider: true } }, 'Mine');
  });
  const seen = await page.evaluate(() => {
    row('mine', [0]).visible = false;
    const player = app.scene.add(new v3d.Object3D()).children.at(-1);
    let touches = 0;
    prefab.onTouch(player, { archetype: 'mine', wake: true }, () => touches++);
    const visit = (x) => (player.position.set(x, 0.5, 6), tick(), touches);
    const [onMesh, onCollider] = [visit(0), visit(3)];
    return { onMesh, onCollider, isShown: [...prefab.query({ archetype: 'mine' })][0].visible };
  });
  expect(seen).toEqual({ onMesh: 0, onCollider: 1, isShown: false });
});

test('each copy has the reflection probe that its entity has', SLOW, async ({ open, page }) => {
  await openYard({ open, page });
  const seen = await page.evaluate(() => {
    const material = new v3d.MeshStandardMaterial({ metalness: 1, roughness: 0.1 });
    prefab.register('ball', { template: new v3d.Mesh(new v3d.SphereGeometry(1), material) });
    const room = new v3d.Mesh(new v3d.BoxGeometry(), new v3d.MeshBasicMaterial({ color: 'red', side: v3d.BackSide }));
    const probe = Object.assign(new v3d.CubeReflectionProbe(32), { influenceDistance: 1.5 });
    probe.onUpdate = (target) => app.generateRTargetPMREM(target);
    for (const each of [room, probe]) each.position.set(-3, 0.5, 6);
    app.scene.add(room, probe).updateMatrixWorld();
    app.updateReflectionProbes(app.scene);
    app.scene.remove(room);
    const scatter = row('ball', [-3, 3]);
    const asleep = picture();
    const red = countPixels(asleep, (r, g, b) => r > 150 && g < 60 && b < 60);
    wakeAll(scatter);
    return { red, changed: differing(asleep, picture()) };
  });
  expect(seen.red).toBeGreaterThan(300);
  expect(seen.changed).toBeLessThan(30);
});

test('a scatter and its woken copies follow their surface, and go with it', async ({ open, page, server }) => {
  server.serve('/tile.gltf', gallery([{ name: 'Tile', uri: '/fixtures/swatch.png' }]));
  await openYard({ open, page });
  const seen = await page.evaluate(async () => {
    const root = await append('/tile.gltf');
    const on = root.getObjectByProperty('isMesh', true).rotateX(-Math.PI / 2);
    on.scale.set(8, 3, 1);
    const scatter = prefab.scatter('pickup.coin', { on, count: 2, lod: false });
    const onTile = (entity) => on.worldToLocal(entity.getWorldPosition(new v3d.Vector3())).toArray().map(round);
    const [awake, other] = wakeAll(scatter);
    const before = [awake, other].map(onTile);
    prefab.sleep(other);
    root.rotateY(1).translateY(5);
    app.render();
    const after = [awake, prefab.wake(scatter, 1)].map(onTile);

    const group = new v3d.Group();
    app.scene.add(group.add(scatter));
    app.scene.add(new v3d.Group().add(group));
    const inMovedGroup = prefab.scatters().length;
    app.unload(root);
    return { before, after, inMovedGroup, left: prefab.scatters().length + prefab.stats('pickup.coin').live };
  });
  expect(seen.after).toEqual(seen.before);
  expect(seen).toMatchObject({ inMovedGroup: 1, left: 0 });
});

const V = [0, 0, 0];
const link = (fromNode, toNode, toInput = 0) => ({ fromNode, fromOutput: 0, toNode, toInput });
/** Shows a texture through the second UV map, and a Mapping node that turns, stretches and moves it. */
const MAPPED = {
  nodes: [
    { type: 'UVMAP_BL', uvLayer: 'Second', inputs: [], outputs: [V] },
    { type: 'MAPPING_BL', vectorType: 'POINT', inputs: [V, [0.3, 0.1, 0], [0, 0, 0.6], [2, 1.5, 1]], outputs: [V] },
    {
      type: 'TEX_IMAGE_BL',
      texture: 0,
      projection: 'FLAT',
      projectionBlend: 0,
      alphaMode: 'STRAIGHT',
      inputs: [V],
      outputs: [[...V, 0], 0],
    },
    { type: 'EMISSION_BL', inputs: [[1, 1, 1, 1], 1], outputs: [[...V, 0]] },
    { type: 'OUTPUT_MATERIAL_BL', is_active_output: true, inputs: [[...V, 0], [...V, 0], V, 0], outputs: [] },
  ].map((node, i) => ({ name: `Node ${i}`, ...node })),
  edges: [link(0, 1), link(1, 2), link(2, 3), link(3, 4)],
};

for (const kind of ['a plain', 'a node']) {
  test(`copies stand where ${kind} material shows its density as white`, async ({ open, page, server }) => {
    const quarter = (x, y) => Array(3).fill(x < 0.5 && y < 0.5 ? 255 : 0);
    server.serve('/Mask.png', await paint(256, 256, quarter).png().toBuffer());
    const scene = gallery([{ name: 'Mask', uri: 'Mask.png' }]);
    // The second UV map is the corners' positions.
    scene.accessors.push({
      ...scene.accessors[1],
      bufferView: scene.bufferViews.push({ ...scene.bufferViews[0], byteStride: 12 }) - 1,
    });
    scene.meshes[0].primitives[0].attributes.TEXCOORD_1 = 3;
    const transform = { KHR_texture_transform: { offset: [0.2, 0.1], rotation: 0.5, scale: [1.5, 1] } };
    Object.assign(scene.materials[0].pbrMetallicRoughness.baseColorTexture, { texCoord: 1, extensions: transform });
    if (kind === 'a node') {
      scene.materials[0] = {
        name: 'Mapped',
        extensions: { S8S_v3d_materials: { profile: 'blender', nodeGraph: MAPPED } },
      };
      scene.meshes[0].extensions = { S8S_v3d_mesh: { uvLayers: { First: 'TEXCOORD_0', Second: 'TEXCOORD_1' } } };
      scene.extensionsUsed.push('S8S_v3d_materials', 'S8S_v3d_mesh');
    }
    await open(server.serve('/mask.gltf', scene));
    const seen = await page.evaluate(async () => {
      const on = find('Mask').rotateX(-Math.PI / 2);
      lookFrom([0, 3, 0.01]);
      const pixels = picture();
      prefab.register('dot', { template: new v3d.Mesh(new v3d.BoxGeometry(0.01, 0.01, 0.01)) });
      const dots = (await import('/support/meadow.js')).wakeAll(
        prefab.scatter('dot', { on, density: 'Mask', count: 300, lod: false }),
      );
      const isWhite = ({ clientX, clientY }) =>
        pixels[4 * (640 * Math.floor(400 - clientY) + Math.floor(clientX))] > 100;
      return {
        onWhite: dots.map(screenOf).filter(isWhite).length,
        white: countPixels(pixels, (r) => r > 100),
        problems: problems(),
      };
    });
    expect(seen.onWhite).toBeGreaterThan(290);
    expect(seen.white, 'most of the surface is black').toBeLessThan(40_000);
    expect(seen.problems).toEqual([]);
  });
}

test('only a copy that nothing has changed goes back to sleep, and the picture stays', async ({ open, page }) => {
  await openYard({ open, page });
  const seen = await page.evaluate(() => {
    const scatter = row('pickup.coin', [-2, -1, 0, 1, 2, 3]);
    const asleep = picture();
    const sleepy = [];
    prefab.on('release', (entity) => sleepy.push(prefab.isFallingAsleep(entity)));
    const changes = {
      nothing() {},
      moved: (coin) => coin.translateX(0.1),
      parameter: (coin) => prefab.setParams(coin, { bitten: true }),
      tinted: (coin) => prefab.tint(coin, 'red'),
      hidden: (coin) => (coin.visible = false),
      carries: (coin) => coin.add(new v3d.Group()),
    };
    prefab.sleep(prefab.wake(scatter, 0));
    const changed = differing(asleep, picture());
    const slept = Object.entries(changes).filter(([, change], id) => {
      change(prefab.wake(scatter, id));
      return prefab.sleep(prefab.wake(scatter, id));
    });
    const refusal = thrown(() => prefab.sleep(prefab.spawn('pickup.coin')));
    return {
      slept: slept.map(([name]) => name),
      changed,
      sleepy,
      taken: prefab.save().scatters[scatter.name],
      refusal,
    };
  });
  expect(seen).toMatchObject({ slept: ['nothing'], changed: 0, sleepy: [true, true], taken: [1, 2, 3, 4, 5] });
  expect(seen.refusal).toContain('has not woken from a scatter');
});

test('keepAwake wakes copies ahead and puts them to sleep behind, also across a restore', async ({ open, page }) => {
  await openYard({ open, page });
  const seen = await page.evaluate(() => {
    row('pickup.coin', [0, 10, 20, 30]);
    row('enemy.grunt', [1]);
    const player = app.scene.add(new v3d.Object3D()).children.at(-1);
    const stop = prefab.keepAwake(player, 6, { archetype: 'pickup.coin' });
    const awakeAt = (x) => (
      player.position.set(x, 0.5, 6),
      tick(),
      [...prefab.query()].filter(prefab.archetypeOf).map(({ position }) => position.x)
    );
    const steps = { start: awakeAt(0), between: awakeAt(5), behind: awakeAt(20) };
    prefab.restore(prefab.save());
    steps.restored = awakeAt(30);
    stop();
    return { ...steps, stopped: awakeAt(30) };
  });
  expect(seen).toEqual({ start: [0], between: [0, 10], behind: [20], restored: [30], stopped: [] });
});
