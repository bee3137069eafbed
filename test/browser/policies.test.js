/** Under a Content-Security-Policy, and from file://, a load works or fails at once with the true cause. */
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, SLOW, test } from '../support/fixtures.js';
import { readPage } from '../support/samples.js';
import { inFolder } from '../support/tools.js';

const DOCUMENTED = /^Content-Security-Policy: (.*)/m.exec(readPage('docs/devices.md'))[1];
const FILES = ['yard.draco.glb', 'yard.meshopt.glb', 'swatch.etc1s.glb'];

/** In the page: what becomes of each file, and of a texture. */
async function loadEach(files) {
  const outcome = (loading) =>
    loading.then(
      () => 'loaded',
      ({ message }) => message,
    );
  const outcomes = {};
  for (const file of files) outcomes[file] = await outcome(load(`/fixtures/${file}`));
  return { ...outcomes, texture: await outcome(prefab.loadTexture('/fixtures/swatch.png')) };
}

const outcomes = (draco, meshopt, ktx2, texture) => ({
  [FILES[0]]: draco,
  [FILES[1]]: meshopt,
  [FILES[2]]: ktx2,
  texture,
});
const names = (cure) => expect.stringMatching(new RegExp(`Content-Security-Policy.*${cure}`));
const [WORKER, WASM] = [names('blob:. Add it to worker-src'), names("Add 'wasm-unsafe-eval'")];

for (const [what, policy, expected] of [
  ['the documented policy', DOCUMENTED, outcomes('loaded', 'loaded', 'loaded', 'loaded')],
  [
    'no eval',
    DOCUMENTED.replace(" 'unsafe-eval'", ''),
    outcomes('loaded', 'loaded', names("Add 'unsafe-eval'"), 'loaded'),
  ],
  ['no WebAssembly', DOCUMENTED.replace(/ '[\w-]*eval'/g, ''), outcomes(WASM, WASM, names('unsafe-eval'), 'loaded')],
  [
    'no blob workers',
    DOCUMENTED.replace('worker-src blob:', "worker-src 'self'"),
    outcomes(WORKER, WORKER, WORKER, 'loaded'),
  ],
  ['no blob images', "img-src 'self' data:", outcomes('loaded', 'loaded', 'loaded', names('Add it to img-src'))],
  [
    'no requests for blobs',
    "connect-src 'self'",
    outcomes('loaded', 'loaded', names('Add it to connect-src'), 'loaded'),
  ],
]) {
  test(`under ${what}, each compressed file loads or names what the policy lacks`, SLOW, async ({ page, open }) => {
    await open();
    await page.evaluate(async (content) => (await import('/support/device.js')).setPolicy(content), policy);
    expect(await page.evaluate(loadEach, FILES)).toEqual(expected);
  });
}

test('in a web view that gives local files the status 0, decoders and textures load', async ({ page, open }) => {
  await open();
  await page.evaluate(
    () => void Object.defineProperties(Response.prototype, { status: { get: () => 0 }, ok: { get: () => false } }),
  );
  expect(await page.evaluate(loadEach, FILES)).toEqual(outcomes('loaded', 'loaded', 'loaded', 'loaded'));
});

test('from file://, where the browser reads no files, the error says so', async ({ page }) => {
  const message = await inFolder(async (folder) => {
    cpSync('node_modules/verge3d/build/v3d.js', join(folder, 'v3d.js'));
    cpSync('dist/verge3d-prefab.js', join(folder, 'prefab.js'));
    cpSync('test/fixtures/yard.draco.glb', join(folder, 'yard.glb'));
    writeFileSync(
      join(folder, 'index.html'),
      '<div id="view"></div><script src="v3d.js"></script><script src="prefab.js"></script>',
    );
    await page.goto(pathToFileURL(join(folder, 'index.html')).href);
    return page.evaluate(
      () =>
        new Promise((resolve) =>
          new v3d.App('view').loadScene('yard.glb', resolve, null, (error) => resolve(error.message)),
        ),
    );
  });
  expect(message).toMatch(/^Cannot load "yard.glb". The page was opened from file:\/\/.*Open it from a web server/);
});
