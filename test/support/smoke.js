/** One page for the browsers that Playwright cannot drive. It runs by itself, and posts what it saw. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { json } from 'node:stream/consumers';
import { expect } from 'vitest';
import { edited, fixture } from './scenes.js';
import { startServer } from './server.js';
import { GALLERY_WITHIN_BUDGET, galleryWithinBudget, serveGallery } from './textured.js';
import { inFolder } from './tools.js';

async function inPage() {
  const prefab = (window.prefab = v3d.prefab);
  await load('/fixtures/yard.quick.gltf');
  const markers = [...prefab.query({ archetype: 'enemy.grunt' })].map(placeOf);
  find('Tree.003').position.x += 2;
  const { instanced } = prefab.report().instancing;
  const changed = [againstStock()];
  const pictures = [];
  for (const kind of ['khronos', 'draco']) {
    app.unload();
    await load(`/fixtures/yard.${kind}.glb`);
    light();
    pictures.push(picture());
  }
  changed.push(differing(...pictures));
  app.unload();
  await load('/fixtures/swatch.etc1s.glb');
  const hasKtx2 = countPixels(picture(), (r, g, b) => r > 200 && g < 50 && b < 50) > 100;
  app.unload();
  await load('/fixtures/yard.meshopt.glb');
  const scattered = recordedScatter();
  app.unload();
  await load('/fixtures/crowd.khronos.glb');
  await setUp();
  let posed;
  const play = () => {
    walker(0, 0, 'Cheer', 0.2);
    const pixels = advance(0.1);
    posed ??= prefab.report().instancing.instanced;
    return [pixels];
  };
  changed.push(...(await changedPixels(play)));
  return {
    budget: await window.withinBudget(),
    hasKtx2,
    posed,
    scattered,
    userAgent: navigator.userAgent,
    markers,
    instanced,
    changed,
    problems: problems(),
  };
}

/**
 * Runs the page in a browser, checks what it saw, and gives its user agent. `start({ url, port, home, launch })` opens
 * the browser. `launch(command, ...args)` starts a program on a display of its own, without which there is no WebGL.
 */
export async function smokeTest(start) {
  const server = await startServer();
  server.serve('/fixtures/yard.quick.gltf', edited('yard'));
  await serveGallery(server);
  const posted = new Promise((resolve) =>
    server.serve('/result', async (request, response) => (resolve(await json(request)), response.end())),
  );
  const page = server.serve(
    '/smoke.html',
    `<!doctype html><body><script src="/engine/4.12.0/v3d.js"></script><script src="/dist/verge3d-prefab.js"></script>
    <script type="module">import '/support/page.js';
    import { advance, changedPixels, setUp, walker } from '/support/crowd.js';
    import { recordedScatter } from '/support/meadow.js';
    window.withinBudget = ${galleryWithinBudget};
    const result = await (${inPage})().catch((error) => ({ error: error + error.stack }));
    fetch('/result', { method: 'POST', body: JSON.stringify(result) });</script>`,
  );
  const seen = await inFolder(async (home) => {
    let browser;
    let ended;
    const launch = (...command) => {
      const env = { ...process.env, HOME: home, LIBGL_ALWAYS_SOFTWARE: '1' };
      browser = spawn('xvfb-run', ['-a', ...command], { detached: true, stdio: 'ignore', env });
      ended = once(browser, 'exit');
    };
    try {
      await start({ url: server.url + page, port: Number(new URL(server.url).port), home, launch });
      return await Promise.race([
        posted,
        ended.then(() => ({ error: 'The browser did not start.' })),
        once(AbortSignal.timeout(200_000), 'abort').then(() => ({ error: 'The browser gave no answer.' })),
      ]);
    } finally {
      if (browser?.exitCode === null) process.kill(-browser.pid, 'SIGKILL');
      await ended;
      server.close();
    }
  });
  expect(seen.error).toBeUndefined();
  expect(seen).toMatchObject({
    budget: GALLERY_WITHIN_BUDGET,
    hasKtx2: true,
    markers: [
      [-4, 0.5, 6],
      [0, 0.5, 6],
      [4, 1, 4],
    ],
    instanced: 92,
    posed: 4,
    scattered: JSON.parse(fixture('scatter.v1.json')),
    problems: [],
  });
  expect(Math.max(...seen.changed)).toBeLessThan(100);
  return seen.userAgent;
}
