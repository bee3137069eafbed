/** `maxTextureSize` and `textureBudget`. */
import { field, ours, workspace } from '../../examples/blocks.js';
import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { edited } from '../support/scenes.js';
import { gallery, GALLERY_WITHIN_BUDGET, galleryWithinBudget, paint, serveGallery, sky } from '../support/textured.js';
import { watchUploads } from '../support/uploads.js';

async function openGallery({ open, page, server }, options) {
  await serveGallery(server);
  await open(undefined, options);
  await page.evaluate(watchUploads);
  await page.evaluate(() => {
    window.sizes = () => Object.fromEntries(prefab.report().textures.largest.map(({ name, width }) => [name, width]));
  });
}

for (const engine of ENGINES) {
  test(
    `a budget halves the heaviest images, and keeps their colour, alpha and orientation, on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page, server }) => {
      await openGallery({ open, page, server }, { engine });
      expect(await page.evaluate(galleryWithinBudget)).toEqual(GALLERY_WITHIN_BUDGET);
    },
  );
}

test('no image reaches the app at its full size, and the report says what the GPU holds', async ({
  open,
  page,
  server,
}) => {
  await openGallery({ open, page, server });
  const seen = await page.evaluate(async () => {
    prefab.configure({ maxTextureSize: 300 });
    await load('/gallery.gltf');
    picture();
    prefab.showInspector();
    return { ...window.uploads, ...prefab.report().textures, sizes: window.sizes(), problems: problems() };
  });
  expect(seen).toMatchObject({ widest: 512, sizes: { Photo: 288, Leaf: 160, Small: 256, Sprite: 512 }, problems: [] });
  expect(seen.megabytes).toBeCloseTo(seen.bytes / 1e6, 1);
  expect(seen.megabytes + seen.saved).toBeCloseTo(29.4, 1);
  await expect(page.getByRole('row', { name: /Sprite.*512 × 512/ })).toBeVisible();
});

test('appended scenes and replaced images count, and a new limit takes effect at once', async ({
  open,
  page,
  server,
}) => {
  await openGallery({ open, page, server });
  server.serve('/more.gltf', gallery([{ name: 'More', uri: 'Leaf.png?copy' }]));
  const seen = await page.evaluate(async () => {
    const step = () => (picture(), { ...window.sizes(), fits: window.uploads.bytes <= 30e6 });
    prefab.configure({ textureBudget: 30 });
    await load('/gallery.gltf');
    const loaded = step();
    await append('/more.gltf');
    const appended = step();
    // This is what the stock puzzle "replace texture" does.
    const image = await new v3d.ImageLoader().loadAsync('/Leaf.png?other');
    const { map } = find('Small').material;
    map.dispose();
    map.image = image;
    const replaced = step();
    const before = picture();
    prefab.configure({ textureBudget: null });
    return { loaded, appended, replaced, unlimited: step(), error: meanError(before, picture()) };
  });
  expect(seen.loaded).toEqual({ Photo: 2304, Leaf: 2560, Small: 512, Sprite: 512, fits: true });
  expect(seen.appended).toEqual({ Photo: 2304, Leaf: 1280, More: 1280, Small: 512, Sprite: 512, fits: true });
  expect(seen.replaced).toEqual({ Photo: 2304, Leaf: 1280, More: 1280, Small: 1280, Sprite: 512, fits: true });
  expect(seen.unlimited).toEqual({ Photo: 2304, Leaf: 2560, More: 2560, Small: 2560, Sprite: 512, fits: false });
  expect(seen.error).toBeLessThan(0.3);
});

test('tables and canvases are left alone, and a budget that they break is a problem', async ({
  open,
  page,
  server,
}) => {
  await openGallery({ open, page, server });
  const seen = await page.evaluate(async () => {
    await load('/gallery.gltf');
    const canvas = Object.assign(document.createElement('canvas'), { width: 1024, height: 1024 });
    find('Photo').material.map = Object.assign(new v3d.CanvasTexture(canvas), { name: 'Canvas' });
    const table = new v3d.DataTexture(new Float32Array(4 * 256 * 256), 256, 256, v3d.RGBAFormat, v3d.FloatType);
    find('Leaf').material.map = Object.assign(table, { name: 'Table', magFilter: v3d.LinearFilter });
    prefab.configure({ textureBudget: 2 });
    return {
      sizes: window.sizes(),
      problems: problems(),
      refused: thrown(() => prefab.configure({ textureBudget: '64' })),
    };
  });
  expect(seen.sizes).toEqual({ Canvas: 1024, Table: 256, Sprite: 512, Small: 64 });
  expect(seen.problems).toMatchObject([{ code: 'over-budget', message: expect.stringContaining('still take 8.') }]);
  expect(seen.refused).toContain('textureBudget must be a number');
});

test('a KTX2 drops its top levels', async ({ open, page }) => {
  await open('/fixtures/swatch.uastc.glb');
  const seen = await page.evaluate(() => {
    const widthOf = () => prefab.report().textures.largest[0].width;
    const [before, width] = [picture(), widthOf()];
    prefab.configure({ maxTextureSize: width / 2 });
    const result = { share: widthOf() / width, error: meanError(before, picture()) };
    prefab.configure({ maxTextureSize: null });
    return { ...result, changedInTheEnd: differing(before, picture()) };
  });
  expect(seen).toMatchObject({ share: 0.5, changedInTheEnd: 0 });
  expect(seen.error).toBeGreaterThan(0);
  expect(seen.error).toBeLessThan(5);
});

test('an HDR image is halved and keeps its light', SLOW, async ({ open, page, server }) => {
  server.serve('/fixtures/sky.hdr', sky(256));
  const scene = gallery([{ name: 'Sky', uri: 'sky.hdr' }]);
  scene.textures[0] = { name: 'Sky', extensions: { S8S_v3d_texture: { source: 0, colorSpace: 'linear' } } };
  scene.extensionsUsed.push('S8S_v3d_texture');
  await open(server.serve('/fixtures/sky.gltf', scene));
  const [full, small] = await page.evaluate(() =>
    [null, 64].map((maxTextureSize) => {
      prefab.configure({ maxTextureSize });
      const { data, width } = find('Sky').material.map.image;
      const reds = Array.from(data, (bits) => v3d.DataUtils.fromHalfFloat(bits)).filter((_, i) => i % 4 === 0);
      return { width, red: reds.reduce((sum, red) => sum + red) / reds.length };
    }),
  );
  expect([full.width, small.width]).toEqual([256, 64]);
  expect(small.red).toBeCloseTo(full.red, 2);
});

test('a painted density gives the same places whatever the budget', async ({ open, page, server }) => {
  const stripes = (x, y) => Array(3).fill(Math.floor(512 * x) % 2 ? 255 * y : 0);
  server.serve('/Mask.png', await paint(512, 512, stripes).withMetadata({ icc: 'p3' }).png().toBuffer());
  server.serve('/mask.gltf', gallery([{ name: 'Mask', uri: 'Mask.png' }]));
  await open(server.serve('/fixtures/yard.quick.gltf', edited('yard')));
  const [full, small] = await page.evaluate(async () => {
    const { wakeAll } = await import('/support/meadow.js');
    const results = [];
    for (const maxTextureSize of [null, 64]) {
      prefab.configure({ maxTextureSize });
      const root = await append('/mask.gltf');
      const on = root.getObjectByProperty('isMesh', true).rotateX(-Math.PI / 2);
      const places = wakeAll(prefab.scatter('pickup.coin', { on, density: 'Mask', count: 200, seed: 3 })).map(placeOf);
      results.push({ width: on.material.map.image.width, places });
      app.unload(root);
    }
    return results;
  });
  expect([full.width, small.width, full.places.length]).toEqual([512, 64, 200]);
  expect(small.places).toEqual(full.places);
});

for (const [device, hasTouch, width] of [
  ['a computer', false, 1280],
  ['a phone', true, 320],
]) {
  test.describe(() => {
    test.use({ hasTouch });
    test(`the puzzle "limit textures" gives ${device} its limit`, async ({ demo, page, server }) => {
      const limits = ours('limitTextures', { SIZE: 2048, BUDGET: 0, PHONE_SIZE: 512, PHONE_BUDGET: 0 });
      const init = [ours('setup', { FEATURES: field('used') }), limits];
      await demo({ scene: await serveGallery(server), logic: workspace([], init) });
      expect(await page.evaluate(() => find('Leaf').material.map.image.width)).toBe(width);
    });
  });
}
