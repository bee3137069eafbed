/** The core with some features or none. */
import { expect, SLOW, test } from '../support/fixtures.js';

const YARD = '/fixtures/yard.quick.gltf';

/** Opens a page whose runtime is the core with these features. */
async function openCore({ open, page }, names, scene) {
  await open(undefined, { install: false });
  await page.evaluate(
    async ([wanted, url]) => {
      const { install } = await import('/dist/core.js');
      window.features = await import('/dist/features.js');
      window.prefab = install(v3d, { features: wanted.map((name) => window.features[name]) });
      if (url) await load(url);
    },
    [names, scene],
  );
}

test('the core alone spawns markers, and names the feature that a key lacks', SLOW, async ({ open, page }) => {
  await openCore({ open, page }, [], YARD);
  const seen = await page.evaluate(() => ({
    grunts: pools()['enemy.grunt'].live,
    problems: prefab.report().problems,
    hasPick: 'pick' in prefab,
    drawn: countPixels(picture(), (r, g, b) => r + g + b > 60),
  }));
  expect(seen.grunts).toBe(3);
  expect(seen.hasPick).toBe(false);
  expect(seen.drawn).toBeGreaterThan(1000);
  expect([...new Set(seen.problems.map(({ code }) => code))]).toEqual(['missing-feature']);
  expect(seen.problems[0].message).toMatch(
    /"instKey" needs the feature "instancing".*"all features".*verge3d-prefab\/features/,
  );
});

test(
  'a trait, an option, a mode and a compressed file each name the feature that they lack',
  SLOW,
  async ({ open, page }) => {
    await openCore({ open, page }, ['instancing', 'saving'], YARD);
    const messages = await page.evaluate(async () => {
      const messageOf = (run) => {
        try {
          run();
        } catch (error) {
          return `${error.code}: ${error.message}`;
        }
      };
      const lastProblem = () =>
        prefab
          .report()
          .problems.map(({ code, message }) => `${code}: ${message}`)
          .at(-1);
      prefab.spawn('enemy.grunt', { traits: { motion: { speed: 1 } } });
      const motion = lastProblem();
      await append('/fixtures/yard.draco.glb').catch(() => {});
      return {
        motion,
        loading: prefab
          .report()
          .problems.map(({ code, message }) => `${code}: ${message}`)
          .find((text) => /draco/.test(text)),
        detail: messageOf(() => prefab.configure({ lod: true })),
        auto: messageOf(() => prefab.configure({ instancing: 'auto' })),
        scatter: messageOf(() => prefab.restore({ ...prefab.save(), version: 2, scatters: { forest: [1] } })),
      };
    });
    for (const [feature, message] of Object.entries(messages))
      expect(message, feature).toMatch(new RegExp(`^missing-feature: .*needs the feature "${feature}"`));
  },
);

test('a feature that is added after the load takes over from its placeholders', SLOW, async ({ open, page }) => {
  await openCore({ open, page }, [], YARD);
  const seen = await page.evaluate(() => {
    const before = picture();
    prefab.use(window.features.instancing, window.features.motion);
    const differs = differing(before, picture());
    const grunt = prefab.spawn('enemy.grunt', { traits: { motion: { velocity: [1, 0, 0] } } });
    tick(0.5);
    return { differs, instanced: prefab.report().instancing.instanced, x: round(grunt.position.x) };
  });
  expect(seen).toEqual({ differs: 0, instanced: 92, x: 0.5 });
});

test('each feature works with nothing but what it requires', SLOW, async ({ open, page }) => {
  test.slow();
  await openCore({ open, page }, []);
  const names = await page.evaluate(() => Object.keys(window.features));
  expect(names.length).toBeGreaterThan(15);
  for (const name of names) {
    await openCore({ open, page }, [name], YARD);
    const faults = await page.evaluate(async () => {
      prefab.release(prefab.spawn('enemy.grunt'));
      tick(0.1);
      picture();
      await prefab.idle();
      const codes = prefab.report().problems.map(({ code }) => code);
      app.unload();
      return codes.filter((code) => code !== 'missing-feature');
    });
    expect(faults, name).toEqual([]);
  }
});

test('a feature whose method is taken is refused whole', async ({ open, page }) => {
  await open(YARD);
  const seen = await page.evaluate(() => ({
    error: thrown(() => prefab.use({ name: 'mine', api: { methods: { fresh() {}, spawn() {} } } })),
    isAdded: prefab.hasFeature('mine') || 'fresh' in prefab,
  }));
  expect(seen.error).toMatch(/the method "spawn", which prefab has already/);
  expect(seen.isAdded).toBe(false);
});

test("the sync bundle's errors are of the page's one PrefabError class", SLOW, async ({ open, page }) => {
  await open(YARD);
  await page.addScriptTag({ url: '/dist/verge3d-prefab-sync.js' });
  const isInstance = await page.evaluate(async () => {
    const error = await prefab.sync.connect({ room: '' }).catch((each) => each);
    const { PrefabError } = await import('/dist/verge3d-prefab.module.js');
    return [error instanceof prefab.PrefabError, error instanceof PrefabError];
  });
  expect(isInstance).toEqual([true, true]);
});
