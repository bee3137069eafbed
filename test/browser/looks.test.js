/** Tints, and materials of one's own. */
import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { edited } from '../support/scenes.js';

for (const [scene, engine] of [
  ...ENGINES.map((each) => ['yard.quick.gltf', each]),
  ['yard.khronos.glb', USUAL_ENGINE],
]) {
  test(
    `a tint colours one copy, in its batch or alone, and ends with the life: ${scene} on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page }) => {
      await open(`/fixtures/${scene}`, { engine });
      const seen = await page.evaluate((isPlain) => {
        if (isPlain) light();
        prefab.register('enemy.grunt', { instanced: true });
        prefab.releaseAll();
        const spawn = (x) => prefab.spawn('enemy.grunt', { position: [x, 20, 0] });
        const grunts = [-3, 0, 3].map(spawn);
        lookFrom([0, 23, 8], [0, 20.5, 0]);
        const [plain, calls] = [picture(), drawCalls()];
        prefab.tint(grunts[0], [0.1, 0.1, 1]);
        prefab.tint(grunts[1], '#0f0');
        prefab.tint(prefab.part(grunts[1], 'Gun'), 'black');
        const tinted = picture();
        const border = screenOf([2, 20.5, 0]).clientX;
        const onTheRight = countPixels(
          tinted,
          (r, g, b, i) => (i / 4) % 640 > border && Math.abs(r - plain[i]) + Math.abs(g - plain[i + 1]) > 8,
        );
        const result = {
          changed: differing(plain, tinted),
          added: drawCalls() - calls,
          picked: prefab.pick(screenOf([0, 20.5, 0]))?.entity === grunts[1],
          same: [onTheRight, againstStock()],
        };
        prefab.tint(grunts[0], null);
        prefab.release(grunts[1]);
        spawn(0);
        result.same.push(differing(plain, picture()));
        return {
          ...result,
          refusals: [() => prefab.tint(grunts[0], 'blu'), () => prefab.tint(find('Grunt'), 'red')].map(thrown),
        };
      }, scene.endsWith('glb'));
      expect(seen.changed).toBeGreaterThan(1000);
      expect(seen).toMatchObject({
        added: 0,
        picked: true,
        refusals: [expect.stringContaining('"blu"'), expect.stringContaining('hidden template')],
      });
      for (const pixels of seen.same) expect(pixels).toBeLessThan(20);
    },
  );
}

test(
  'tints hold in a batch that is split into cells, with level of detail, and on a custom shader',
  SLOW,
  async ({ open, page }) => {
    await open('/fixtures/yard.khronos.glb');
    const seen = await page.evaluate(async () => {
      light();
      const results = [];
      const fragmentShader = 'void main(){gl_FragColor=vec4(gl_FragCoord.xy/400.,1.,1.);}';
      for (const [lod, material] of [
        [false, new v3d.MeshStandardMaterial()],
        [0.01, new v3d.MeshStandardMaterial()],
        [false, new v3d.ShaderMaterial({ fragmentShader })],
      ]) {
        const geometry = new v3d.SphereGeometry(0.5, 8, 6);
        const group = Object.assign(new v3d.Group(), { userData: { instKey: 'ball', lod } });
        for (let i = 0; i < 625; i++)
          group.add(
            new v3d.Mesh(geometry, material)
              .translateX((i % 25) - 12)
              .translateZ(Math.floor(i / 25) - 12)
              .translateY(40),
          );
        app.scene.add(group);
        lookFrom([0, 75, 10], [0, 40, 0]);
        await prefab.idle();
        const plain = picture();
        for (const color of ['red', 'lime']) {
          group.children.forEach((ball, i) => i % (color.length + 2) || prefab.tint(ball, color));
          app.render();
        }
        group.remove(group.children[1]);
        results.push([differing(plain, picture()) > 3000, againstStock() < 60]);
        app.scene.remove(group);
      }
      return results;
    });
    expect(seen).toEqual(Array(3).fill([true, true]));
  },
);

test('a tint is authored on a marker, and saved', async ({ open, page, server }) => {
  const scene = edited('yard', ({ add }) =>
    ['#0000ff', [0, 0, 1], '[0, 0, 1]'].forEach((tint, i) =>
      add({ name: `M${i}`, translation: [i * 3 - 3, 20, 0], props: { archetype: 'enemy.grunt', 't.tint': tint } }),
    ),
  );
  await open(server.serve('/fixtures/tinted.gltf', scene));
  const [restored, cleared] = await page.evaluate(() => {
    lookFrom([0, 23, 8], [0, 20.5, 0]);
    const before = picture();
    prefab.restore(JSON.stringify(prefab.save()));
    const restored = differing(before, picture());
    return [
      restored,
      [...prefab.query({ with: ['tint'] })].map((each) =>
        ((a) => (prefab.tint(each, null), differing(a, picture()) > 500))(picture()),
      ),
    ];
  });
  expect(restored).toBeLessThan(20);
  expect(cleared).toEqual([true, true, true]);
});

test('own materials change one copy alone, and end with its life', async ({ open, page }) => {
  await open('/fixtures/yard.khronos.glb');
  const seen = await page.evaluate(() => {
    light();
    prefab.register('enemy.grunt', { instanced: true });
    const spawn = (x) => prefab.spawn('enemy.grunt', { position: [x, 20, 0] });
    const [left] = [-3, 3].map(spawn);
    lookFrom([0, 23, 8], [0, 20.5, 0]);
    const plain = picture();
    const materials = prefab.ownMaterials(left);
    const unchanged = differing(plain, picture());
    const again = prefab.ownMaterials(left).every((each, i) => each === materials[i]);
    for (const { name } of materials) v3d.SceneUtils.getMaterialByName(app, name).color.set('blue');
    const blue = picture();
    const sides = [0, 1].map(
      (side) =>
        countPixels(blue, (r, g, b, i) => Math.floor(((i / 4) % 640) / 320) === side && Math.abs(r - plain[i]) > 8) > 0,
    );
    prefab.release(left);
    spawn(-3);
    return {
      unchanged,
      again,
      sides,
      after: differing(plain, picture()),
      left: v3d.SceneUtils.getMaterialByName(app, materials[0].name),
    };
  });
  expect(seen).toEqual({ unchanged: 0, again: true, sides: [true, false], after: 0, left: null });
});
