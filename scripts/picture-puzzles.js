/** Writes the puzzle reference and the recipes, a picture of each, and the README's screenshot. */
import { chromium } from '@playwright/test';
import { rmSync, writeFileSync } from 'node:fs';
import { PLUGINS, puzzlesOf } from '../.build/plugins/toolboxes.js';
import { workspace } from '../examples/blocks.js';
import { RECIPES } from '../examples/recipes.js';
import { startServer } from '../test/support/server.js';
import { launchOptions } from './browser.js';
import { pictureOf, puzzleReference, recipesPage } from './puzzle-reference.js';

/** Leaves one block in the workspace, and returns the box around it. */
async function showAlone(type) {
  const { workspace } = await ready;
  const blocksIn = (items) => items.flatMap((item) => (item.contents ? blocksIn(item.contents) : item));
  const { blockxml } = blocksIn(workspace.options.languageTree.contents).find((item) => item.type === type);
  workspace.clear();
  const block = Blockly.Xml.domToBlock(blockxml, workspace);
  workspace.centerOnBlock(block.id);
  const { x, y, width, height } = block.getSvgRoot().getBoundingClientRect();
  return { x: x - 4, y: y - 4, width: width + 8, height: height + 8 };
}

/** Opens a workspace, with its stacks one below the other, and returns the box around them. */
async function showStacks(xml) {
  const { workspace, open } = await ready;
  open(xml);
  workspace.cleanUp();
  workspace.scrollCenter();
  const { x, y, width, height } = workspace.getCanvas().getBoundingClientRect();
  return { x: x - 4, y: y - 4, width: width + 8, height: height + 8 };
}

export async function picturePuzzles() {
  writeFileSync('docs/recipes.md', recipesPage());
  writeFileSync('docs/puzzles.md', puzzleReference());
  const server = await startServer();
  const browser = await chromium.launch(launchOptions());
  try {
    const page = await browser.newPage({ viewport: { width: 1400, height: 640 } });
    page.setDefaultTimeout(120_000);
    await page.goto(`${server.url}/?example=planner`);
    await page.waitForFunction(() => /[1-9]/.test(document.getElementById('price')?.textContent ?? ''));
    // Until the footer has counted the entities.
    await page.waitForTimeout(3000);
    await page.screenshot({ path: 'docs/images/demo.png' });

    await page.evaluate(() => ready.then(({ app, workspace }) => (app.disableRendering(), workspace.setScale(1))));
    await page.setViewportSize({ width: 2400, height: 800 });
    await page.addStyleTag({ content: '* { background: none !important } .blocklyMainBackground { display: none }' });
    rmSync('docs/images/puzzles', { recursive: true, force: true });
    for (const plugin of PLUGINS) {
      for (const puzzle of puzzlesOf(plugin)) {
        const clip = await page.evaluate(showAlone, `${plugin.name}/${puzzle.type}`);
        await page.screenshot({ path: `docs/${pictureOf(plugin, puzzle)}`, clip, omitBackground: true });
      }
    }
    rmSync('docs/images/recipes', { recursive: true, force: true });
    await page.evaluate(() => ready.then(({ workspace }) => workspace.setScale(0.8)));
    for (const { id, stacks } of RECIPES) {
      const clip = await page.evaluate(showStacks, workspace(stacks));
      await page.screenshot({ path: `docs/images/recipes/${id}.png`, clip, omitBackground: true });
    }
  } finally {
    await browser.close();
    server.close();
  }
}
