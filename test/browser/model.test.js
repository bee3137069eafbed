/** Random sequences of what apps do, beside a plain model. */
import fc from 'fast-check';
import { expect, matrixUnless, test } from '../support/fixtures.js';
import { COMMANDS } from '../support/model.js';
import { edited } from '../support/scenes.js';

for (const seed of [27, 28, 29]) {
  test(
    `entities, scatters, saves and files stay as the model has them, with the seed ${seed}`,
    matrixUnless(seed === 27),
    async ({ open, page, server }) => {
      const level = edited('yard', ({ json, add }) => {
        Object.assign(json, { nodes: [], animations: [] }).scenes[0].nodes = [];
        add({ name: 'Crate', mesh: 2, props: { prefab: 'crate' } });
      });
      server.serve('/fixtures/level.gltf', level);
      await open('/fixtures/yard.quick.gltf');
      await page.evaluate(async () => {
        window.model = await import('/support/model.js');
        window.model.begin();
        prefab.configure({ instancing: 'auto' });
      });
      const command = fc.tuple(fc.constantFrom('spawn', ...Object.keys(COMMANDS)), fc.nat(99), fc.nat(99));
      let most = 0;
      for (const [number, each] of fc.sample(command, { seed, numRuns: 250, unbiased: true }).entries()) {
        const { actual, expected } = await page.evaluate((it) => window.model.step(it), each);
        expect(actual, `step ${number}: ${each}`).toEqual(expected);
        most = Math.max(most, Object.keys(actual.entities).length);
      }
      expect(most).toBeGreaterThan(8);
      expect(await page.evaluate(() => againstStock('auto'))).toBeLessThan(50);
    },
  );
}
