/** WebKitGTK has Safari's JavaScript and WebGL code. It draws with Mesa, so it shows nothing of Metal. */
import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { smokeTest } from '../support/smoke.js';
import { freePort } from '../support/sync.js';

function findMiniBrowser() {
  const candidates = readdirSync('/usr/lib').flatMap((folder) =>
    ['4.1', '4.0'].map((version) => `/usr/lib/${folder}/webkit2gtk-${version}/MiniBrowser`),
  );
  const path = process.env.WEBKIT_PATH ?? candidates.find(existsSync);
  if (!path) throw new Error("Install Debian's webkit2gtk-driver, or set WEBKIT_PATH to WebKit's MiniBrowser.");
  return path;
}

test(
  'in WebKit, markers spawn, instancing keeps the picture, and compressed files load',
  { timeout: 240_000 },
  async () => {
    const userAgent = await smokeTest(async ({ url, launch }) => {
      const binary = findMiniBrowser();
      const port = await freePort();
      const driver = `http://127.0.0.1:${port}`;
      const command = async (path, body) =>
        (await (await fetch(driver + path, { method: 'POST', body: JSON.stringify(body) })).json()).value;

      launch('WebKitWebDriver', '--host=127.0.0.1', `--port=${port}`);
      await expect.poll(() => fetch(`${driver}/status`).then(({ ok }) => ok)).toBe(true);
      const alwaysMatch = { pageLoadStrategy: 'none', 'webkitgtk:browserOptions': { binary, args: ['--automation'] } };
      const { sessionId, message } = await command('/session', { capabilities: { alwaysMatch } });
      expect(message).toBeUndefined();
      await command(`/session/${sessionId}/url`, { url });
    });
    expect(userAgent).toMatch(/AppleWebKit(?!.*Chrome)/);
  },
);
