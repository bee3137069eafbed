/** Instanced characters. */
import { fixture } from '../support/scenes.js';
import { inTurns } from './harness.js';
import { ms } from './instancing.js';

/** In the page: `count` walking characters, each at its own time. Draw calls are made with no triangles. */
async function frames([url, count, isInstanced, moving]) {
  const { bench } = window;
  await bench.loadField(url, count);
  prefab.releaseAll();
  const gl = bench.withoutTriangles(app.renderer.getContext());
  const start = performance.now();
  const all = Array.from({ length: count }, (_, i) => prefab.spawn('walker', { position: bench.spotOf(i, count) }));
  const spawn = (performance.now() - start) / count;
  all.forEach((each, i) => {
    prefab.playAnimation(each, 'Walk', { fade: 0, loop: true });
    prefab.animations(each).Walk.time = i / count;
    if (moving) prefab.addTrait(each, 'motion', { speed: 0.1 });
  });
  await prefab.idle();
  const time = await bench.timeFrames(gl, count > 1000 || !isInstanced ? 8 : 25, () => (tick(), app.render()));
  if (isInstanced && prefab.report().instancing.instanced !== 4 * count) throw new Error('They are not instanced.');
  return { time, spawn, calls: drawCalls() };
}

/** In the page: the same with the peer, which poses one shared skeleton for each instance in turn. Its rigid sword is left out. */
async function peerFrames([url, count]) {
  const { bench } = window;
  const three = await import('three');
  const { GLTFLoader } = await import('three/addons/loaders/GLTFLoader.js');
  const { InstancedMesh2 } = await import('@three.ez/instanced-mesh');
  const { mergeGeometries } = await import('three/addons/utils/BufferGeometryUtils.js');
  const gltf = await new GLTFLoader().loadAsync(url);
  const renderer = new three.WebGLRenderer();
  renderer.setSize(64, 64);
  const skins = gltf.scene.getObjectsByProperty('isSkinnedMesh', true);
  const geometry = mergeGeometries(skins.map((each) => each.geometry));
  const mesh = new InstancedMesh2(geometry, skins[0].material, { capacity: count, renderer });
  mesh.initSkeleton(skins[0].skeleton);
  mesh.addInstances(count, (instance, i) => instance.position.set(...bench.spotOf(i, count)));
  const mixer = new three.AnimationMixer(gltf.scene);
  mixer.clipAction(gltf.animations.find(({ name }) => name === 'Walk')).play();
  const scene = new three.Scene().add(mesh, new three.DirectionalLight(), new three.AmbientLight());
  const camera = new three.PerspectiveCamera();
  bench.overlook(camera, count);
  const time = await bench.timeFrames(bench.withoutTriangles(renderer.getContext()), 25, (frame) => {
    for (let i = 0; i < count; i++) {
      mixer.setTime(frame / 60 + i / count);
      mesh.setBonesAt(i);
    }
    renderer.render(scene, camera);
  });
  if (mesh.count !== count) throw new Error('The peer did not draw the crowd.');
  return { time };
}

/** In the page: 1,000 balls with a node material and four shape keys, whose weights all change in each frame. */
async function shapeFrames(isInstanced) {
  const { bench } = window;
  await bench.loadField('/fixtures/yard.gltf', 1000);
  const { material } = find('Ground');
  for (const child of app.scene.children.filter((each) => !each.isLight && !each.isCamera)) app.scene.remove(child);
  app.renderer.shadowMap.enabled = false;
  const geometry = new v3d.SphereGeometry(0.3, 8, 6);
  geometry.morphAttributes.position = [1.1, 1.2, 0.9, 0.8].map(
    (size) => geometry.clone().scale(size, 1, 1).attributes.position,
  );
  const all = Array.from({ length: 1000 }, (_, i) => {
    const ball = new v3d.Mesh(geometry, material);
    ball.position.fromArray(bench.spotOf(i, 1000));
    app.scene.add(ball);
    if (isInstanced) prefab.instance(ball);
    return ball.morphTargetInfluences;
  });
  return bench.timeFrames(bench.withoutTriangles(app.renderer.getContext()), 200, (frame) => {
    for (let i = 0; i < all.length; i++) for (let key = 0; key < 4; key++) all[i][key] = ((frame + i + key) % 50) / 50;
    app.render();
  });
}

export async function run({ inPage, record, server }) {
  const tagged = '/fixtures/crowd.khronos.glb';
  const file = fixture('crowd.khronos.glb').toString('latin1');
  const untagged = server.serve('/fixtures/untagged.glb', Buffer.from(file.replace('instKey', 'notAKey'), 'latin1'));
  const results = {};
  const measure =
    (name, work, ...args) =>
    async () => {
      const result = await inPage(true, (page) => page.evaluate(work, args));
      (results[name] ??= []).push(result);
      return result.time;
    };
  const [ours, stock, peer, moving, large] = await inTurns(
    3,
    measure('ours', frames, tagged, 1000, true),
    measure('stock', frames, untagged, 1000, false),
    measure('peer', peerFrames, tagged, 1000),
    measure('moving', frames, tagged, 1000, true, true),
    measure('large', frames, tagged, 10_000, true),
  );
  const middle = (name, key) => results[name].map((each) => each[key]).sort((a, b) => a - b)[1];
  const [calls, stockCalls, largeCalls] = ['ours', 'stock', 'large'].map((name) => middle(name, 'calls'));
  record(
    'A frame of 1,000 characters, each at its own time',
    `${ms(ours)} in ${calls} draw calls; stock ${ms(stock)} in ${stockCalls} (${(stock / ours).toFixed(0)}×); the peer ${ms(peer)} (${(peer / ours).toFixed(1)}×)`,
    '30× less than stock, 3× less than the peer',
    stock >= 30 * ours && peer >= 3 * ours,
  );
  record('The same, all moving', ms(moving));
  record(
    '10,000 characters',
    `${ms(large)} in ${largeCalls} draw calls (${(large / ours).toFixed(1)}×)`,
    'linear or better, in no more draw calls',
    large <= 10 * ours && largeCalls <= calls,
  );
  const [shaped, stockShaped] = await inTurns(
    3,
    ...[true, false].map((isOurs) => () => inPage(isOurs, (page) => page.evaluate(shapeFrames, isOurs))),
  );
  record(
    'A frame of 1,000 copies, each with its own changing shape keys',
    `${ms(shaped)}; stock ${ms(stockShaped)} (${(stockShaped / shaped).toFixed(1)}×)`,
    '20× less than stock',
    stockShaped >= 20 * shaped,
  );
  const [spawn, stockSpawn] = ['ours', 'stock'].map((name) => middle(name, 'spawn'));
  record(
    'The first spawn of a character',
    `${ms(spawn)}; not instanced ${ms(stockSpawn)} (${(stockSpawn / spawn).toFixed(1)}×)`,
    '5× faster',
    stockSpawn >= 5 * spawn,
  );
}
