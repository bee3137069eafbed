/** `npm run bench`, or `npm run bench -- entities loading` for some parts. It prints a Markdown table. */
import { cpus } from 'node:os';
import { startBench } from './harness.js';

const PARTS = [
  'products',
  'textures',
  'catalogue',
  'instancing',
  'detail',
  'spatial',
  'scatter',
  'gameplay',
  'walking',
  'crowd',
  'entities',
  'loading',
  'sync',
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
if (chosen.some((part) => !PARTS.includes(part))) throw new Error(`The parts are ${PARTS.join(', ')}.`);

const bench = await startBench();
console.log(
  `${cpus().length} cores of ${cpus()[0].model}, Chromium ${bench.browser.version()}, Node ${process.versions.node}, software WebGL\n`,
);
console.log('| Work | Measured | Target | |\n| --- | --- | --- | --- |');
try {
  for (const part of chosen) await (await import(`./${part}.js`)).run(bench);
} finally {
  await bench.browser.close();
  bench.server.close();
}
process.exitCode = bench.rows.every(({ met }) => met) ? 0 : 1;
