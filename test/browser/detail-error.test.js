/** Level of detail keeps its promise of one pixel, and a frame fits `maxTriangles`. */
import { expect, SLOW, test } from '../support/fixtures.js';

async function openDark({ open, page }, scene = '/fixtures/swatch.png.glb') {
  await open(scene);
  await page.evaluate(() => {
    app.scene.traverse((object) => object.isMesh && !prefab.standsFor(object) && (object.visible = false));
    app.scene.background = new v3d.Color(0, 0, 0);
  });
}

test('where each level takes over, nothing is further from its place than the allowance', async ({ open, page }) => {
  await openDark({ open, page });
  const seen = await page.evaluate(async () => {
    const { hardMeshes, takeOvers } = await import('/support/hard-meshes.js');
    const camera = new v3d.OrthographicCamera(-2, 2, 1.25, -1.25, 0.1, 20).translateZ(5);
    app.setCamera(camera);
    // With an allowance of 4 pixels, the picture is a fourfold enlargement of that at the usual allowance.
    const ALLOWED = 4;
    const setZoom = (zoom) => Object.assign(camera, { zoom }).updateProjectionMatrix();
    const lit = () =>
      picture()
        .filter((_, i) => i % 4 === 0)
        .map((red) => Number(red > 127));
    const near = Array.from({ length: 2 * ALLOWED + 3 }, (_, i) => i - ALLOWED - 1).flatMap((y, _, all) =>
      all.map((x) => 640 * y + x),
    );
    const strays = (a, b) =>
      a.reduce((sum, value, i) => sum + Number(value !== b[i] && !near.some((step) => b[i + step] === value)), 0);
    const seen = {};
    for (const [name, mesh] of Object.entries(hardMeshes(v3d))) {
      app.scene.add(Object.assign(mesh, { userData: { lod: ALLOWED } }));
      await prefab.idle();
      const zooms = takeOvers(setZoom);
      const ours = zooms.map((zoom) => (setZoom(zoom), lit()));
      prefab.configure({ instancing: 'off' });
      const full = zooms.map((zoom) => (setZoom(zoom), lit()));
      prefab.configure({ instancing: 'tagged' });
      seen[name] = {
        hasLevels: zooms.length > 1,
        isLit: full[0].includes(1),
        strays: Math.max(...zooms.map((_, i) => strays(ours[i], full[i]))),
      };
      app.scene.remove(mesh);
    }
    return seen;
  });
  expect(Object.keys(seen)).toHaveLength(8);
  for (const [name, result] of Object.entries(seen))
    expect.soft(result, name).toEqual({ hasLevels: true, isLit: true, strays: 0 });
});

for (const mode of ['clip', 'hashed', 'blend']) {
  test(`far trees with ${mode} alpha cover their true area within 15%`, SLOW, async ({ open, page }) => {
    await open(`/fixtures/grove-${mode}.glb`);
    const covers = await page.evaluate(async () => {
      for (const each of [...prefab.scatters(), find('Ground')]) each.removeFromParent();
      app.scene.background = new v3d.Color(1, 0, 1);
      app.renderer.shadowMap.enabled = false;
      const { takeOvers } = await import('/support/hard-meshes.js');
      const random = (await import('/support/models.js')).randomFrom(1);
      const place = (i) =>
        new v3d.Matrix4()
          .makeRotationY(i)
          .setPosition(6 * (i % 20) - 60 + random(), 6 * Math.floor(i / 20) - 48 + random(), 0);
      const matrices = Array.from({ length: 320 }, (_, i) => place(i));
      const [reduced, full] = [true, false].map((lod) => prefab.scatter('tree', { matrices, lod }));
      await prefab.idle();
      const camera = new v3d.OrthographicCamera(-80, 80, 50, -50, 0.1, 100).translateZ(20);
      app.setCamera(camera);
      const setZoom = (zoom) => Object.assign(camera, { zoom }).updateProjectionMatrix();
      const coverOf = (shown) => {
        for (const each of [reduced, full]) each.visible = each === shown;
        return picture().reduce((sum, blue, i) => sum + (i % 4 === 2 ? 255 - blue : 0), 0) / 255;
      };
      coverOf(reduced);
      return takeOvers(setZoom)
        .filter((zoom) => zoom > 0.1)
        .map((zoom) => (setZoom(zoom), { zoom, ours: coverOf(reduced), full: coverOf(full) }));
    });
    expect(covers.length).toBeGreaterThan(1);
    expect(covers[0].full).toBeGreaterThan(5000);
    for (const { zoom, ours, full } of covers)
      expect.soft(Math.abs(ours / full - 1), `at a zoom of ${zoom}`).toBeLessThan(0.15);
  });
}

test('the first frame fits maxTriangles, the levels then rest, and detail comes back when there is room', async ({
  open,
  page,
}) => {
  await openDark({ open, page });
  const seen = await page.evaluate(async () => {
    light();
    const models = await import('/support/models.js');
    prefab.register('rock', {
      template: new v3d.Mesh(models.boulder(v3d, 40), new v3d.MeshStandardMaterial()),
      lod: true,
    });
    for (let i = 0; i < 200; i++) prefab.spawn('rock', { position: [3 * (i % 10) - 14, 0, -3 * Math.floor(i / 10)] });
    lookFrom([0, 8, 14], [0, 0, -10]);
    await prefab.idle();
    const [free, full] = [trianglesDrawn(), picture()];
    const frames = (count) => Array.from({ length: count }, () => trianglesDrawn());
    prefab.configure({ maxTriangles: free / 4 });
    const limited = frames(30);
    const error = meanError(full, picture());
    prefab.configure({ maxTriangles: 100 });
    frames(3);
    const codes = problems().map(({ code }) => code);
    prefab.configure({ maxTriangles: null });
    return { free, limited, error, codes, again: trianglesDrawn() };
  });
  expect(Math.max(...seen.limited.slice(0, 1), ...seen.limited.slice(20))).toBeLessThanOrEqual(seen.free / 4);
  expect(new Set(seen.limited.slice(20)).size).toBe(1);
  expect(seen.limited.at(-1)).toBeGreaterThan(seen.free / 8);
  expect(seen.error).toBeLessThan(6);
  expect(seen.codes).toEqual(['over-budget']);
  expect(seen.again).toBeGreaterThan(0.9 * seen.free);
});

test('a sleeping copy leaves out the triangles of a vertex without weights, as its entity does', async ({
  open,
  page,
}) => {
  await openDark({ open, page });
  const changed = await page.evaluate(() => {
    const geometry = new v3d.PlaneGeometry(2, 2, 2, 2);
    const weights = Float32Array.from({ length: 36 }, (_, i) => (i < 4 ? NaN : Number(i % 4 === 0)));
    geometry
      .setAttribute('skinWeight', new v3d.BufferAttribute(weights, 4))
      .setAttribute('skinIndex', new v3d.BufferAttribute(new Uint16Array(36), 4));
    const [bone, cloth] = [new v3d.Bone(), new v3d.SkinnedMesh(geometry, new v3d.MeshNormalMaterial())];
    const root = new v3d.Group().add(bone, cloth);
    app.scene.add(root);
    cloth.bind(new v3d.Skeleton([bone]));
    prefab.define('flag', root);
    lookFrom([0, 0, 6]);
    const lit = () => countPixels(picture(), (r, g, b) => b > 100);
    const entity = prefab.spawn('flag');
    const awake = lit();
    prefab.release(entity);
    prefab.scatter('flag', { matrices: [new v3d.Matrix4()], lod: false });
    return { awake, asleep: lit() };
  });
  expect(changed.awake).toBeGreaterThan(1000);
  expect(changed.asleep).toBe(changed.awake);
});
