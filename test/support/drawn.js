/** In the page: `drawn()` gives, by the name of a material, the x of each copy that reaches the GPU and their triangles. */
export function defineDrawn() {
  window.drawn = () => {
    const { renderer } = app;
    const { renderBufferDirect } = renderer;
    const found = {};
    app.render();
    renderer.renderBufferDirect = (...args) => {
      const [camera, , { index, attributes }, { name }, { isInstancedMesh, count, matrixWorld, instanceMatrix }] = args;
      for (let i = 0; camera === app.camera && name && i < (isInstancedMesh ? count : 1); i++) {
        const own = new v3d.Matrix4();
        if (isInstancedMesh) own.fromArray(instanceMatrix.array, i * 16);
        // A copy that has woken is drawn with no size.
        if (!own.determinant()) continue;
        found[name] ??= { xs: [], triangles: 0 };
        found[name].xs.push(own.premultiply(matrixWorld).elements[12]);
        found[name].triangles += (index ?? attributes.position).count / 3;
      }
      renderBufferDirect.apply(renderer, args);
    };
    app.render();
    renderer.renderBufferDirect = renderBufferDirect;
    return found;
  };
  window.counts = () => Object.fromEntries(Object.entries(drawn()).map(([name, { xs }]) => [name, xs.length]));
  window.meanX = (name) => drawn()[name].xs.reduce((sum, x, _, all) => sum + x / all.length, 0);
}

/** In the page: for each scatter, the world matrix and the triangles of each instance that reaches the GPU. */
export function drawnCopies() {
  const { renderer } = app;
  const { renderBufferDirect } = renderer;
  lookFrom([0, 25, 25]);
  const all = prefab.scatters();
  for (const scatter of all) scatter.visible = false;
  app.scene.traverse((object) => (object.castShadow = false));
  const result = all.map((scatter) => {
    const rows = [];
    renderer.renderBufferDirect = (...args) => {
      const [, , { index, attributes }, , { count = 0, matrixWorld, instanceMatrix }] = args;
      for (let i = 0; i < count; i++)
        rows.push([
          ...new v3d.Matrix4().fromArray(instanceMatrix.array, i * 16).premultiply(matrixWorld).elements,
          (index ?? attributes.position).count / 3,
        ]);
      renderBufferDirect.apply(renderer, args);
    };
    scatter.visible = true;
    app.render();
    scatter.visible = false;
    return [scatter.name, rows];
  });
  renderer.renderBufferDirect = renderBufferDirect;
  for (const scatter of all) scatter.visible = true;
  return Object.fromEntries(result);
}

/** The scatters that draw other copies than `expected` has. */
export const compareCopies = (drawn, expected) =>
  Object.entries(expected)
    .map(([field, rows]) => {
      const isDrawn = (row) =>
        drawn[field]?.some((other) => row.every((value, i) => Math.abs(value - other[i]) < 1e-4));
      return { field, extra: (drawn[field]?.length ?? 0) - rows.length, missing: rows.filter((row) => !isDrawn(row)) };
    })
    .filter(({ extra, missing }) => extra || missing.length);
