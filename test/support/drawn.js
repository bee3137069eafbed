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
