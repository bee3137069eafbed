/** What has been promised: the recorded names, and the samples in the docs. */
import { expect, test } from '../support/fixtures.js';
import { PAGES, samplesOf } from '../support/samples.js';
import { fixture } from '../support/scenes.js';

async function surface() {
  const exported = await import('/dist/verge3d-prefab.module.js');
  const members = (object) =>
    [
      ...Object.keys(object),
      ...(object.constructor === Object ? [] : Object.getOwnPropertyNames(object.constructor.prototype)),
    ].filter((name) => name !== 'constructor');
  const traits = ['transform', 'container', 'ghostable', 'placeable', 'lifetime', 'inventory', 'network'];
  const entity = prefab.spawn('pickup.coin', {
    traits: Object.fromEntries(traits.slice(2).map((name) => [name, true])),
  });
  traits.push('motion');
  prefab.addTrait(entity, 'motion', { speed: 1 });
  const blocks = Object.keys(Blockly.Blocks).filter((type) => /^Prefab(Sync)?\//.test(type));
  const namesIn = ({ inputList }) => {
    const choices = (field) =>
      field.isOptionListDynamic?.() === false
        ? field.getOptions().map(([, value]) => `${field.name}=${value}`)
        : field.name;
    return inputList
      .flatMap((input) => [input.connection && input.name, ...input.fieldRow.flatMap(choices)])
      .filter(Boolean);
  };
  const all = {
    module: Object.keys(exported),
    prefab: Object.keys(prefab),
    'app.pool': Object.keys(app.pool),
    sync: Object.keys(prefab.sync),
    history: Object.keys(prefab.history),
    ...Object.fromEntries(traits.map((name) => [`trait ${name}`, members(prefab.getTrait(entity, name))])),
    ...Object.fromEntries(blocks.map((type) => [type, namesIn(new Blockly.Workspace().newBlock(type))])),
  };
  return Object.fromEntries(Object.entries(all).map(([key, names]) => [key, names.sort().join(' ')]));
}

test('the public surface is as recorded: names may be added to the record, and never removed', async ({
  demo,
  page,
}) => {
  await demo({ scene: '/fixtures/yard.quick.gltf' });
  await page.addScriptTag({ url: '/dist/verge3d-prefab-sync.js' });
  expect(await page.evaluate(surface)).toEqual(JSON.parse(fixture('surface.json')));
});

for (const doc of PAGES.filter((each) => samplesOf(each, 'js').length)) {
  test(`the samples of ${doc} run`, async ({ open, page, rig }) => {
    let code = samplesOf(doc, 'js').join('\n');
    await open('/fixtures/yard.quick.gltf');
    if (code.includes('prefab.sync')) {
      await page.addScriptTag({ url: '/dist/verge3d-prefab-sync.js' });
      code = code.replace('ws://localhost:2567', (await rig.server()).url);
    }
    const held = await page.evaluate(
      `(async () => { const held = []; console.assert = (value) => held.push(Boolean(value)); ${code}; return held; })()`,
    );
    expect(held).toEqual(code.match(/console\.assert/g).map(() => true));
  });
}
