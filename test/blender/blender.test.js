/** The add-on in Blender, through Blender's own exporter, and through Verge3D's if VERGE3D_ADDON names it. */
import { readFileSync } from 'node:fs';
import { runBlender } from '../../scripts/blender.js';
import { EXPORTERS, exportWith, script } from '../support/blender.js';
import { compareCopies, drawnCopies } from '../support/drawn.js';
import { expect, test } from '../support/fixtures.js';

for (const exporter of EXPORTERS) {
  test(`through the ${exporter} exporter, each instance in the viewport is drawn where Blender has it`, async ({
    open,
    page,
    server,
  }) => {
    const expected = await exportWith(server, 'export_instances.py', exporter, 'scene.glb', 'moved.glb');
    expect(expected.unchanged).toBe(true);
    expect(Object.keys(expected.scene)).toHaveLength(8);
    await open();
    await page.evaluate(() => prefab.configure({ decoderPath: '/dist/decoders', lod: 1e-6 }));
    for (const name of ['moved', 'scene']) {
      await page.evaluate((url) => (window.app?.unload(), load(url).then(() => {})), `/${name}.glb`);
      const drawn = await page.evaluate(drawnCopies);
      expect(Object.keys(drawn).sort()).toEqual(Object.keys(expected[name]).sort());
      expect(compareCopies(drawn, expected[name])).toEqual([]);
    }
    const seen = await page.evaluate(() => {
      light();
      const names = [];
      app.scene.traverse(
        ({ name, isMesh, visible, layers, isMaterialGeneratedMesh }) =>
          isMesh && visible && layers.mask && !isMaterialGeneratedMesh && names.push(name),
      );
      const before = picture();
      const woken = ['OfHidden', 'OfNodes'].map((name) => prefab.wake(find(`${name}.instances`), 0));
      const changed = differing(before, picture());
      const tree = prefab.wake(find('OfExcluded.instances'), 0);
      const objects = ['Base', 'Post', 'VerticesChild', 'OfNodes'].map(
        (part) => names.filter((name) => name.includes(part)).length,
      );
      return {
        objects,
        changed,
        wood: prefab.params(tree).wood,
        materials: woken.map(({ material }) => material.name),
        problems: problems(),
      };
    });
    await page.screenshot({ path: test.info().outputPath('instances.png') });
    expect(seen).toMatchObject({ objects: [1, 0, 1, 0], wood: 3, materials: ['Bark', 'Inside'], problems: [] });
    expect(seen.changed).toBeLessThan(10);
  });

  test(`through the ${exporter} exporter, what the panel writes and the check fixes loads without a problem`, async ({
    open,
    page,
    server,
  }) => {
    const { found, left, hero } = await exportWith(server, 'use_panel.py', exporter, 'scene.glb');
    expect(found.map((each) => each.join(' ')).sort()).toEqual([
      'bad-key Messy',
      'bad-template Skin',
      'bad-value Ground',
      'bad-value Messy',
      ...Array(4).fill('bad-value Values'),
      'blended-foliage Leaves',
      'duplicate-template Copy',
      'key-conflict Messy',
      'limit Messy',
      'no-custom-props ',
      'prefab-cycle Inner',
      'unknown-archetype Ground',
      'unknown-archetype Wrong',
      'unknown-key Twice',
      'unknown-key Typo',
      'unknown-object Ground',
    ]);
    expect([left, hero]).toEqual([[], 'hero']);
    await open('/scene.glb');
    const seen = await page.evaluate(() => {
      const ball = [...prefab.query({ archetype: 'ball' })].find(
        (each) => prefab.markerOf(each)?.name === 'Spawn.ball',
      );
      const pool = pools().ball;
      const { userData } = prefab.part(ball, 'Socket');
      const xs = prefab
        .near([0, 0, 0], 99, { wake: true })
        .filter((each) => prefab.markerOf(each)?.name.includes('/'))
        .map((each) => each.position.x);
      return {
        at: placeOf(ball),
        params: prefab.params(ball),
        round: prefab.hasTrait(ball, 'round'),
        pool,
        isCutOut: !ball.material.transparent,
        socket: (userData.customProps ?? userData).socket,
        copies: xs.length,
        painted: Math.min(...xs) >= 0,
        problems: problems(),
      };
    });
    expect(seen).toMatchObject({
      at: [1, 3, -2],
      round: true,
      params: { health: { max: 40 }, lid: 1 },
      pool: { live: 9, idle: 16 },
      isCutOut: true,
      socket: 'cap',
      copies: 200,
      painted: true,
      problems: [],
    });
  });
}

test("the panel draws, and markers show their template's colour although it is hidden", async ({
  open,
  page,
  server,
}) => {
  const path = test.info().outputPath('panel.png');
  expect(runBlender(script('show_panel.py'), [path], { window: true })).not.toContain('Traceback');
  await open();
  const orange = await page.evaluate(
    async (url) => {
      const image = await createImageBitmap(await (await fetch(url)).blob());
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      return countPixels(
        context.getImageData(0, 0, image.width, image.height).data,
        (r, g, b) => r > 110 && r > 1.6 * g && g > 1.6 * b,
      );
    },
    server.serve('/panel.png', readFileSync(path)),
  );
  expect(orange).toBeGreaterThan(3000);
});
