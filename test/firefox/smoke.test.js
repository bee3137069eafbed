/** Playwright drives only its own builds of Firefox, so the page runs by itself and posts what it saw. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { edited, fixture } from '../support/scenes.js';
import { startServer } from '../support/server.js';
import { inFolder } from '../support/tools.js';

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
    posed,
    scattered,
    browser: /Firefox/.test(navigator.userAgent),
    markers,
    instanced,
    changed,
    problems: problems(),
  };
}

/** Every address but loopback goes to a proxy that is the test's own server, so Firefox calls nobody. */
const preferences = (port) => ({
  'webgl.force-enabled': true,
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': port,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': port,
  'network.proxy.failover_direct': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'browser.aboutwelcome.enabled': false,
});

test(
  'in Firefox, markers spawn, instancing keeps the picture, also of a character, and Draco loads',
  { timeout: 240_000 },
  async () => {
    const server = await startServer();
    server.serve('/fixtures/yard.quick.gltf', edited('yard'));
    const posted = new Promise((resolve) =>
      server.serve('/result', async (request, response) => (resolve(await json(request)), response.end())),
    );
    const page = server.serve(
      '/smoke.html',
      `<!doctype html><body><script src="/engine/4.12.0/v3d.js"></script><script src="/dist/verge3d-prefab.js"></script>
    <script type="module">import '/support/page.js';
    import { advance, changedPixels, setUp, walker } from '/support/crowd.js';
    import { recordedScatter } from '/support/meadow.js';
    const result = await (${inPage})().catch((error) => ({ error: error + error.stack }));
    fetch('/result', { method: 'POST', body: JSON.stringify(result) });</script>`,
    );
    const seen = await inFolder(async (profile) => {
      const lines = Object.entries(preferences(Number(new URL(server.url).port))).map(
        ([key, value]) => `user_pref("${key}", ${JSON.stringify(value)});`,
      );
      writeFileSync(join(profile, 'user.js'), lines.join('\n'));
      // Without a display, Firefox has no WebGL.
      const args = [
        '-a',
        process.env.FIREFOX_PATH ?? 'firefox-esr',
        '--no-remote',
        '--profile',
        profile,
        server.url + page,
      ];
      const firefox = spawn('xvfb-run', args, {
        detached: true,
        stdio: 'ignore',
        env: { ...process.env, HOME: profile },
      });
      const ended = once(firefox, 'exit');
      const patience = once(AbortSignal.timeout(200_000), 'abort');
      try {
        return await Promise.race([
          posted,
          ended.then(() => 'Firefox did not start.'),
          patience.then(() => 'Firefox gave no answer.'),
        ]);
      } finally {
        if (firefox.exitCode === null) process.kill(-firefox.pid, 'SIGKILL');
        await ended;
        server.close();
      }
    });
    expect(seen.error).toBeUndefined();
    expect(seen).toMatchObject({
      browser: true,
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
  },
);
