/** One browser, one page for each measurement, and a table of ratios with their targets. */
import { chromium } from '@playwright/test';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { rollup } from 'rollup';
import { join } from 'node:path';
import { launchOptions } from '../../scripts/browser.js';
import { ROOT } from '../../scripts/site.js';
import { startServer } from '../support/server.js';

const IMPORTS = {
  three: '/modules/three/build/three.module.js',
  'three/addons/': '/modules/three/examples/jsm/',
  '@three.ez/instanced-mesh': '/modules/@three.ez/instanced-mesh/build/index.js',
  'bvh.js': '/modules/bvh.js/build/index.js',
  miniplex: '/miniplex.js',
};

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median of each measurement over some rounds. They take turns, so that a slow minute of the machine hits all. */
export async function inTurns(rounds, ...measurements) {
  const results = measurements.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [i, measure] of measurements.entries()) results[i].push(await measure());
  return results.map(median);
}

export async function startBench() {
  const server = await startServer({ '/modules': join(ROOT, 'node_modules'), '/bench': join(ROOT, 'test/bench') });
  const browser = await chromium.launch(launchOptions('--js-flags=--expose-gc'));
  const rows = [];
  // Parts of it are published only as CommonJS.
  const miniplex = await rollup({ input: 'miniplex', plugins: [nodeResolve(), commonjs()] });
  server.serve(
    '/miniplex.js',
    `const process = { env: { NODE_ENV: 'production' } };${(await miniplex.generate({})).output[0].code}`,
  );

  return {
    server,
    browser,
    rows,

    /** Runs `use(page, session)` in a new page, with or without the runtime. */
    async inPage(withRuntime, use) {
      const html = `<!doctype html><link rel="icon" href="data:,"><script type="importmap">${JSON.stringify({ imports: IMPORTS })}</script>
        <script src="/engine/4.12.0/v3d.js"></script>${withRuntime ? '<script src="/dist/verge3d-prefab.js"></script><script>prefab = v3d.prefab</script>' : ''}
        <script type="module" src="/support/page.js"></script><script type="module" src="/bench/page.js"></script><body>`;
      // Isolation gives the page a clock of 5 microseconds, not 100.
      const headers = {
        'Content-Type': 'text/html',
        'Cross-Origin-Opener-Policy': 'same-origin',
        'Cross-Origin-Embedder-Policy': 'require-corp',
      };
      const page = await browser.newPage();
      page.on('pageerror', (error) => console.error(error));
      await page.goto(
        server.url + server.serve('/bench.html', (_, response) => response.writeHead(200, headers).end(html)),
      );
      // The last page's process takes a moment to end.
      await page.waitForTimeout(1000);
      try {
        return await use(page, await page.context().newCDPSession(page));
      } finally {
        await page.close();
      }
    },

    /** Without a target, the figure is only shown. */
    record(work, measured, target, met) {
      if (target) rows.push({ met });
      console.log(`| ${work} | ${measured} | ${target ? `${target} | ${met ? 'met' : '**missed**'}` : 'none |'} |`);
    },
  };
}

/** Bytes of JavaScript objects and array buffers that are alive. */
export async function heapOf(session) {
  for (let i = 0; i < 3; i++) await session.send('HeapProfiler.collectGarbage');
  const { usedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
  return usedSize + backingStorageSize;
}
