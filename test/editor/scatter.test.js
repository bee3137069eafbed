import { archetype, field, object, ours, self } from '../support/blocks.js';
import { expect, test } from '../support/editor.js';
import { openPaused } from '../support/stock.js';

test('the scatter puzzle plants copies, and a click wakes and fells one', async ({ page, editor }) => {
  const ARCHETYPE = archetype('pickup.coin');
  const { run, click } = await openPaused(
    page,
    editor,
    [
      [ours('scatter', { ARCHETYPE, ON: object('Ground'), COUNT: 30, SCALE_FROM: 3, SCALE_TO: 3 })],
      [ours('whenClicked', { ARCHETYPE, DO: [ours('release', { OBJECT: self })] })],
    ],
    { init: [ours('setup'), ours('includeDecoders', { SIMPLIFIER: field('TRUE') })] },
  );
  await run();
  const [place, id] = await page.evaluate(() => {
    const { prefab } = v3d;
    const save = prefab.save();
    const places = Array.from({ length: 30 }, (_, i) => placeOf(prefab.wake(prefab.scatters()[0], i)));
    prefab.restore(save);
    const i = places.findIndex((each, n) => prefab.pick(screenOf(each))?.instanceId === n);
    return [places[i], i];
  });
  await click(place);
  expect(await page.evaluate(() => [Object.values(v3d.prefab.save().scatters), v3d.prefab.report().problems])).toEqual([
    [[id]],
    [],
  ]);
});
