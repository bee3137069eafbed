/** Each copy in a batch has its own shape, and its own opacity. */
import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { toGlb, workshop, wormScene } from '../support/scenes.js';

const withShadows = () => workshop(({ json }) => (json.extensions.S8S_v3d_lights.lights[0].shadow.enabled = true));

/** In the page: six balls with five keys, each of which stretches one side. */
function spawnBalls() {
  const geometry = new v3d.SphereGeometry(0.6, 24, 12);
  const { position, normal } = geometry.attributes;
  const key = (attribute, number) =>
    new v3d.BufferAttribute(
      attribute.array.map((_, i) =>
        i % 3 === number % 3 ? Math.max(0, position.array[i] * (number < 3 ? 1 : -1)) * (number < 3 ? 1 : -1) : 0,
      ),
      3,
    );
  const keysOf = (attribute) => [0, 1, 2, 3, 4].map((number) => key(attribute, number));
  Object.assign(geometry, {
    morphAttributes: { position: keysOf(position), normal: keysOf(normal) },
    morphTargetsRelative: true,
  });
  prefab.register('ball', {
    template: Object.assign(new v3d.Mesh(geometry, find('LoneStatue').material), { castShadow: true }),
    instanced: true,
  });
  window.row = [0, 1, 2, 3, 4, 5].map((i) => prefab.spawn('ball', { position: [2.4 * i - 6, 2, 8] }));
  row.forEach((ball, i) => (ball.morphTargetInfluences[i % 5] = 1));
}

for (const engine of ENGINES) {
  test(
    `copies with their own weights share a batch, and draw and cast as stock does, on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page, server }) => {
      await open(server.serve('/fixtures/shadows.gltf', withShadows()), { engine });
      const before = await page.evaluate(() => prefab.report().instancing);
      await page.evaluate(spawnBalls);
      const seen = await page.evaluate(() => {
        const first = picture();
        const { batches, instanced } = prefab.report().instancing;
        row[2].morphTargetInfluences[1] = 0.7;
        prefab.release(row[0]);
        const picked = prefab.pick(screenOf([-3.6, 2.9, 8]))?.entity === row[1];
        return { batches, instanced, picked, moved: differing(first, picture()), changed: againstStock() };
      });
      expect(seen).toMatchObject({ batches: before.batches + 1, instanced: before.instanced + 6, picked: true });
      expect(seen.moved).toBeGreaterThan(300);
      expect(seen.changed).toBeLessThan(30);
    },
  );
}

test(
  'a weight far above 1 is not culled, and a still shadow follows a weight',
  SLOW,
  async ({ open, page, server }) => {
    await open(server.serve('/fixtures/shadows.gltf', withShadows()));
    await page.evaluate(spawnBalls);
    const seen = await page.evaluate(() => {
      prefab.configure({ instancing: 'auto' });
      const calls = [drawCalls(), drawCalls(), drawCalls()];
      row[3].morphTargetInfluences[1] = 1;
      const shadow = againstStock('auto');
      for (const ball of row) ball.position.x -= 60;
      const empty = picture();
      row[0].morphTargetInfluences[0] = 110;
      return {
        isStill: calls[2] < calls[0],
        shadow,
        reached: differing(empty, picture()),
        skipped: prefab.report().instancing.skipped.filter(({ object }) => /ball/.test(object)),
      };
    });
    expect(seen).toMatchObject({ isStill: true, skipped: [] });
    expect(seen.shadow).toBeLessThan(30);
    expect(seen.reached).toBeGreaterThan(500);
  },
);

test('skinned copies have their own weights and poses in one batch, with level of detail too', async ({
  open,
  page,
  server,
}) => {
  await open(server.serve('/worm.glb', await toGlb(wormScene())));
  const seen = await page.evaluate(async () => {
    light();
    lookFrom([0, 2, 12], [0, 1, 0]);
    prefab.register('worm', { lod: 0.3 });
    const worms = [...prefab.query({ archetype: 'worm' }), prefab.spawn('worm')];
    worms.forEach((worm, i) => {
      prefab.part(worm, 'Skin').morphTargetInfluences[0] = i;
      prefab.playAnimation(worm, 'Bend', { speed: 0.3 * (i + 1), fade: 0 });
    });
    await prefab.idle();
    tick(0.6);
    return { ...prefab.report().instancing, changed: againstStock() };
  });
  expect(seen).toMatchObject({ batches: 1, instanced: 3, skipped: [] });
  expect(seen.changed).toBeLessThan(40);
});

test("a tint's opacity shows on one copy of a see-through material, is saved, and is reported for a solid one", async ({
  open,
  page,
}) => {
  await open('/fixtures/swatch.png.glb');
  const seen = await page.evaluate(() => {
    app.scene.traverse((object) => object.isMesh && (object.visible = false));
    app.scene.background = new v3d.Color(0, 0, 0);
    lookFrom([0, 0, 8]);
    const glow = { transparent: true, depthWrite: false, blending: v3d.AdditiveBlending };
    for (const [name, options] of Object.entries({ glow, solid: {} }))
      prefab.register(name, {
        template: new v3d.Mesh(new v3d.PlaneGeometry(), new v3d.MeshBasicMaterial(options)),
        instanced: true,
      });
    const places = [-1.5, 0, 1.5].map((x) => [x, 0, 0]);
    const [faint, , solid] = ['glow', 'glow', 'solid'].map((name, i) => prefab.spawn(name, { position: places[i] }));
    for (const each of [faint, solid]) prefab.tint(each, null, { opacity: 0.25 });
    prefab.restore(JSON.stringify(prefab.save()));
    const pixels = picture();
    const reds = places
      .map(screenOf)
      .map(({ clientX, clientY }) => pixels[4 * (640 * Math.round(400 - clientY) + Math.round(clientX))]);
    return {
      reds,
      instanced: prefab.report().instancing.instanced,
      problems: problems().map(({ message }) => message),
    };
  });
  expect(seen).toEqual({
    reds: [expect.closeTo(64, -1), 255, 255],
    instanced: 3,
    problems: [expect.stringContaining('Alpha Hashed')],
  });
});
