/** Level of detail and culling, on a detailed mesh. */
import * as three from 'three';
import { boulder } from '../support/models.js';
import { inTurns } from './harness.js';
import { fieldOf, ms } from './instancing.js';

const COUNT = 1000;
/** Twenty abreast, from 4 to 150 units ahead of the camera. */
const placeOf = (i) => [((i % 20) - 9.5) * 3, 0, -Math.floor(i / 20) * 3];

/** In the page: a whole frame, with the wait for its pixels. */
async function wholeFrame(url) {
  await load(url);
  app.container.remove();
  light();
  lookFrom([0, 6, 4], [0, 0, -16]);
  await window.prefab?.idle();
  // The first frame compiles the shaders and fills the buffers.
  const gl = app.renderer.getContext();
  gl.drawElements = (mode, _count, ...rest) => WebGL2RenderingContext.prototype.drawElements.call(gl, mode, 3, ...rest);
  const triangles = trianglesDrawn();
  picture();
  delete gl.drawElements;
  const start = performance.now();
  const pixels = picture();
  return { time: performance.now() - start, triangles, pixels: pixels.toBase64(), fov: app.camera.fov };
}

/** In the page: the main thread's time alone. Each draw call is made with no instances. */
async function mainThread({ url, places, fov, moving }) {
  let gl, camera, draw;
  if (url) {
    await load(url);
    app.container.remove();
    light();
    await prefab.idle();
    [gl, camera, draw] = [app.renderer.getContext(), app.camera, () => app.render()];
  } else {
    const [three, { InstancedMesh2 }, { boulder }] = await Promise.all([
      import('three'),
      import('@three.ez/instanced-mesh'),
      import('/support/models.js'),
    ]);
    const geometry = boulder(three);
    // An isolated page starts a worker only from a blob, or from a file with headers of its own.
    const worker = new Worker(URL.createObjectURL(await (await fetch('/dist/decoders/simplifier.js')).blob()));
    const ask = (job) =>
      new Promise((resolve) => ((worker.onmessage = ({ data }) => resolve(data.result)), worker.postMessage(job)));
    await ask();
    const { position, normal } = geometry.attributes;
    const levels = await ask({
      indices: Uint32Array.from(geometry.index.array),
      positions: position.array,
      normals: normal.array,
      uvs: [],
      colors: [],
      shapes: [],
      readsUvs: false,
      hasAlpha: false,
      neighbours: [],
    });
    const renderer = new three.WebGLRenderer();
    renderer.setSize(640, 400);
    const mesh = new InstancedMesh2(geometry, new three.MeshStandardMaterial(), { capacity: places.length, renderer });
    for (const { indices, vertices, error } of levels) {
      const level = geometry.clone().setIndex(Array.from(indices, (i) => vertices[i]));
      mesh.addLOD(level, new three.MeshStandardMaterial(), (error * 200) / Math.tan((fov * Math.PI) / 360));
    }
    mesh.addInstances(places.length, (instance, i) => instance.position.set(...places[i]));
    const scene = new three.Scene().add(mesh, new three.DirectionalLight(), new three.AmbientLight());
    [gl, camera] = [renderer.getContext(), new three.PerspectiveCamera(fov, 1.6)];
    draw = () => renderer.render(scene, camera);
  }
  Object.assign(camera, { near: 0.1, far: 1000 }).updateProjectionMatrix();
  camera.position.set(0, 6, 4);
  camera.lookAt(0, 0, -16);
  const { drawElementsInstanced } = gl;
  gl.drawElementsInstanced = (mode, count, type, offset) =>
    drawElementsInstanced.call(gl, mode, count, type, offset, 0);
  return window.bench.timeFrames(gl, 200, (frame) => {
    if (moving) camera.position.z = 4 - 10 * Math.sin(frame / 40) ** 2;
    draw();
  });
}

export async function run({ server, inPage, record }) {
  const serve = async (name, ...field) => server.serve(`/${name}.gltf`, await fieldOf(...field));
  const geometry = boulder(three);
  const url = await serve('lod', COUNT, { geometry, keys: { lod: true }, placeOf });
  const tagged = await serve('tagged', COUNT, { geometry, placeOf });
  const stock = await inPage(false, (page) => page.evaluate(wholeFrame, url));
  const ours = await inPage(true, (page) => page.evaluate(wholeFrame, url));
  const error = await inPage(false, (page) =>
    page.evaluate(
      (both) => meanError(...both.map((pixels) => Uint8Array.fromBase64(pixels))),
      [stock.pixels, ours.pixels],
    ),
  );
  const [fewer, faster] = [stock.triangles / ours.triangles, stock.time / ours.time];
  record(
    '1,000 detailed meshes with `lod`, the whole frame',
    `${ms(ours.time)}; stock ${ms(stock.time)} (${faster.toFixed(1)}×); ${fewer.toFixed(1)}× fewer triangles; mean error ${error.toFixed(2)} of 255`,
    '20× fewer triangles, 15× faster, error at most 2',
    fewer >= 20 && faster >= 15 && error <= 2,
  );
  const culled = await inPage(true, (page) =>
    page.evaluate(async (file) => {
      await load(file);
      lookFrom([0, 6, 4], [0, 0, -16]);
      app.renderer.getContext().drawElementsInstanced = () => {};
      return trianglesDrawn();
    }, tagged),
  );
  record(
    'The same without `lod`',
    `${(culled / stock.triangles).toFixed(2)}× the triangles of stock`,
    'at most 1.1×',
    culled <= 1.1 * stock.triangles,
  );

  const places = Array.from({ length: COUNT }, (_, i) => placeOf(i));
  for (const moving of [false, true]) {
    const [own, peer] = await inTurns(
      3,
      () => inPage(true, (page) => page.evaluate(mainThread, { url, moving })),
      () => inPage(false, (page) => page.evaluate(mainThread, { places, fov: stock.fov, moving })),
    );
    record(
      `The same with \`lod\`, main thread, camera ${moving ? 'moving' : 'still'}`,
      `${ms(own)}; peer ${ms(peer)} (${(own / peer).toFixed(2)}×)`,
      'no more than the peer',
      own <= peer,
    );
  }

  const many = await serve('many', 50_000, { geometry: boulder(three, 10) });
  const [without, withLod] = await inPage(true, (page) =>
    page.evaluate(async (file) => {
      await window.bench.loadField(file, 50_000);
      app.renderer.getContext().drawElementsInstanced = () => {};
      const times = [];
      for (const lod of [false, true]) {
        prefab.configure({ lod });
        await prefab.idle();
        times.push(await window.bench.objectFrames(100, 0));
      }
      return times;
    }, many),
  );
  record(
    '50,000 at rest with `lod`',
    `${ms(withLod)}; without ${ms(without)} (${(withLod / without).toFixed(2)}×)`,
    'within 2×',
    withLod <= 2 * without,
  );
}
