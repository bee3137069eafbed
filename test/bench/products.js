/** Configurators and product viewers: the benchmark's own, and those in the folder that `PUBLISHED_APPS` names. */
import { appsIn, openApp, PRODUCT_SCENE } from './apps.js';
import { median } from './harness.js';

const RIVALS = { stock: undefined, default: {}, auto: { instancing: 'auto' } };
/** Each round has new pages, as one page can be a tenth slower than the next. */
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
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

async function measureEdits(record) {
  const app = await openApp(PRODUCT_SCENE, RIVALS.auto);
  const times = { '': [], hide: [], move: [], dress: [] };
  try {
    await app.count();
    for (const edit of Object.keys(times)) await app.timeFrames(WARM_UP_FRAMES / 2, edit);
    for (let turn = 0; turn < TURNS / 2; turn++)
      for (const edit of Object.keys(times)) times[edit].push(...(await app.timeFrames(FRAMES_IN_A_TURN, edit)));
  } finally {
    await app.close();
  }
  const ratios = ['hide', 'move', 'dress'].map((edit) => median(times[edit]) / median(times['']));
  record(
    `${PRODUCT_SCENE.name}: hiding; moving; re-dressing a part in each frame`,
    `${ratios.map((ratio) => `${ratio.toFixed(2)}×`).join('; ')} the still frame`,
    'at most 1.5×',
    Math.max(...ratios) <= 1.5,
  );
}

/** What the 'auto' mode gains: each figure's ratio to stock's, and the most that it should be. */
const GAINS = {
  frame: ['frame time', 1 / 2.5],
  calls: ['draw calls', 1 / 3],
  geometry: ['geometry on the GPU', 1.3],
  firstFrame: ['time to the first frame', 1.15],
};

function recordGains(record, name, apps) {
  for (const [key, [work, limit]] of Object.entries(GAINS)) {
    const mean = apps.reduce((product, ratio) => product * ratio('auto', key), 1) ** (1 / apps.length);
    record(`${name}: ${work} with 'auto'`, `${mean.toFixed(2)}× stock`, `at most ${limit.toFixed(2)}×`, mean <= limit);
  }
}

/** Records that neither setting does harm. Gives the ratios, and stock's draw calls. */
async function measureApp(record, description) {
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
  return { ratio, calls: figure('stock', 'calls') };
}

export async function run({ record }) {
  const { PUBLISHED_APPS } = process.env;
  recordGains(record, PRODUCT_SCENE.name, [(await measureApp(record, PRODUCT_SCENE)).ratio]);
  await measureEdits(record);
  const large = [];
  for (const description of PUBLISHED_APPS ? appsIn(PUBLISHED_APPS) : []) {
    const { ratio, calls } = await measureApp(record, description);
    if (calls > 100) large.push(ratio);
  }
  if (large.length) recordGains(record, `The geometric mean of ${large.length} apps with over 100 draws`, large);
}
