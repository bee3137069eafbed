/** The browser shows what the exporter would show if every instance were a real object. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runBlender } from '../../scripts/blender.js';
import { ROOT } from '../../scripts/site.js';
import { EXPORTERS, exportWith, hasExtensions, script } from '../support/blender.js';
import { defineDrawn } from '../support/drawn.js';
import { expect, test } from '../support/fixtures.js';
import { inFolder } from '../support/tools.js';

async function openExport({ open, page }, from = [0, 35, 35]) {
  await open();
  await page.evaluate(defineDrawn);
  await page.evaluate(async (from) => {
    prefab.configure({ decoderPath: '/dist/decoders', lod: 1e-6 });
    await load('/scene.glb');
    await prefab.idle();
    light();
    lookFrom(from);
  }, from);
}

for (const exporter of EXPORTERS) {
  test(`through the ${exporter} exporter, instances go with their templates and their instancers`, async ({
    open,
    page,
    server,
  }) => {
    const { unchanged, warnings } = await exportWith(server, 'export_nested.py', exporter, 'scene.glb');
    expect(unchanged).toBe(true);
    expect(warnings).toEqual([
      expect.stringMatching(/"Light.001" on "Lit" are left out/),
      expect.stringMatching(/"Scatter" on "Paused" are left out/),
    ]);
    await openExport({ open, page });
    await page.screenshot({ path: test.info().outputPath('nested.png') });
    const seen = await page.evaluate(() => {
      const entities = (archetype) => [...prefab.query({ archetype })];
      const first = { counts: counts(), twigs: drawn().Twig.triangles, barrels: meanX('Barrel') };
      const lamps = entities('lamp').map((lamp) => [
        prefab.params(lamp).number,
        ...placeOf(lamp),
        Math.round(lamp.rotation.y * 100),
        lamp.children.some(({ name }) => name.includes('Shade')),
      ]);
      const heroes = entities('hero').map((hero) => prefab.params(hero).name);
      const barrel = prefab.wake(find('Raft.instances'), 4);
      const { batches } = prefab.report().instancing;
      for (const action of app.actions) action.play();
      app.mixer.update(2);
      const moved = meanX('Barrel');
      [find('Raft').visible, find('Camera.off').visible] = [false, true];
      const { Barrel, OnCamera } = counts();
      const woken = ['Wood', 'Stage', 'Plain'].map((name) =>
        prefab.archetypeOf(prefab.wake(find(`${name}.instances`), 0)),
      );
      prefab.restore(JSON.parse(JSON.stringify(prefab.save())));
      return {
        ...first,
        lamps,
        heroes,
        batches,
        moved,
        swapped: [Barrel, OnCamera],
        woken,
        leaves: counts().Leaf,
        barrel: barrel !== null,
        problems: problems(),
      };
    });
    expect(seen.counts).toMatchObject({
      Post: 3,
      Shade: 3,
      Rivet: 24,
      Tree: 11,
      Leaf: 88,
      Twig: 1,
      Body: 27,
      Head: 27,
    });
    expect(seen.counts).toMatchObject({ Rock: 9, Seat: 5, OnEye: 9, OnMonitor: 9, OnExcluded: 9, Barrel: 9 });
    expect([seen.counts.Bush, seen.counts.OnPaused]).toEqual([undefined, undefined]);
    expect(seen.counts.OnCamera).toBe(seen.counts['Camera.off'] && 9);
    expect(seen.counts['Camera.off']).toBe(exporter === 'verge3d' ? undefined : 1);
    expect(seen.lamps).toEqual([0, 1, 2].map((x) => [x, 4 * x, 1, 12, 50, true]));
    expect(seen.barrels).toBeCloseTo(0);
    expect(seen.moved).toBeCloseTo(10);
    expect(seen).toMatchObject({
      twigs: 121 * 12,
      heroes: Array(9).fill('Ada'),
      swapped: [undefined, 9],
      woken: ['tree', 'hero', 'hero'],
      leaves: 88,
      barrel: true,
      problems: [],
    });
    // Rivets, leaves and the chairs' seats.
    expect(seen.batches).toBeGreaterThanOrEqual(3);
  });

  test(`through the ${exporter} exporter, each copy has the colour of its Instancer attribute, asleep and awake`, async ({
    open,
    page,
    server,
  }) => {
    expect(await exportWith(server, 'export_colors.py', exporter, 'scene.glb')).toEqual({
      unchanged: true,
      warnings: [],
    });
    await openExport({ open, page }, [0, 12, 22]);
    await page.screenshot({ path: test.info().outputPath('colors.png') });
    const seen = await page.evaluate(() => {
      const asleep = picture();
      const hues = ['100', '010', '001', '110', '101', '011'].map((hue) =>
        countPixels(asleep, (...rgb) =>
          [...hue].every((on, i) => (on === '1' ? rgb[i] > 90 : rgb[i] < 0.5 * Math.max(...rgb.slice(0, 3)))),
        ),
      );
      for (let id = 0; id < 4; id++) prefab.wake(find('Tray.instances'), id);
      const awake = differing(asleep, picture());
      prefab.restore(JSON.parse(JSON.stringify(prefab.save())));
      return { hues, awake, restored: differing(asleep, picture()), problems: problems() };
    });
    for (const pixels of seen.hues) expect(pixels).toBeGreaterThan(20);
    expect(Math.max(seen.awake, seen.restored)).toBeLessThan(10);
    expect(seen.problems).toEqual([]);
  });

  test(`through the ${exporter} exporter, actions and NLA strips become named clips`, async ({
    open,
    page,
    server,
  }) => {
    const expected = await exportWith(server, 'export_clips.py', exporter, 'scene.glb');
    expect(expected).toEqual({ unchanged: true, listed: ['Idle', 'Walk', 'Run', 'Jump'], warnings: [] });
    await openExport({ open, page });
    const seen = await page.evaluate((names) => {
      const [hero] = prefab.query({ archetype: 'hero' });
      const bone = hero.children.find(({ isBone }) => isBone);
      const halfway = names.map((name) => {
        prefab.playAnimation(hero, name, { fade: 0 });
        app.mixer.update(0.5);
        return placeOf(bone).map((value) => Math.round(value) + 0);
      });
      return { halfway, problems: problems() };
    }, expected.listed);
    expect(seen).toEqual({
      halfway: [
        [-1, 0, 0],
        [1, 0, 0],
        [3, 0, 0],
        [0, 2, 0],
      ],
      problems: [],
    });
  });
}

test("Check knows a collection's exporter, and instances follow the collection's centre", async ({
  open,
  page,
  server,
}) => {
  test.skip(!hasExtensions(), 'Collections have exporters from Blender 4.2 on.');
  const expected = await exportWith(server, 'export_collection.py', 'blender', 'scene.glb');
  expect(expected).toMatchObject({ found: [['no-custom-props', 'Island']], left: 0 });
  await openExport({ open, page });
  const seen = await page.evaluate(() => ({ counts: counts(), xs: [meanX('Ground'), meanX('Rock')] }));
  expect(seen).toEqual({ counts: { Ground: 1, Rock: 9 }, xs: [expect.closeTo(0), expect.closeTo(0)] });
});

test('the zip is a valid extension too', async () => {
  test.skip(!hasExtensions(), 'Blender has extensions from 4.2 on.');
  await inFolder((folder) => {
    const log = runBlender(script('install_extension.py'), [join(ROOT, 'dist/verge3d-prefab-blender.zip'), folder]);
    expect(log).toContain("Enabled: ['bl_ext.user_default.verge3d_prefab']");
    expect(readFileSync(join(folder, 'scene.glb'), 'latin1')).toContain('Ground.instances');
  });
});
