/** `optimize` and `textureBudget`, on the apps in the folder that `PUBLISHED_APPS` names. */
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { packXz } from '../../.build/cli/compressor/xz.js';
import { cli, inFolder } from '../support/tools.js';
import { watchUploads } from '../support/uploads.js';
import { appsIn, openApp } from './apps.js';

const BUDGET = 64;
const VIEWPORT = { width: 640, height: 400 };

/** Runs in the page. Clips are taken to their start, so that two pages show the same moment. */
function look() {
  const gl = app.renderer.getContext();
  const pixels = new Uint8Array(4 * gl.drawingBufferWidth * gl.drawingBufferHeight);
  app.mixer?.stopAllAction();
  app.render();
  gl.readPixels(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  const text = btoa(Array.from(pixels, (value) => String.fromCharCode(value)).join(''));
  return { text, ...window.uploads, firstFrame: window.firstFrameAt };
}

/** Scenes, images and HDR files. A scene counts as `.xz`, whether or not the app asks for that. */
async function downloadOf(folder, fetched) {
  let bytes = 0;
  for (const path of [...fetched].map((name) => join(folder, name))) {
    if (/\.(gltf|glb|bin)$/i.test(path)) bytes += (await packXz(readFileSync(path))).length;
    else if (/\.(xz|hdr|jpe?g|png|bmp|webp|ktx2)$/i.test(path)) bytes += statSync(path).size;
  }
  return bytes;
}

async function visit(description, settings) {
  const { page, fetched, close } = await openApp(description, settings, { viewport: VIEWPORT, before: watchUploads });
  try {
    const { text, ...seen } = await page.evaluate(look);
    return { ...seen, pixels: Buffer.from(text, 'base64'), download: await downloadOf(description.folder, fetched) };
  } finally {
    await close();
  }
}

function meanError(a, b) {
  if (new Set(a).size < 5) throw new Error('The picture is blank.');
  return a.reduce((sum, value, i) => sum + (i % 4 < 3 ? Math.abs(value - b[i]) : 0), 0) / (0.75 * a.length);
}

const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

async function measureBudget(record, description, stock) {
  const { bytes, peak, firstFrame } = await visit(description, { textureBudget: BUDGET });
  const load = firstFrame / stock.firstFrame;
  record(
    `${description.name}: images on the GPU with a budget of ${BUDGET} MB`,
    `${megabytes(bytes)}, at the most ${megabytes(peak)}; stock ${megabytes(stock.peak)}; first frame ${load.toFixed(2)}× stock`,
    `at most ${BUDGET} MB, never more than stock, 1.1×`,
    bytes <= BUDGET * 1e6 && peak <= stock.peak && load <= 1.1,
  );
}

export async function run({ record }) {
  const { PUBLISHED_APPS } = process.env;
  const totals = { before: 0, after: 0 };
  for (const description of PUBLISHED_APPS ? appsIn(PUBLISHED_APPS) : []) {
    const stock = await visit(description);
    const optimized = await inFolder((folder) => {
      cli('optimize', description.folder, '--out', folder);
      return visit({ ...description, folder });
    });
    const error = meanError(stock.pixels, optimized.pixels);
    totals.before += stock.download;
    totals.after += optimized.download;
    record(
      `${description.name}: fetched after "optimize"`,
      `${megabytes(optimized.download)} of ${megabytes(stock.download)}; mean error ${error.toFixed(2)} of 255`,
      'no larger; at most 1.5',
      optimized.download <= stock.download && error <= 1.5,
    );
    if (stock.peak > BUDGET * 1e6) await measureBudget(record, description, stock);
  }
  if (!totals.before) return;
  const factor = totals.before / totals.after;
  record(
    'All apps: fetched after "optimize"',
    `${megabytes(totals.after)} of ${megabytes(totals.before)}, ${factor.toFixed(2)}× less`,
    '2.5× less',
    factor >= 2.5,
  );
}
