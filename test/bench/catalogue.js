/** A shop with 200 products in files, and undo. */
import { readFileSync } from 'node:fs';
import { PRODUCTS } from '../support/planner.js';
import { heapOf, inTurns } from './harness.js';
import { ms } from './instancing.js';

const ROOM = '/examples/planner/room.glb';

/** In the page: milliseconds from the request for the scene to a finished frame with five products. */
async function firstFrame([room, registered]) {
  const start = performance.now();
  for (let i = 0; i < registered; i++) prefab.register(`p${i}`, { file: `/shop/${i}.glb` });
  await load(room);
  const used = ['p0', 'p1', 'p2', 'p3', 'p4'];
  await prefab.load(used);
  used.forEach((name, i) => prefab.spawn(name, { position: [i - 2, 0, 0] }));
  picture();
  const files = performance.getEntriesByType('resource').filter(({ name }) => name.includes('/shop/')).length;
  if (files !== 5) throw new Error(`${files} files were fetched.`);
  return performance.now() - start;
}

async function browse([from, to]) {
  for (let i = from; i < to; i++) {
    prefab.register(`p${i}`, { file: `/shop/${i}.glb` });
    await prefab.load(`p${i}`);
    prefab.spawn(`p${i}`);
    app.render();
    prefab.unload(`p${i}`);
  }
  await sleep(1000);
  app.render();
  const { memory, programs } = app.renderer.info;
  return `${memory.geometries} geometries, ${memory.textures} textures and ${programs.length} programs`;
}

async function undoing() {
  await load('/fixtures/yard.khronos.glb');
  prefab.releaseAll();
  const all = () => [...prefab.query({ archetype: 'enemy.grunt' })];
  for (let i = 0; i < 2000; i++) prefab.spawn('enemy.grunt', { position: [i, 0, 0], overrides: { level: i } });
  const saved = prefab.save();
  prefab.history.record();
  const medianOf = (prepare, run) =>
    Array.from({ length: 15 }, () => {
      prepare();
      const start = performance.now();
      run();
      return performance.now() - start;
    }).sort((a, b) => a - b)[7];
  const move = () => {
    all()[1000].position.y = 1;
    prefab.history.record();
  };
  const undo = medianOf(move, prefab.history.undo);
  if (all()[1000].position.y !== 0) throw new Error('The move was not undone.');
  return [undo, medianOf(prefab.history.clear, () => prefab.restore(saved))];
}

export async function run({ inPage, record, server }) {
  for (let i = 0; i < 220; i++)
    server.serve(`/shop/${i}.glb`, readFileSync(`examples/planner/products/${PRODUCTS[i % PRODUCTS.length]}.glb`));

  const withRegistered = (count) => () => inPage(true, (page) => page.evaluate(firstFrame, [ROOM, count]));
  const [five, all] = await inTurns(3, withRegistered(5), withRegistered(200));
  record(
    'First frame with 200 products registered and 5 in use',
    `${ms(all)}, ${(all / five).toFixed(2)}× that with only those 5; 5 files fetched`,
    'within 1.2×',
    all <= 1.2 * five,
  );

  await inPage(true, async (page, session) => {
    await page.evaluate(
      (url) =>
        load(url)
          .then(() => app.renderer.setSize(64, 64))
          .then(() => {}),
      ROOM,
    );
    // The first products make the engine and the runtime set up what they keep for good.
    const [before, heapBefore] = [await page.evaluate(browse, [200, 216]), await heapOf(session)];
    const [after, heapAfter] = [await page.evaluate(browse, [0, 200]), await heapOf(session)];
    const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
    record(
      'Loading and unloading 200 products in turn',
      `GPU: ${before} before, ${after} after; heap ${megabytes(heapBefore)} before, ${megabytes(heapAfter)} after`,
      'back at their level',
      before === after && heapAfter < 1.1 * heapBefore,
    );
  });

  const [undo, restore] = await inPage(true, (page) => page.evaluate(undoing));
  record(
    'Undoing one move among 2,000 entities',
    `${ms(undo)}; a restore ${ms(restore)} (${(restore / undo).toFixed(0)}×)`,
    '20× faster',
    restore >= 20 * undo,
  );
}
