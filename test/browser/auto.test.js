/** The 'auto' mode batches what pays, and leaves all else as the engine made it. */
import { expect, test } from '../support/fixtures.js';

test.beforeEach(async ({ page, open }) => {
  await open('/fixtures/swatch.png.glb');
  await page.evaluate(() => {
    prefab.configure({ instancing: 'auto' });
    light();
    lookFrom([0, 8, 12]);
    window.row = (name, count, { z = 0, material, geometry = () => new v3d.BoxGeometry(0.6, 0.6, 0.6) } = {}) => {
      material ??= new v3d.MeshStandardMaterial({ color: 0xcc8844 });
      return Array.from({ length: count }, (_, i) => {
        const mesh = Object.assign(new v3d.Mesh(geometry(i), material), { name: `${name}${i}` });
        mesh.position.set(i - count / 2, 0, z);
        app.scene.add(mesh);
        return mesh;
      });
    };
  });
});

test('unlike parts, blended copies and a few copies stay plain objects, and cost no shader', async ({ page }) => {
  const seen = await page.evaluate(() => {
    const meshes = [
      ...row('Unlike', 12, { geometry: (i) => new v3d.BoxGeometry(0.2 + i / 20, 0.5, 0.5) }),
      ...row('Glass', 12, { z: 2, material: new v3d.MeshStandardMaterial({ transparent: true, opacity: 0.5 }) }),
      ...row('Few', 4, { z: 4 }),
    ];
    app.render();
    const programs = app.renderer.info.programs.length;
    const { instanced, skipped } = prefab.report().instancing;
    prefab.configure({ instancing: 'off' });
    app.render();
    return {
      instanced,
      changed: meshes.filter((mesh) => Object.getPrototypeOf(mesh) !== v3d.Mesh.prototype).length,
      extraPrograms: programs - app.renderer.info.programs.length,
      reasons: Object.fromEntries(skipped.map(({ object, reason }) => [object.replace(/\d+/, ''), reason])),
    };
  });
  expect(seen).toEqual({
    instanced: 0,
    changed: 0,
    extraPrograms: 0,
    reasons: { Glass: expect.stringContaining('blended'), Few: expect.stringContaining('too few copies') },
  });
});

test('copies join a batch once there are enough, and those that have left do not count', async ({ page }) => {
  const seen = await page.evaluate(() => {
    const material = new v3d.MeshStandardMaterial({ color: 0xcc8844 });
    const instanced = () => prefab.report().instancing.instanced;
    const early = row('Early', 6, { material });
    const few = instanced();
    app.scene.remove(...early.slice(2));
    row('Middle', 4, { material, z: 2 });
    const replaced = instanced();
    row('Late', 4, { material, z: 4 });
    const enough = instanced();
    row('Last', 1, { material, z: 6 });
    return { few, replaced, enough, later: instanced(), same: againstStock('auto') <= 50 };
  });
  expect(seen).toEqual({ few: 0, replaced: 0, enough: 10, later: 11, same: true });
});

test('a batch submits no more triangles than the engine would, in any shadow map', async ({ page }) => {
  const seen = await page.evaluate(() => {
    const lamp = Object.assign(new v3d.PointLight(0xffffff, 5), { castShadow: true });
    lamp.position.set(0, 2, 1);
    app.renderer.shadowMap.enabled = true;
    app.scene.add(lamp);
    for (const mesh of row('Post', 60)) mesh.castShadow = true;
    const measure = () => ({ triangles: trianglesDrawn(), calls: drawCalls() });
    const auto = measure();
    prefab.configure({ instancing: 'off' });
    return { auto, stock: measure() };
  });
  expect(seen.auto.triangles).toBeLessThanOrEqual(seen.stock.triangles);
  expect(seen.auto.calls).toBeLessThan(seen.stock.calls / 5);
});
