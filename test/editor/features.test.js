/** The choice "only the features in use" of "set up prefabs". */
import { gzipSync } from 'node:zlib';
import { field, ours, workspace } from '../../examples/blocks.js';
import { RECIPES } from '../../examples/recipes.js';
import { expect, test } from '../support/editor.js';
import { EVERYTHING, EVERYTHING_GIVES, stored } from '../support/programs.js';

const YARD = '/fixtures/yard.quick.gltf';
const LEAN = ours('setup', { FEATURES: field('used') });
const OPTIONAL = ['instancing', 'auto', 'detail', 'characters', 'scatter', 'touch', 'motion', 'placing', 'saving'];

const featuresOf = (page) => page.evaluate((names) => names.filter((name) => prefab.hasFeature(name)), OPTIONAL);

async function savedCode({ page, editor }, stacks) {
  await editor.open(page, YARD, workspace(stacks));
  return (await editor.save(page)).code;
}

test('a workspace from before the choice saves every feature, and the choice saves those of the scene', async ({
  page,
  editor,
}) => {
  const everything = await savedCode({ page, editor }, [[ours('setup')]]);
  await editor.publish(page, YARD, everything);
  expect(await featuresOf(page)).toEqual(OPTIONAL);

  const lean = await savedCode({ page, editor }, [[LEAN]]);
  await editor.publish(page, YARD, lean);
  expect(await featuresOf(page)).toEqual(['instancing']);
  expect(await page.evaluate(() => [prefab.report().instancing.instanced, problems()])).toEqual([92, []]);
  expect(gzipSync(lean).length).toBeLessThan(0.75 * gzipSync(everything).length);
});

test('the puzzles give the same with only the features in use', async ({ page, editor }) => {
  const code = await savedCode({ page, editor }, [[LEAN], ...EVERYTHING]);
  await page.evaluate(() => localStorage.clear());
  await editor.publish(page, YARD, code);
  await expect.poll(() => stored(page)).toMatchObject(EVERYTHING_GIVES);
  expect(await page.evaluate(() => problems())).toEqual([]);
});

test('each recipe finds the features that it needs', async ({ page, editor }) => {
  test.slow();
  for (const { id, stacks } of RECIPES) {
    await editor.publish(page, YARD, await savedCode({ page, editor }, [[LEAN], ...stacks]));
    const faults = await page.evaluate(() =>
      prefab.report().problems.filter(({ code }) => ['missing-feature', 'callback-error'].includes(code)),
    );
    expect(faults, id).toEqual([]);
  }
});
