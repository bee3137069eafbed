/** The 'auto' mode draws the loader's clones of a material as one, also for meshes that are in no batch. */
import { ENGINES, expect, matrixUnless, test, USUAL_ENGINE } from '../support/fixtures.js';

/** In the page: six unlike meshes, too few to merge, each with its own clone of one material. */
function addRow() {
  const { material } = app.scene.getObjectByProperty('isMesh', true);
  for (const object of app.scene.children) object.traverse((each) => each.isMesh && (each.visible = false));
  window.row = Array.from({ length: 6 }, (_, i) => {
    const mesh = new v3d.Mesh(new v3d.SphereGeometry(1, 8 + i, 8), material.clone());
    mesh.material.name = `Paint ${i}`;
    mesh.position.x = 2.2 * i - 5.5;
    app.scene.add(mesh);
    return mesh;
  });
  lookFrom([0, 3, 14]);
  prefab.configure({ instancing: 'auto' });

  /** How many materials the row is drawn with, once a change has settled. */
  window.materialsDrawn = () => {
    const { renderer } = app;
    const { renderBufferDirect } = renderer;
    const used = new Set();
    app.render();
    renderer.renderBufferDirect = (...args) => {
      if (window.row.includes(args[4]) && args[3].isMeshNodeMaterial) used.add(args[3]);
      renderBufferDirect.apply(renderer, args);
    };
    app.render();
    renderer.renderBufferDirect = renderBufferDirect;
    return used.size;
  };
}

for (const engine of ENGINES) {
  test(
    `equal materials are drawn as one, and an edit shows on its own mesh alone, on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page }) => {
      await open('/fixtures/yard.quick.gltf', { engine });
      await page.evaluate(addRow);
      const seen = await page.evaluate(() => {
        const { row, materialsDrawn } = window;
        const atFirst = materialsDrawn();
        const edit = ({ material }) => {
          const before = picture();
          material.wireframe = true;
          return { shows: differing(before, picture()) > 500, changed: againstStock('auto'), drawn: materialsDrawn() };
        };
        return { atFirst, follower: edit(row[3]), first: edit(row[0]), names: row[5].material.name };
      });
      expect(seen).toEqual({
        atFirst: 1,
        follower: { shows: true, changed: 0, drawn: 2 },
        first: { shows: true, changed: 0, drawn: 3 },
        names: 'Paint 5',
      });
    },
  );
}

test('a disposed material stands for no other, and a render callback ends the sharing', async ({ open, page }) => {
  await open('/fixtures/yard.quick.gltf');
  await page.evaluate(addRow);
  const seen = await page.evaluate(() => {
    const { row, materialsDrawn } = window;
    materialsDrawn();
    app.scene.remove(row[0]);
    row[0].material.dispose();
    const afterDispose = materialsDrawn();
    const isRevived = 'currentProgram' in app.renderer.properties.get(row[0].material);
    row[1].onBeforeRender = () => {};
    return { afterDispose, isRevived, withCallback: materialsDrawn() };
  });
  expect(seen).toEqual({ afterDispose: 1, isRevived: false, withCallback: 5 });
});

test('a material that depends on the order of drawing keeps its place among equal ones', async ({ open, page }) => {
  await open('/fixtures/yard.quick.gltf');
  await page.evaluate(addRow);
  const seen = await page.evaluate(() => {
    const { row, materialsDrawn } = window;
    row[2].scale.setScalar(5);
    Object.assign(row[2].material, { depthTest: false, flatShading: true });
    return { drawn: materialsDrawn(), changed: againstStock('auto') };
  });
  expect(seen).toEqual({ drawn: 2, changed: 0 });
});

test('ambient occlusion, which marks all materials in each frame, does not end the sharing', async ({ open, page }) => {
  await open('/fixtures/yard.quick.gltf');
  await page.evaluate(addRow);
  const seen = await page.evaluate(() => {
    app.enablePostprocessing([{ type: 'gtao', distance: 0.5, factor: 1, precision: 0.25 }]);
    return { drawn: window.materialsDrawn(), changed: againstStock('auto') };
  });
  expect(seen).toEqual({ drawn: 1, changed: 0 });
});
