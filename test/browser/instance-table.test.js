/** The tables that each version of the Blender add-on wrote of one scene. instances.json has what its viewport showed. */
import { readFileSync } from 'node:fs';
import { compareCopies, drawnCopies } from '../support/drawn.js';
import { expect, test } from '../support/fixtures.js';

const expected = JSON.parse(readFileSync(new URL('../fixtures/instances.json', import.meta.url)));

for (const version of [1, 2])
  test(`a table of version ${version} gives the instances that Blender showed`, async ({ open, page }) => {
    await open();
    await page.evaluate(async (url) => {
      prefab.configure({ decoderPath: '/dist/decoders', lod: 1e-6 });
      await load(url);
    }, `/fixtures/instances.v${version}.glb`);
    const drawn = await page.evaluate(drawnCopies);
    expect(Object.keys(drawn)).toHaveLength(8);
    expect(compareCopies(drawn, expected)).toEqual([]);
    expect(await page.evaluate(() => problems())).toEqual([]);
  });
