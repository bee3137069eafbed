import { expect, SLOW, test } from '../support/fixtures.js';
import { playPlanner } from '../support/planner.js';

test.use({ viewport: { width: 390, height: 780 }, hasTouch: true });

test(
  'the planner works by finger on a phone, and its link opens the same design',
  SLOW,
  async ({ page, demo }, info) => {
    await demo({ example: 'planner' });
    const link = await playPlanner(
      page,
      (point) => page.touchscreen.tap(...point),
      (id) => page.tap(id),
    );
    const bill = () => page.evaluate(() => v3d.prefab.tallyCsv({ by: ['finish', 'handle'], sum: 'price' }));
    const before = await bill();
    await page.screenshot({ path: info.outputPath('planner.png') });
    await page.goto('about:blank');
    await page.goto(link);
    await expect(page.locator('#price')).toHaveText('€ 861');
    expect(await bill()).toBe(before);
  },
);
