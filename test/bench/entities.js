import { heapOf, inTurns } from './harness.js';

const YARD = '/fixtures/yard.khronos.glb';
const us = (value) => `${value.toFixed(1)} µs`;

export async function run({ inPage, record }) {
  const clone = () =>
    inPage(false, (page) =>
      page.evaluate(async (url) => {
        await load(url);
        const grunt = find('Grunt');
        const make = () => {
          const copy = grunt.clone();
          copy.position.set(1, 2, 3);
          app.scene.add(copy);
          return copy;
        };
        return window.bench.churn(1000, 5000, make, (copy) => app.scene.remove(copy));
      }, YARD),
    );
  const churn = (page, live, cycles, how = 'churn') =>
    page.evaluate(
      ([method, ...args]) =>
        window.bench[method](
          ...args,
          () => prefab.spawn('enemy.grunt', { position: [1, 2, 3] }),
          (grunt) => prefab.release(grunt),
        ),
      [how, live, cycles],
    );
  const inYard = (use) =>
    inPage(
      true,
      async (page, session) => (await page.evaluate((url) => load(url).then(() => {}), YARD), use(page, session)),
    );

  const spawn = (live) => () => inYard((page) => churn(page, live, 20_000));
  const instanced = () =>
    inYard(async (page) => {
      await page.evaluate(() => prefab.register('enemy.grunt', { instanced: true }));
      return churn(page, 1000, 20_000);
    });
  const inFrames = (live) => () => inYard((page) => churn(page, live, 100, 'churnInFrames'));
  const [cloning, few, many, fewInstanced] = await inTurns(5, clone, spawn(1000), spawn(20_000), instanced);
  const [fewInFrames, manyInFrames] = await inTurns(5, inFrames(1000), inFrames(20_000));
  const growth = await inYard(async (page, session) => {
    await churn(page, 1000, 20_000);
    const before = await heapOf(session);
    await churn(page, 1000, Math.ceil(100_000 / 11));
    return (await heapOf(session)) - before;
  });
  record(
    'Spawn and release of a warm grunt',
    `${us(few)}; clone, add and remove ${us(cloning)} (${(cloning / few).toFixed(1)}×); instanced ${us(fewInstanced)}`,
    '5× faster',
    cloning >= 5 * few,
  );
  record(
    '20,000 live against 1,000, 100 a frame',
    `${us(manyInFrames)} against ${us(fewInFrames)} (${(manyInFrames / fewInFrames).toFixed(2)}×)`,
    'within 2.5×',
    manyInFrames <= 2.5 * fewInFrames,
  );
  record(
    '20,000 live against 1,000, with no frames',
    `${us(many)} against ${us(few)} (${(many / few).toFixed(2)}×)`,
    'within 2.5×',
    many <= 2.5 * few,
  );
  record(
    'Heap over 100,000 spawns and releases',
    `${Math.abs(growth / 1024).toFixed(0)} KB ${growth < 0 ? 'less' : 'more'}`,
    'flat (under a byte each)',
    growth < 100_000,
  );

  // A scene that is filled at once: every entity is built, and the next frame puts them into batches.
  const fill = (withRuntime, archetype, template) => () =>
    inPage(withRuntime, (page) =>
      page.evaluate((args) => window.bench.fill(...args), [YARD, 50_000, archetype, template]),
    );
  for (const [what, archetype, template] of [
    ['coins', 'pickup.coin', 'Coin'],
    ['grunts', 'enemy.grunt', 'Grunt'],
  ]) {
    const [spawning, cloned] = await inTurns(3, fill(true, archetype), fill(false, undefined, template));
    record(
      `50,000 new instanced ${what} and the next frame`,
      `${Math.round(spawning)} ms; cloned ${Math.round(cloned)} ms (${(spawning / cloned).toFixed(2)}×)`,
    );
  }

  const [ours, theirs] = await inYard((page) =>
    page.evaluate(async () => {
      const world = new (await import('miniplex')).World();
      prefab.register('dot', { create: () => new v3d.Object3D(), onObtain() {} });
      for (let i = 0; i < 50_000; i++) {
        const dot = prefab.spawn('dot', { traits: { hot: i % 10 === 0 } });
        // The same objects, so that only the walk differs.
        world.add(i % 10 ? dot : Object.assign(dot, { hot: true }));
      }
      const [query, peer] = [prefab.query({ with: ['hot'] }), world.with('hot')];
      if (query.size !== 5000 || [...peer].length !== 5000) throw new Error('The queries do not match.');
      const walks = [query, peer].map((each) =>
        new Function(
          'each',
          'return () => { let sum = 0; for (const dot of each) sum += dot.id; return sum; } //' + Math.random(),
        )(each),
      );
      return window.bench.race(walks);
    }),
  );
  record(
    'Walking 5,000 matches among 50,000',
    `${us(ours)}; miniplex ${us(theirs)} (${(ours / theirs).toFixed(2)}×)`,
    'no slower',
    ours <= theirs,
  );
}
