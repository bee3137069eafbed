import { readdirSync, readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { tooNewIn } from '../support/oldest-browser.js';

/**
 * Names that only look too new: methods of the engine's vectors and boxes, that of WebAssembly's memory, a transport of
 * the sync library that our client never chooses, and a function that fflate calls only where it exists.
 */
const HARMLESS = ['toArray', 'union', 'grow', 'WebTransport', 'Error.captureStackTrace', 'captureStackTrace'];

const scriptsIn = (folder, pattern) =>
  readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => `${folder}/${name}`);

test.each([
  ['class A { static { this.b = 1; } }', 'a static block'],
  ['/(?<!a)b/', 'a lookbehind in /(?<!a)b/'],
  ['list.toSorted()', 'toSorted'],
  ['AbortSignal.timeout(1)', 'AbortSignal.timeout'],
  ['new CompressionStream("gzip")', 'CompressionStream'],
])('%s is found to be too new for Safari 15.4', (code, finding) => {
  expect(tooNewIn(code, 'script')).toContain(finding);
});

test.each([...scriptsIn('dist', /^verge3d-prefab.*\.js$/), ...scriptsIn('dist/decoders', /\.js$/)])(
  '%s has nothing that Safari 15.4 lacks',
  (file) => {
    const sourceType = file.includes('.module.') ? 'module' : 'script';
    expect(tooNewIn(readFileSync(file, 'utf8'), sourceType, HARMLESS)).toEqual([]);
  },
);

test.each(readdirSync('dist/plugins'))('the plugin %s saves nothing that Safari 15.4 lacks', (name) => {
  const script = /<script[^>]*>([^]*?)<\/script>/.exec(readFileSync(`dist/plugins/${name}/init.plug`, 'utf8'))[1];
  // With no workspace to look at, the plugin saves every feature.
  const runtime = runInNewContext(`${script}\ncode()`, {
    queueMicrotask,
    Blockly: { Workspace: { getAll: () => [] } },
  });
  expect(runtime.length).toBeGreaterThan(50_000);
  expect(tooNewIn(runtime, 'script', HARMLESS)).toEqual([]);
});
