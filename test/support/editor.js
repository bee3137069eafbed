/** Runs the Puzzles editor of the Verge3D installation at VERGE3D_HOME, with the built plugins and without its App Manager. */
import { test as base, expect } from '@playwright/test';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ROOT } from '../../scripts/site.js';
import { edited } from './scenes.js';
import { startServer } from './server.js';

export { expect };

/** `folders` are served too, by their URLs. */
export async function startEditor(folders = {}) {
  const home = process.env.VERGE3D_HOME;
  if (!home || !existsSync(join(home, 'puzzles/puzzles.min.js')))
    throw new Error('Set VERGE3D_HOME to a Verge3D installation: the folder that has "puzzles" in it.');
  const [plugins, template] = [join(ROOT, 'dist/plugins'), join(home, 'manager/templates/Standard Light')];
  const server = await startServer({
    ...folders,
    '/puzzles/plugins': plugins,
    '/puzzles': join(home, 'puzzles'),
    '/app': template,
    '/player': template,
  });

  const blocksOf = (name) =>
    readdirSync(join(plugins, name)).flatMap((file) =>
      file.endsWith('.block') ? [[file.slice(0, -6), { url: `plugins/${name}/${file}` }]] : [],
    );
  server.serve('/puzzles/plugin_list', {
    pluginList: readdirSync(plugins).map((name) => ({
      name,
      url: `plugins/${name}/init.plug`,
      blocks: Object.fromEntries(blocksOf(name)),
    })),
  });
  for (const file of ['v3d.js', 'ammo.wasm.js', 'ammo.wasm.wasm', 'opentype.js'])
    server.serve(`/app/${file}`, readFileSync(join(home, 'build', file)));
  server.serve('/player/v3d.js', readFileSync(join(ROOT, 'node_modules/verge3d/build/v3d.js')));
  for (const name of ['yard', 'street']) server.serve(`/fixtures/${name}.quick.gltf`, edited(name));

  const saves = [];
  server.serve('/storage/xml', async (request, response) => {
    const form = new URLSearchParams(await text(request));
    saves.push({ xml: form.get('xml'), code: form.get('code') });
    response.end('{}');
  });

  const attach = async (page) => {
    await page.waitForFunction(() => window.v3d?.apps?.[0]?.frame > 1, null, { timeout: 120_000 });
    await page.addScriptTag({ url: '/support/page.js', type: 'module' });
    await page.evaluate(
      () =>
        void Object.defineProperties(window, { app: { get: () => v3d.apps[0] }, prefab: { get: () => v3d.prefab } }),
    );
  };

  return {
    server,
    attach,
    /** The last argument is the place of the editor's window with the scene. */
    async open(page, scene, xml, { x, y, width, height } = { x: 560, y: 120, width: 700, height: 560 }) {
      const viewport = `<editorsettings viewport-x="${x}" viewport-y="${y}" viewport-w="${width}" viewport-h="${height}"></editorsettings></xml>`;
      server.serve('/app/visual_logic.xml', xml.replace('</xml>', viewport));
      await page.goto(`${server.url}/app/template.html?load=${scene}&logic=visual_logic.xml`);
      await attach(page);
    },
    run: (page) => page.getByTitle('Run Your Puzzles').click(),
    async save(page) {
      const count = saves.length;
      await page.getByTitle('Save Your Puzzles').click();
      for (let i = 0; i < 300 && saves.length === count; i++) await page.waitForTimeout(100);
      return saves[count];
    },
    /** Opens saved logic as a published app on the npm engine, without the editor. */
    async publish(page, scene, code) {
      server.serve('/player/visual_logic.js', code);
      await page.goto(`${server.url}/player/template.html?load=${scene}&logic=visual_logic.js`);
      await attach(page);
    },
  };
}

export const test = base.extend({
  editor: async ({ page }, use) => {
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.stack));
    page.on(
      'console',
      (message) =>
        /PluginError|BlockError|Ignoring|unavailable option|^\w*Error/.test(message.text()) &&
        errors.push(message.text()),
    );
    const editor = await startEditor();
    await use(editor);
    editor.server.close();
    expect(errors).toEqual([]);
  },
});
