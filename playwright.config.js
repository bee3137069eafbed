import { defineConfig } from '@playwright/test';
import { launchOptions } from './scripts/browser.js';

export default defineConfig({
  // Software WebGL takes every core that it can get.
  workers: 2,
  fullyParallel: true,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  retries: process.env.CI ? 1 : 0,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { launchOptions: launchOptions('--js-flags=--expose-gc'), viewport: { width: 1280, height: 720 } },
  projects: [
    { name: 'browser', testDir: 'test/browser', grepInvert: /@matrix/ },
    { name: 'engines', testDir: 'test/browser', grep: /@matrix/ },
    { name: 'editor', testDir: 'test/editor', timeout: 240_000 },
    { name: 'blender', testDir: 'test/blender', timeout: 240_000 },
    { name: 'package', testDir: 'test/package', timeout: 600_000, fullyParallel: false },
  ],
});
