/** Parameters that drive the looks of parts. */
import { Document, NodeIO } from '@gltf-transform/core';
import { KHRMaterialsVariants } from '@gltf-transform/extensions';
import { expect, test } from '../support/fixtures.js';
import { registerProducts } from '../support/planner.js';

const ROOM = '/examples/planner/room.glb';

test('a variant shows at once, equal looks share a batch, and a save holds only the parameters', async ({
  open,
  page,
}) => {
  await open(ROOM);
  await page.evaluate(registerProducts, ['doors']);
  const seen = await page.evaluate(async () => {
    await prefab.load('doors');
    const looks = (each) => [
      prefab.part(each, 'Body').material.name,
      ...['Bars', 'Knobs'].filter((name) => prefab.part(each, name).visible),
    ];
    const spawn = (i) =>
      prefab.spawn('doors', {
        position: [0.8 * (i % 3) - 0.8, 0.4 * Math.floor(i / 3), 0],
        overrides: { finish: i % 2 ? 'Oak' : 'Walnut' },
      });
    const [first] = [0, 1].map(spawn);
    const batchesOfTwo = prefab.report().instancing.batches;
    for (let i = 2; i < 12; i++) spawn(i);
    const { batches, instanced } = prefab.report().instancing;
    prefab.setParams(first, { finish: 'Sage', handle: 'knob' });
    const set = looks(first);
    const [before, saved] = [picture(), prefab.save()];
    prefab.restore(saved);
    const changed = differing(before, picture());
    const [restored] = prefab.query({ archetype: 'doors' });
    prefab.params(restored).handle = 'bar';
    tick();
    const edited = looks(restored);
    prefab.release(restored);
    const recycled = looks(prefab.spawn('doors'));
    prefab.spawn('doors', { overrides: { finish: 'Walnot' } });
    return {
      batchesOfTwo,
      batches,
      instanced,
      set,
      edited,
      recycled,
      changed,
      version: saved.version,
      stock: againstStock(),
      problems: problems().map(({ message }) => message),
    };
  });
  expect(seen).toMatchObject({
    batchesOfTwo: 3,
    batches: 3,
    instanced: 24,
    set: ['Sage', 'Knobs'],
    edited: ['Sage', 'Bars'],
    recycled: ['Oak', 'Bars'],
    changed: 0,
    version: 1,
  });
  expect(seen.stock).toBeLessThan(30);
  expect(seen.problems).toEqual([expect.stringMatching(/"Walnot", which is not there. Did you mean "Walnut"/)]);
});

async function flagWithVariants() {
  const document = new Document();
  const buffer = document.createBuffer();
  const vectors = (values) =>
    document.createAccessor().setBuffer(buffer).setType('VEC3').setArray(Float32Array.from(values));
  const paint = (name, color) =>
    document.createMaterial(name).setEmissiveFactor(color).setBaseColorFactor([0, 0, 0, 1]);
  const extension = document.createExtension(KHRMaterialsVariants);
  const mapping = extension
    .createMapping()
    .setMaterial(paint('Green', [0, 1, 0]))
    .addVariant(extension.createVariant('Spring'));
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', vectors([0, 0, 0, 0.5, 0, 0, 0, 1, 0]))
    .addTarget(
      document.createPrimitiveTarget('Length').setAttribute('POSITION', vectors([0, 0, 0, 0.5, 0, 0, 0, 0, 0])),
    )
    .setMaterial(paint('Red', [1, 0, 0]))
    .setExtension('KHR_materials_variants', extension.createMappingList().addMapping(mapping));
  const extras = {
    prefab: 'flag',
    'a.season': '',
    'a.length': 0,
    'a.up': 1,
    'bind.material': 'season',
    bind__shape__Length: 'length',
    'bind.visible': 'up',
  };
  document
    .createScene()
    .addChild(document.createNode('Flag').setMesh(document.createMesh().addPrimitive(primitive)).setExtras(extras));
  return Buffer.from(await new NodeIO().registerExtensions([KHRMaterialsVariants]).writeBinary(document));
}

test('a parameter may name a variant of KHR_materials_variants, or drive a shape key', async ({
  open,
  page,
  server,
}) => {
  server.serve('/flag.glb', await flagWithVariants());
  await open(ROOM);
  const seen = await page.evaluate(async () => {
    prefab.register('flag', { file: '/flag.glb' });
    await prefab.load('flag');
    const flag = prefab.spawn('flag');
    const pixels = (params) => {
      prefab.setParams(flag, params);
      const now = picture();
      return { red: countPixels(now, (r, g) => r > g + 120), green: countPixels(now, (r, g) => g > r + 120) };
    };
    return {
      usual: pixels({}),
      spring: pixels({ season: 'Spring' }),
      long: pixels({ length: 1 }),
      down: pixels({ up: 0 }),
      back: pixels({ up: 1, length: 0, season: '' }),
      problems: problems(),
    };
  });
  expect(seen.usual.red).toBeGreaterThan(1000);
  expect(seen.spring).toEqual({ red: 0, green: seen.usual.red });
  expect(seen.long.green / seen.usual.red).toBeCloseTo(2, 0);
  expect(seen).toMatchObject({ down: { red: 0, green: 0 }, back: seen.usual, problems: [] });
});
