import { NodeIO, VertexLayout } from '@gltf-transform/core';
import { fixture, newScene, splitGlb } from '../support/scenes.js';
import { heapOf, inTurns } from './harness.js';

/** A file of `count` nodes of one mesh, in a square or each at `placeOf(i)`. */
export async function fieldOf(count, { geometry, keys = { instKey: 'box' }, placeOf } = {}) {
  const { document, primitive, mesh, node } = newScene();
  const box = mesh('Box', primitive(geometry));
  const side = Math.ceil(Math.sqrt(count));
  for (let i = 0; i < count; i++)
    node(`Box.${i}`, keys)
      .setMesh(box)
      .setTranslation(placeOf?.(i) ?? [((i % side) - side / 2) * 2, 0, (Math.floor(i / side) - side / 2) * 2]);
  // The stock engine cannot draw interleaved vertices.
  const { json, bin } = splitGlb(await new NodeIO().setVertexLayout(VertexLayout.SEPARATE).writeBinary(document));
  // A node material, as Verge3D's exporters write.
  json.materials = JSON.parse(fixture('yard.gltf')).materials.slice(0, 1);
  json.buffers[0].uri = `data:application/octet-stream;base64,${bin.toString('base64')}`;
  return json;
}

export const ms = (value) => `${value.toFixed(value < 10 ? 2 : 0)} ms`;

/** Bytes that the runtime's own functions allocate in 100 frames, by the sampling heap profiler. */
async function allocatedAtRest(page, session) {
  const frames = (count) =>
    page.evaluate((all) => {
      for (let i = 0; i < all; i++) (tick(), app.render());
    }, count);
  // Nothing is rasterized, so that thousands of frames can warm the code up.
  await page.evaluate(() => void (app.renderer.getContext().drawElementsInstanced = () => {}));
  await frames(5000);
  const sum = ({ callFrame, selfSize, children }) => {
    const own = callFrame.url.includes('verge3d-prefab') ? selfSize : 0;
    return children.reduce((total, child) => total + sum(child), own);
  };
  // A rare round has a few one-off allocations; what each frame allocates would be in all of them.
  const [bytes] = await inTurns(5, async () => {
    await session.send('HeapProfiler.startSampling', {
      samplingInterval: 16,
      includeObjectsCollectedByMajorGC: true,
      includeObjectsCollectedByMinorGC: true,
    });
    await frames(100);
    return sum((await session.send('HeapProfiler.stopSampling')).profile.head);
  });
  return bytes;
}

export async function run({ server, inPage, record }) {
  const urls = {};
  for (const count of [1, 5000, 10_000, 50_000])
    urls[count] = server.serve(`/field${count}.gltf`, await fieldOf(count));
  const withField = (ours, count, use) =>
    inPage(ours, async (page, session) =>
      use(page, session, await page.evaluate((args) => window.bench.loadField(...args), [urls[count], count])),
    );
  const frames = (page, ...args) => page.evaluate((all) => window.bench.objectFrames(...all), args);
  const peerFrames = (...args) =>
    inPage(false, (page) => page.evaluate((all) => window.bench.peerFrames(...all), args));
  const bareFrames = (count, moving) =>
    inPage(false, (page) => page.evaluate((args) => window.bench.bareFrames(...args), [urls[1], count, 30, moving]));

  const stock = await withField(false, 50_000, async (page, session) => ({
    rest: await frames(page, 5, 0),
    heap: await heapOf(session),
  }));
  const ours = await withField(true, 50_000, async (page, session) => ({
    rest: await frames(page, 30, 0),
    heap: await heapOf(session),
    uploaded: await page.evaluate(async () => {
      await window.bench.objectFrames(3, 100);
      window.boxes.forEach((box, i) => i % 500 || (box.position.y += 0.1));
      return window.bench.countGl('bufferSubData', (args) => (args[4] ?? args[2].length) / 16);
    }),
    tenth: await page.evaluate(() => {
      window.bench.overlook(app.camera, 50_000, 0.1);
      const frustum = new v3d.Frustum().setFromProjectionMatrix(
        app.camera.projectionMatrix.clone().multiply(app.camera.matrixWorldInverse),
      );
      return {
        visible: window.boxes.filter((box) => frustum.intersectsObject(box)).length,
        submitted: window.bench.countGl('drawElementsInstanced', (args) => args[4]),
      };
    }),
    allocated: await allocatedAtRest(page, session),
  }));
  const bare = await bareFrames(50_000, false);
  const peer = await peerFrames(50_000, 30, false);
  record(
    '50,000 at rest',
    `${ms(ours.rest)}; stock ${ms(stock.rest)} (${Math.round(stock.rest / ours.rest)}×), peer ${ms(peer)}, bare ${ms(bare)}`,
    '100× less than stock, less than the peer',
    stock.rest >= 100 * ours.rest && ours.rest < peer,
  );

  const [stockMoving, bareMoving] = await inTurns(
    3,
    () => withField(false, 10_000, (page) => frames(page, 8, 10_000)),
    () => bareFrames(10_000, true),
  );
  // These two are close, and pages differ by a fifth.
  const [moving, peerMoving] = await inTurns(
    15,
    () => withField(true, 10_000, (page) => frames(page, 30, 10_000)),
    () => peerFrames(10_000, 30, true),
  );
  record(
    '10,000, all moving',
    `${ms(moving)}; stock ${ms(stockMoving)} (${Math.round(stockMoving / moving)}×), peer ${ms(peerMoving)}, bare ${ms(bareMoving)}`,
    '15× less than stock, within 1.25× of the peer',
    stockMoving >= 15 * moving && moving <= 1.25 * peerMoving,
  );
  const [stockTurning, turning, peerTurning] = await inTurns(
    3,
    () => withField(false, 10_000, (page) => frames(page, 8, 10_000, true)),
    () => withField(true, 10_000, (page) => frames(page, 30, 10_000, true)),
    () => peerFrames(10_000, 30, true, true),
  );
  record(
    '10,000, all moving and turning',
    `${ms(turning)}; stock ${ms(stockTurning)} (${Math.round(stockTurning / turning)}×), peer ${ms(peerTurning)}`,
  );
  const [slower] = await inTurns(3, () =>
    withField(true, 50_000, async (page) => {
      const rest = await frames(page, 30, 0);
      return (await frames(page, 30, 100)) / rest;
    }),
  );
  record(
    '50,000 at rest, 100 moving',
    `${slower.toFixed(2)}× all at rest; ${ours.uploaded} matrices uploaded`,
    'within 2×; only changed ranges',
    slower <= 2 && ours.uploaded < 25_000,
  );
  const { visible, submitted } = ours.tenth;
  record(
    'A tenth of the field in view',
    `${submitted} submitted for ${visible} visible (${(submitted / visible).toFixed(2)}×)`,
    'at most 2×',
    submitted <= 2 * visible,
  );

  const loading = (ours, count) => () => withField(ours, count, (_page, _session, time) => time);
  const [stockLoad, load, smallLoad] = await inTurns(
    5,
    loading(false, 50_000),
    loading(true, 50_000),
    loading(true, 5000),
  );
  record(
    'Loading 50,000 tagged nodes',
    `${ms(load)}, ${(load / stockLoad).toFixed(2)}× stock; ${(load / smallLoad).toFixed(1)}× the time of 5,000`,
    'at most 1.25×; linear (about 10×)',
    load <= 1.25 * stockLoad && load <= 12 * smallLoad,
  );
  const extra = Math.round((ours.heap - stock.heap) / 50_000);
  record('Memory for each member', `${extra} bytes over stock`, 'at most 1 KB', extra <= 1024);
  record('Allocation in 100 frames at rest', `${ours.allocated} bytes by the runtime`, 'none', ours.allocated === 0);
}
