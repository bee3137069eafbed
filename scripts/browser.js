/** Finds a Chromium for the tests. Run as a script, it also installs one if there is none. */
import { chromium } from '@playwright/test';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];

function findBrowser() {
  const named = process.env.CHROME_PATH;
  if (named && !existsSync(named)) throw new Error(`CHROME_PATH is ${named}, which does not exist.`);
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return named || [...onPath, chromium.executablePath()].find((path) => existsSync(path));
}

/** Software WebGL, so that pictures are the same with or without a GPU. */
export function launchOptions(...args) {
  return {
    executablePath: findBrowser(),
    args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader', '--disable-quic', ...args],
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const attempt = (command, timeout) => findBrowser() || spawnSync(command, { stdio: 'inherit', shell: true, timeout });
  attempt('npx playwright install chromium --no-shell', 300_000);
  if (process.getuid?.() === 0)
    attempt('apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium');
  if (!findBrowser()) {
    console.error(
      'The tests need Chromium or Chrome, and none could be found or installed. Put one on PATH, or set CHROME_PATH to it.',
    );
    process.exit(1);
  }
}
