/** Follows the guides from nothing, in Blender and in the real Puzzles editor, and takes their pictures. */
import { chromium, expect } from '@playwright/test';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { workspace } from '../../examples/blocks.js';
import { startEditor } from '../../test/support/editor.js';
import { runBlender } from '../blender.js';
import { launchOptions } from '../browser.js';
import { ROOT } from '../site.js';
import { GUIDES } from './guides.js';

const FOLDER = join(ROOT, 'docs/images/guides');
const PAGE_STYLE = `#shop{position:absolute;z-index:9;top:12px;left:16px;font:700 30px sans-serif}
#shop p{margin:0 0 6px}#shop button{margin-right:6px;padding:8px 14px;font:16px sans-serif}`;

/** As WebP, the pictures take a fifth of the room. */
async function savePicture(name, png) {
  const image = sharp(png);
  const { channels } = await image.stats();
  if (channels[0].stdev < 5) throw new Error(`The picture ${name} is blank.`);
  writeFileSync(join(FOLDER, `${name}.webp`), await image.webp({ quality: 88 }).toBuffer());
}

/** In the editor: shows only some stacks of a tab, one below the other. Returns the box around them and the names of the tabs. */
function showStacks([name, kept]) {
  const tab = Blockly.Workspace.getAll().filter((each) => each.getToolbox?.())[name === 'init' ? 0 : 1];
  let y = 0;
  for (const [i, stack] of tab.getTopBlocks(false).entries()) {
    const isShown = !kept || kept.includes(i);
    stack.getSvgRoot().style.display = isShown ? '' : 'none';
    stack.getSvgRoot().setAttribute('transform', `translate(0,${y})`);
    if (isShown) y += stack.getHeightWidth().height + 16;
  }
  const left = tab.getToolbox().getWidth();
  tab.translate(left + 16, 16);
  const { right, bottom } = tab.getCanvas().getBoundingClientRect();
  return { x: left, y: 0, width: Math.max(right + 16 - left, 300), height: bottom + 16 };
}

async function pictureTab(page, tab, pictures) {
  await page.getByText(tab, { exact: true }).first().click();
  for (const [name, kept] of Object.entries(pictures))
    await savePicture(name, await page.screenshot({ clip: await page.evaluate(showStacks, [tab, kept]) }));
}

/** Returns the logic that the editor saves. */
async function buildLogic(browser, editor, scene, { id, init = [], main, pictures = { main: null } }) {
  const page = await browser.newPage({ viewport: { width: 1900, height: 1100 } });
  page.setDefaultTimeout(120_000);
  await editor.open(page, scene, workspace(main, init), { x: 1600, y: 850, width: 240, height: 180 });
  const { code } = await editor.save(page);
  await page.evaluate(() => app.disableRendering());
  await pictureTab(
    page,
    'main',
    Object.fromEntries(Object.entries(pictures).map(([name, kept]) => [`${id}-${name}`, kept])),
  );
  if (init.length) await pictureTab(page, 'init', { [`${id}-init`]: null });
  await page.close();
  return code;
}

async function visit(browser, editor, scene, code, { id, html, device, use }) {
  const page = await browser.newPage(device ?? { viewport: { width: 900, height: 520 } });
  page.setDefaultTimeout(180_000);
  if (html)
    await page.addInitScript(
      (markup) => addEventListener('DOMContentLoaded', () => document.body.insertAdjacentHTML('beforeend', markup)),
      `<div id="shop">${html}</div><style>${PAGE_STYLE}</style>`,
    );
  await editor.publish(page, scene, code);
  const next = await use(page);
  if (next) {
    await page.goto(next.link);
    await editor.attach(page);
    await next.check();
  }
  expect(await page.evaluate(() => problems())).toEqual([]);
  // The preloader fades, and the inspector takes in the last frame.
  await page.waitForTimeout(3000);
  await page.evaluate(() => app.disableRendering());
  await savePicture(`${id}-result`, await page.screenshot());
  await page.close();
}

/** `ids` chooses some of the guides. */
export async function followGuides(ids = []) {
  const scratch = mkdtempSync(join(tmpdir(), 'prefab-guides-'));
  mkdirSync(FOLDER, { recursive: true });
  const editor = await startEditor({
    '/made': scratch,
    '/app/products': join(scratch, 'products'),
    '/player/products': join(scratch, 'products'),
    '/bench': join(ROOT, 'test/bench'),
  });
  const browser = await chromium.launch(launchOptions());
  try {
    for (const guide of GUIDES.filter(({ id }) => !ids.length || ids.includes(id))) {
      console.log(`Following the guide "${guide.id}"`);
      const pictures = mkdtempSync(join(scratch, 'pictures-'));
      if (guide.script)
        runBlender(join(ROOT, 'scripts/guides', guide.script), [scratch, pictures], {
          withVerge3D: true,
          window: true,
        });
      for (const file of readdirSync(pictures))
        await savePicture(file.slice(0, -4), readFileSync(join(pictures, file)));
      const scene = guide.scene ?? `/made/${guide.id}.glb`;
      await visit(browser, editor, scene, await buildLogic(browser, editor, scene, guide), guide);
    }
  } finally {
    await browser.close();
    editor.server.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}
