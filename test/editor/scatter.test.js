import { archetype, object, ours, self } from '../../examples/blocks.js';
import { expect, test } from '../support/editor.js';
import { body, openPaused, whenSpawned, world } from '../support/stock.js';

test('the scatter puzzle plants copies and brings the simplifier, and a click wakes one, which physics then drops', async ({
  page,
  editor,
}) => {
  const ARCHETYPE = archetype('pickup.coin');
  const { run, click } = await openPaused(page, editor, [
    [ours('scatter', { ARCHETYPE, ON: object('Ground'), COUNT: 30, SCALE_FROM: 3, SCALE_TO: 3 })],
    [world()],
    [whenSpawned('pickup.coin', body(self)), ours('whenClicked', { ARCHETYPE })],
  ]);
  await run();
  await page.evaluate(() => prefab.idle());
  const [place, id] = await page.evaluate(async () => (await import('/support/meadow.js')).clickableCopy());
  await click(place);
  await run(undefined, 60);
  const seen = await page.evaluate((id) => {
    const taken = Object.values(prefab.save().scatters);
    const coin = prefab.wake(prefab.scatters()[0], id);
    const [{ name }, height] = [coin, coin.position.y];
    prefab.release(coin);
    tick();
    return { taken, fell: height < -2, hasBody: name in v3d.PL.physics.bodies, problems: problems() };
  }, id);
  expect(seen).toEqual({ taken: [[id]], fell: true, hasBody: false, problems: [] });
});
