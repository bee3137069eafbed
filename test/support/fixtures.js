import { test as base, expect } from '@playwright/test';
import { edited } from './scenes.js';
import { startServer } from './server.js';
import { newRig } from './sync.js';

export { expect };
export const USUAL_ENGINE = '4.12.0';
/** `VERGE3D_BUILD` adds the engine of another `build` folder. */
export const ENGINES = ['4.3.1', '4.5.0', '4.9.0', USUAL_ENGINE, ...(process.env.VERGE3D_BUILD ? ['other'] : [])];

const IMPORT_MAP = '<script type="importmap">{ "imports": { "three": "/three/build/three.module.js" } }</script>';

/** Tests with this tag run in `npm run test:engines`, and not in `npm test`. */
export const matrixUnless = (isUsual) => ({ tag: isUsual ? [] : '@matrix' });

export const SLOW = matrixUnless(false);

/** A tab that has made a hundred WebGL contexts may stall in a load, so it is replaced long before that. */
const MOST_USES = 30;
const uses = new WeakMap();

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern
  server: async ({}, use) => {
    const server = await startServer();
    for (const name of ['yard', 'street', 'materials']) server.serve(`/fixtures/${name}.quick.gltf`, edited(name));
    await use(server);
    server.close();
  },

  // eslint-disable-next-line no-empty-pattern
  rig: async ({}, use) => {
    const rig = newRig();
    await use(rig);
    await rig.close();
  },

  /** Tabs that earlier tests have finished with. A new one costs a second: a process, and compiling the engine. */
  idleTabs: [
    // eslint-disable-next-line no-empty-pattern
    ({}, use) => use([]),
    { scope: 'worker' },
  ],

  /** Gives an empty tab, which shares no storage with any other. Each test's server is a new origin. */
  newTab: async ({ browser, idleTabs, viewport, hasTouch }, use) => {
    const tabs = [];
    await use(async () => {
      const idle = hasTouch ? undefined : idleTabs.pop();
      tabs.push(idle ?? (await (await browser.newContext({ viewport, hasTouch })).newPage()));
      return tabs.at(-1);
    });
    for (const tab of tabs.reverse()) {
      uses.set(tab, (uses.get(tab) ?? 0) + 1);
      if (hasTouch || uses.get(tab) >= MOST_USES || tab.isClosed() || test.info().errors.length)
        await tab.context().close();
      else {
        for (const event of ['pageerror', 'console', 'request', 'worker']) tab.removeAllListeners(event);
        await tab.goto('about:blank');
        idleTabs.push(tab);
      }
    }
  },

  /** An uncaught error in the page, or a shader that does not compile, fails any test. */
  page: async ({ newTab }, use) => {
    const page = await newTab();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.stack));
    // After a restored context, the engine itself deletes objects of the lost one.
    page.on(
      'console',
      (message) =>
        /Shader Error|GL_INVALID|WebGL: INVALID(?!.*delete)/.test(message.text()) &&
        errors.push(message.text().slice(0, 1500)),
    );
    await use(page);
    expect(errors).toEqual([]);
  },

  /** Opens a page with the real engine, the built runtime and the helpers of page.js, and perhaps loads a scene. */
  open: async ({ page, server }, use) => {
    await use(async (scene, { engine = USUAL_ENGINE, build = 'script', install = true } = {}) => {
      const runtime = install
        ? '<script src="/dist/verge3d-prefab.js"></script><script>window.prefab = v3d.prefab</script>'
        : '';
      const scripts =
        build === 'script'
          ? `<script src="/engine/${engine}/v3d.js"></script>${runtime}`
          : `<script type="module">import * as engine from '/engine/${engine}/v3d.module.js'; import { install } from '/dist/verge3d-prefab.module.js';
             window.engine = engine; window.prefab = install(engine);</script>`;
      const html = `<!doctype html><meta charset="utf-8">${IMPORT_MAP}<body style="margin:0">${scripts}<script type="module" src="/support/page.js"></script>`;
      await page.goto(server.url + server.serve('/test.html', html));
      if (scene) await page.evaluate((url) => load(url).then(() => {}), scene);
    });
  },

  /** Opens the demo with a workspace, or with one of its examples. */
  demo: async ({ page, server }, use) => {
    await use(async ({ logic, ...query } = {}) => {
      query.example ??= 'yard';
      if (logic) query.logic = server.serve('/logic.xml', logic);
      await page.goto(`${server.url}/?${new URLSearchParams(query)}`);
      await page.evaluate(async () => {
        window.demo = await ready;
        Object.assign(window, { app: demo.app, prefab: v3d.prefab });
      });
      await page.addScriptTag({ url: '/support/page.js', type: 'module' });
    });
  },
});
