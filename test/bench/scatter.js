/** A million sleeping copies, and the export of Geometry Nodes instances. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { runBlender } from '../../scripts/blender.js';
import { ROOT } from '../../scripts/site.js';
import { inFolder } from '../support/tools.js';
import { heapOf } from './harness.js';
import { fieldOf, ms } from './instancing.js';

/** In the page: milliseconds to scatter boxes, or to clone them, at the density of the field of tagged objects. */
async function fill([count, cloning]) {
  const { ground } = await import('/support/meadow.js');
  const [box] = window.boxes;
  const on = ground(2 * Math.sqrt(count));
  if (!cloning) prefab.register('box', { template: box });
  const start = performance.now();
  if (cloning)
    for (let i = 0; i < count; i++)
      app.scene.add(box.clone()).children.at(-1).position.fromArray(window.bench.spotOf(i, count));
  else window.scatter = prefab.scatter('box', { on, count, lod: false });
  const time = performance.now() - start;
  app.scene.remove(on);
  return time;
}

/** In the page: milliseconds for a frame and for a pick, with all `count` in view. */
async function atRest(count) {
  window.bench.overlook(app.camera, count);
  const frame = await window.bench.objectFrames(7);
  document.body.append(app.container);
  const spots = Array.from({ length: 2000 }, (_, i) => screenOf(window.bench.spotOf((i * 7919) % count, count)));
  const hits = spots.filter((spot) => prefab.pick(spot));
  if (hits.length < 100) throw new Error('The picks missed.');
  let i = 0;
  const runs = [() => prefab.pick(hits[i++ % hits.length])];
  window.bench.race(runs);
  return [frame, window.bench.race(runs)[0] / 1000];
}

async function exporting(record) {
  const withVerge3D = Boolean(process.env.VERGE3D_ADDON);
  const [[ours, bytes], [stock]] = await inFolder((folder) =>
    [
      ['instances', '100000'],
      ['objects', '8000'],
    ].map(([kind, count]) => {
      const path = join(folder, `${kind}.glb`);
      const args = [path, withVerge3D ? 'verge3d' : 'blender', kind, count];
      const printed = runBlender(join(ROOT, 'test/blender/export_speed.py'), args, { withVerge3D });
      return [Number(/Seconds: (\S+)/.exec(printed)[1]), statSync(path).size / count];
    }),
  );
  record(
    `Exporting 100,000 Geometry Nodes instances, by ${withVerge3D ? "Verge3D's" : "Blender's"} exporter`,
    `${ours.toFixed(1)} s; 8,000 objects without the add-on ${stock.toFixed(1)} s; ${bytes.toFixed(0)} bytes each`,
    'faster; at most 60 bytes',
    ours < stock && bytes <= 60,
  );
}

export async function run({ server, inPage, record }) {
  const [one, tagged] = [
    server.serve('/one.gltf', await fieldOf(1, { keys: {} })),
    server.serve('/field.gltf', await fieldOf(50_000)),
  ];
  const inField = (withRuntime, url, count, use) =>
    inPage(withRuntime, async (page, session) => {
      await page.evaluate((args) => window.bench.loadField(...args), [url, count]);
      return use(page, session);
    });
  const clones = await inField(false, one, 1, (page) => page.evaluate(fill, [100_000, true]));
  const small = await inField(true, one, 1, (page) => page.evaluate(fill, [100_000]));
  const [large, bytes, frame, pick] = await inField(true, one, 1, async (page, session) => {
    const before = await heapOf(session);
    const time = await page.evaluate(fill, [1_000_000]);
    const times = await page.evaluate(atRest, 1_000_000);
    return [time, ((await heapOf(session)) - before) / 1e6, ...times];
  });
  record(
    'Scattering 1,000,000',
    `${ms(large)}, each ${((10 * clones) / large).toFixed(0)}× cheaper than clone and add; ${(large / small).toFixed(1)}× the time of 100,000; ${bytes.toFixed(0)} bytes each`,
    '20×; linear (about 10×); at most 100 bytes',
    10 * clones >= 20 * large && large <= 13 * small && bytes <= 100,
  );
  const [objectFrame, objectPick] = await inField(true, tagged, 50_000, (page) => page.evaluate(atRest, 50_000));
  record(
    '1,000,000 at rest, beside 50,000 tagged objects',
    `a frame ${ms(frame)} (${(frame / objectFrame).toFixed(2)}×), a pick ${(pick * 1000).toFixed(1)} µs (${(pick / objectPick).toFixed(2)}×)`,
    'within 3×',
    frame <= 3 * objectFrame && pick <= 3 * objectPick,
  );
  await exporting(record);
}
