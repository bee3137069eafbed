/** Picking and neighbours. */
import { fieldOf, ms } from './instancing.js';

const micros = (value) => `${value.toFixed(1)} µs`;

/** In the page: microseconds for a pick by the index, by a plain ray cast, and by the peer's BVH. */
async function picks([url, count]) {
  const [three, { InstancedMesh2 }] = await Promise.all([import('three'), import('@three.ez/instanced-mesh')]);
  await window.bench.loadField(url, count);
  document.body.append(app.container);
  app.render();
  const mesh = new InstancedMesh2(new three.BoxGeometry(), new three.MeshStandardMaterial(), {
    capacity: count,
    renderer: new three.WebGLRenderer(),
  });
  mesh.addInstances(count, (instance, i) => instance.position.set(...window.bench.spotOf(i, count)));
  mesh.computeBVH();
  const camera = new three.PerspectiveCamera();
  window.bench.overlook(camera, count);
  const points = window.boxes.filter((_, i) => i % 97 === 0).map(screenOf);
  const canvas = app.renderer.domElement;
  // Each starts from a pointer event, as an app does.
  const rayOf = ({ Raycaster }, from, { clientX, clientY }) => {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    const raycaster = new Raycaster();
    raycaster.setFromCamera({ x: ((clientX - left) / width) * 2 - 1, y: 1 - ((clientY - top) / height) * 2 }, from);
    return raycaster;
  };
  const inTurn =
    (pick, i = 0) =>
    () => {
      if (!pick(points[i++ % points.length])) throw new Error('A pick missed.');
    };
  const timed = (run) => ((start) => (run(), performance.now() - start))(performance.now());
  const first = timed(inTurn(prefab.pick));
  const plainPick = inTurn((point) => rayOf(v3d, app.camera, point).intersectObjects(window.boxes, false)[0]);
  const plain = Array.from({ length: 15 }, () => timed(plainPick)).sort((a, b) => a - b)[7] * 1000;
  const runs = [inTurn(prefab.pick), inTurn((point) => rayOf(three, camera, point).intersectObject(mesh)[0])];
  window.bench.race(runs);
  return [first, plain, ...window.bench.race(runs)];
}

/** In the page: milliseconds for a frame's worth of logic in which each entity moves, and then asks for its nearest. */
async function neighbours([count, scanning]) {
  await load('/fixtures/yard.khronos.glb');
  prefab.register('pickup.coin', { instanced: true, traits: { boid: true } });
  prefab.releaseAll();
  const all = Array.from({ length: count }, (_, i) =>
    prefab.spawn('pickup.coin', { position: window.bench.spotOf(i, count) }),
  );
  const scan = (self) => {
    const from = self.getWorldPosition(new v3d.Vector3());
    let [nearest, least] = [undefined, Infinity];
    for (const each of prefab.query({ with: ['boid'] })) {
      const distance = each.getWorldPosition(each.position.clone()).distanceTo(from);
      if (each !== self && distance < least) [nearest, least] = [each, distance];
    }
    return nearest;
  };
  const ask = scanning ? scan : (self) => prefab.near(self, Infinity, { with: ['boid'], limit: 1 })[0];
  const frames = scanning ? 1 : 30;
  let start;
  for (let frame = -(frames >> 1); frame < frames; frame++) {
    if (frame === 0) start = performance.now();
    all.forEach((entity, i) => {
      entity.position.x += 0.1 * Math.cos(i);
      entity.position.z += 0.1 * Math.sin(i);
      if (!ask(entity)) throw new Error('An entity has no neighbour.');
    });
  }
  return (performance.now() - start) / frames;
}

export async function run({ server, inPage, record }) {
  const url = server.serve('/field.gltf', await fieldOf(50_000));
  const [first, plain, ours, peer] = await inPage(true, (page) => page.evaluate(picks, [url, 50_000]));
  record(
    'A pick among 50,000',
    `${micros(ours)}; a plain ray cast ${ms(plain / 1000)} (${Math.round(plain / ours)}×), peer ${micros(peer)}; the first ${ms(first)}`,
    '50× faster than a plain ray cast, no slower than the peer',
    plain >= 50 * ours && ours <= peer,
  );
  const frame = (...args) => inPage(true, (page) => page.evaluate(neighbours, args));
  const [scan, small, large] = [await frame(2000, true), await frame(2000), await frame(20_000)];
  record(
    '2,000 moving entities, each asking for its nearest',
    `${ms(small)}; scanning all ${ms(scan)} (${Math.round(scan / small)}×); 20,000 take ${(large / small).toFixed(1)}× as long`,
    '20× faster; linear (about 10×)',
    scan >= 20 * small && large <= 13 * small,
  );
}
