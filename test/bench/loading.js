import { EXTMeshGPUInstancing } from '@gltf-transform/extensions';
import { draco } from '@gltf-transform/functions';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { TorusKnotGeometry } from 'three';
import { newScene, toGlb } from '../support/scenes.js';
import { heapOf, inTurns } from './harness.js';

async function dracoScene() {
  const { document, primitive, mesh, node } = newScene();
  for (let i = 0; i < 10; i++)
    node(`Knot${i}`).setMesh(mesh('Knot', primitive(new TorusKnotGeometry(1, 0.2 + i / 100, 500, 50))));
  await document.transform(draco());
  return toGlb(document);
}

function instanceScene(count) {
  const { document, accessor, primitive, mesh, node } = newScene();
  const batch = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
  const set = (name, size, value) =>
    batch.setAttribute(
      name,
      accessor(
        size === 1 ? 'SCALAR' : `VEC${size}`,
        new Float32Array(count * size).map((_, i) => value(i)),
      ),
    );
  set('TRANSLATION', 3, (i) => Math.sin(i * i) * 500);
  set('ROTATION', 4, () => 0.5);
  set('SCALE', 3, () => 1);
  set('_ID', 1, (i) => i);
  node('Field').setMesh(mesh('Box', primitive())).setExtension('EXT_mesh_gpu_instancing', batch);
  return toGlb(document);
}

/** Both run in a new page, from the request to the parsed scene, fetching and starting their decoders on the way. */
async function decodeWithOurs(url) {
  window.app = newApp();
  prefab.of(app);
  await sleep(500);
  const start = performance.now();
  await app.loader.loadAsync(url);
  return performance.now() - start;
}

async function decodeWithThree(url) {
  window.app = newApp();
  const [{ GLTFLoader }, { DRACOLoader }] = await Promise.all(
    ['GLTFLoader', 'DRACOLoader'].map((name) => import(`three/addons/loaders/${name}.js`)),
  );
  const loader = new GLTFLoader().setDRACOLoader(
    new DRACOLoader().setDecoderPath('/modules/three/examples/jsm/libs/draco/gltf/'),
  );
  await sleep(500);
  const start = performance.now();
  await loader.loadAsync(url);
  return performance.now() - start;
}

export async function run({ server, inPage, record }) {
  const url = server.serve('/knots.glb', await dracoScene());
  const [ours, three] = await inTurns(
    9,
    () => inPage(true, (page) => page.evaluate(decodeWithOurs, url)),
    () => inPage(false, (page) => page.evaluate(decodeWithThree, url)),
  );
  record(
    'Draco, 500,000 triangles',
    `${ours.toFixed(0)} ms; three.js ${three.toFixed(0)} ms (${(ours / three).toFixed(2)}×)`,
    'no more than three.js',
    ours <= three,
  );

  const heaps = [];
  for (const count of [1, 500_000]) {
    const field = server.serve('/instances.glb', await instanceScene(count));
    heaps.push(
      await inPage(
        true,
        async (page, session) => (
          await page.evaluate((each) => load(each).then(() => sleep(200)), field),
          heapOf(session)
        ),
      ),
    );
  }
  const each = Math.round((heaps[1] - heaps[0]) / 500_000);
  record('500,000 GPU instances', `${each} bytes each`, 'at most 150', each <= 150);

  const size = gzipSync(readFileSync('dist/verge3d-prefab.js'), { level: 9 }).length / 1024;
  record('The runtime, without decoders', `${size.toFixed(1)} KB gzipped`, 'at most 135 KB', size <= 135);
}
