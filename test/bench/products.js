/** Configurators and product viewers: the benchmark's own, and those in the folder that `PUBLISHED_APPS` names. */
import { appsIn, openApp, PRODUCT_SCENE } from './apps.js';
import { median } from './harness.js';

const RIVALS = { stock: undefined, default: {}, auto: { instancing: 'auto' } };
/** Each round has new pages, as one page can be a tenth slower than the next. */
const ROUNDS = 3;
const WARM_UP_FRAMES = 100;
/** Within a round the pages take turns, so that a slow second of the machine hits all of them. */
const TURNS = 20;
const FRAMES_IN_A_TURN = 8;

/** Gives the counts and the median frame time of each rival. */
async function measureRound(description, round) {
  const names = Object.keys(RIVALS);
  const pages = {};
  const results = {};
  try {
    // Each rival is opened first in some rounds.
    for (const name of names.map((_, i) => names[(i + round) % names.length])) {
      pages[name] = await openApp(description, RIVALS[name]);
      results[name] = { ...(await pages[name].count()), times: [] };
    }
    for (const name of names) await pages[name].timeFrames(WARM_UP_FRAMES);
    for (let turn = 0; turn < TURNS; turn++)
      for (const name of names) results[name].times.push(...(await pages[name].timeFrames(FRAMES_IN_A_TURN)));
  } finally {
    for (const page of Object.values(pages)) await page.close();
  }
  for (const result of Object.values(results)) result.frame = median(result.times);
  return results;
}

export async function run({ record }) {
  const { PUBLISHED_APPS } = process.env;
  for (const description of [PRODUCT_SCENE, ...(PUBLISHED_APPS ? appsIn(PUBLISHED_APPS) : [])]) {
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++) rounds.push(await measureRound(description, round));
    const figure = (name, key) => median(rounds.map((round) => round[name][key]));
    const ratio = (name, key) => median(rounds.map((round) => round[name][key] / round.stock[key]));
    const compare = (work, key, stock, limit) =>
      record(
        `${description.name}: ${work}`,
        `default ${ratio('default', key).toFixed(2)}×, auto ${ratio('auto', key).toFixed(2)}× stock's ${stock}`,
        `at most ${limit}×`,
        Math.max(ratio('default', key), ratio('auto', key)) <= limit,
      );
    compare('a frame, camera turning', 'frame', `${figure('stock', 'frame').toFixed(2)} ms`, 1.05);
    compare('time to the first frame', 'firstFrame', `${(figure('stock', 'firstFrame') / 1000).toFixed(1)} s`, 1.1);
    compare('triangles', 'triangles', figure('stock', 'triangles'), 1.15);
    record(
      `${description.name}: draw calls; shader programs`,
      ['calls', 'programs'].map((key) => `auto ${figure('auto', key)}, stock ${figure('stock', key)}`).join('; '),
    );
  }
}
