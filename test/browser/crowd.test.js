/** Instanced characters. The stock engine, given the same calls, is the measure. */
import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';

const [VERGE3D, KHRONOS] = ['/examples/crowd/crowd.glb', '/fixtures/crowd.khronos.glb'];
/** Pixels on the edges of thin parts, of 256,000. */
const FEW = 40;

async function openCrowd({ open, page }, scene = KHRONOS, options = {}) {
  await open(scene, options);
  await page.evaluate(async () => Object.assign(window, await import('/support/crowd.js')).setUp());
}

const expectFew = (counts) =>
  expect(
    counts.filter((count) => count > FEW),
    String(counts),
  ).toEqual([]);

for (const [scene, engine, build] of [
  ...ENGINES.map((each) => [VERGE3D, each, 'script']),
  [KHRONOS, USUAL_ENGINE, 'script'],
  [KHRONOS, '4.3.1', 'module'],
]) {
  test(
    `characters look as without instancing, in clips and fades: ${scene} on the ${build} build of ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page }, info) => {
      await openCrowd({ open, page }, scene, { engine, build });
      const seen = await page.evaluate(async () => {
        const seen = {};
        seen.changed = await changedPixels((instanced) => {
          const all = ['Walk', 'Cheer', 'Idle', 'Walk', 'Cheer'].map((clip, i) =>
            walker(i - 2, i % 2, clip, 0.137 * i),
          );
          all[0].rotateY(1).scale.set(-1, 1, 1);
          all[4].scale.set(1.2, 0.8, 1);
          prefab.tint(all[1], 'orange');
          prefab.animations(all[3]).Walk.timeScale = -0.7;
          const pictures = [advance(0.01), advance(0.31)];
          all.forEach((each, i) =>
            prefab.playAnimation(each, i % 3 === 1 ? 'Walk' : 'Cheer', { fade: 0.4, loop: i > 2 }),
          );
          all[2].position.z += 1;
          pictures.push(advance(0.25, 5), advance(1.5, 10));
          prefab.animations(all[4]).Walk.weight = 0.4;
          prefab.stopAnimation(all[0]);
          pictures.push(advance(0.1));
          if (instanced)
            Object.assign(seen, {
              moved: differing(pictures[0], pictures[1]),
              reasons: reasons(),
              ...prefab.report().instancing,
            });
          return pictures;
        });
        prefab.releaseAll('walker');
        walker(0, 0);
        const calls = (advance(0.1), drawCalls());
        for (let i = 0; i < 30; i++) walker((i % 6) - 2.5, -Math.floor(i / 6) - 1, 'Walk', i / 7);
        return { ...seen, addedCalls: (advance(0.1), drawCalls() - calls), problems: problems() };
      });
      await page.screenshot({ path: info.outputPath('crowd.png') });
      expect(seen).toMatchObject({ batches: 8, instanced: 20, reasons: [], addedCalls: 0, problems: [] });
      expect(seen.moved).toBeGreaterThan(3000);
      expectFew(seen.changed);
    },
  );
}

for (const scene of [VERGE3D, KHRONOS]) {
  test(`bones read right, carry what is attached, and picks hit the posed body: ${scene}`, async ({ open, page }) => {
    await openCrowd({ open, page }, scene);
    const [instanced, stock] = await page.evaluate(async () => {
      const template = new v3d.Mesh(new v3d.BoxGeometry(0.3, 0.3, 0.3), new v3d.MeshNormalMaterial());
      prefab.register('hat', { template, instanced: true });
      const results = await bothWays((isInstanced) => {
        const [left, right] = [walker(-1, 0, 'Walk', 0.2), walker(1, 0, 'Cheer', 0.1)];
        const hat = prefab.spawn('hat', { parent: boneOf(left, 'Head'), position: [0, 0.4, 0] });
        const lamp = new v3d.PointLight(0xff0000, 3);
        boneOf(left, 'Hand.L').add(lamp);
        const steps = [0.1, 0.2, 0.2, 0.1].map((seconds) => {
          right.position.z += 0.1;
          const pixels = advance(seconds);
          const foot = boneOf(right, 'Foot.L');
          const read = [
            foot.matrixWorld.elements.slice(12, 15),
            placeOf(prefab.part(right, 'Sword')),
            placeOf(lamp),
            placeOf(hat),
          ];
          const found = prefab.near(placeOf(hat), 0.01, { archetype: 'hat' }).length;
          return { pixels, numbers: [...read.flat(), boneOf(right, 'Arm.L').rotation.z, found] };
        });
        const picked = [placeOf(boneOf(right, 'Forearm.L')), [1.28, 1.05, 0.4]].map(
          (at) => prefab.pick(screenOf(at))?.entity === right,
        );
        return { steps, picked: isInstanced && picked, reasons: reasons() };
      });
      const changed = results[0].steps.map(({ pixels }, i) => differing(pixels, results[1].steps[i].pixels));
      return results.map(({ steps, ...rest }) => ({
        ...rest,
        changed,
        numbers: steps.flatMap(({ numbers }) => numbers),
      }));
    });
    expect(instanced.numbers).toEqual(stock.numbers.map((value) => expect.closeTo(value, 2)));
    // The raised arm is hit, and the place that it has at rest is not.
    expect(instanced).toMatchObject({ picked: [true, false], reasons: [] });
    expectFew(instanced.changed);
  });
}

test(
  'a character that needs more than a batch can give leaves it with a reason, is drawn right, and returns',
  SLOW,
  async ({ open, page }) => {
    await openCrowd({ open, page });
    const seen = await page.evaluate(async () => {
      const changes = {
        'moved a bone': (one) => {
          const turn = () => boneOf(one, 'Chest').rotateX(0.4);
          app.renderCallbacks.push(turn);
          prefab.addCleanup(one, () => app.renderCallbacks.splice(app.renderCallbacks.indexOf(turn), 1));
        },
        'moved a bone or a part on one': (one) => {
          prefab.animations(one).Walk.paused = true;
          advance(0.1);
          boneOf(one, 'Arm.L').rotation.z += 1.5;
        },
        'not its own': (one) => {
          const track = new v3d.VectorKeyframeTrack(`${boneOf(one, 'Head').uuid}.scale`, [0, 1], [1, 1, 1, 4, 4, 4]);
          app.mixer.clipAction(new v3d.AnimationClip('Grow', 1, [track]), one).play();
          // It blends with the character's own clip from the frame after it is noticed.
          advance(0.1);
        },
        'has a constraint': (one) =>
          boneOf(one, 'Head').constraints.push(new v3d.CopyLocationConstraint(find('Square.marker'))),
        'how its bones are linked': (one) => boneOf(one, 'Hand.L').add(prefab.part(one, 'Sword')),
        'is blended': (one) =>
          prefab
            .ownMaterials(prefab.part(one, 'Body'))
            .forEach((each) => Object.assign(each, { transparent: true, opacity: 0.5 })),
      };
      const seen = [];
      for (const [words, change] of Object.entries(changes)) {
        let report;
        const changed = await changedPixels((instanced) => {
          const [one] = [walker(-0.6, 1), walker(0.6, 1)];
          advance(0.2);
          change(one);
          const pictures = [advance(0.02, 1), advance(0.17)];
          const { skipped } = prefab.report().instancing;
          if (instanced)
            report =
              (skipped.length > 0 &&
                skipped.every(({ object, reason }) => reason.includes(words) && object.endsWith(one.name.slice(6)))) ||
              skipped;
          return pictures;
        });
        seen.push({ words, report, changed });
      }
      prefab.releaseAll('walker');
      walker(0, 0);
      advance(1, 5);
      return { cases: seen, back: [reasons(), prefab.stats('walker').created] };
    });
    expect(seen.cases.filter(({ report }) => report !== true)).toEqual([]);
    expectFew(seen.cases.flatMap(({ changed }) => changed));
    expect(seen.back).toEqual([[], 2]);
  },
);

test('a fade that is interrupted stays in its batch, and draws as stock does', async ({ open, page }) => {
  await openCrowd({ open, page });
  const seen = await page.evaluate(async () => {
    let report;
    const changed = await changedPixels((instanced) => {
      const [one] = [walker(-0.6, 1), walker(0.6, 1)];
      const pictures = ['Cheer', 'Idle'].map((clip) => (prefab.playAnimation(one, clip, { fade: 1 }), advance(0.25)));
      const playing = Object.values(prefab.animations(one)).filter(
        (each) => each.isScheduled() && each.weight > 0,
      ).length;
      if (instanced) report = { playing, reasons: reasons() };
      return pictures;
    });
    return { changed, report };
  });
  expect(seen.report).toEqual({ playing: 3, reasons: [] });
  expectFew(seen.changed);
});

test('no limb is culled at the edge of the screen, and characters far outside it are', async ({ open, page }) => {
  await openCrowd({ open, page });
  const seen = await page.evaluate(() => {
    lookFrom([0, 3, 2], [0, 3, 0]);
    prefab.releaseAll();
    const empty = (advance(0), trianglesDrawn());
    const one = walker(0, 0, 'Cheer', 0.19);
    const lowest = new v3d.Vector3(0, -1, 0.5).unproject(app.camera).sub(app.camera.position);
    // The head of the rest pose is well below the screen.
    one.position.y = 3 + (lowest.y * 2) / -lowest.z - 1.95;
    const pixels = advance(0);
    const showing = countPixels(pixels, (r, g, b) => r !== pixels[0] || g !== pixels[1] || b !== pixels[2]);
    one.position.x = 30;
    // A cell's box only grows, so the light sword is still submitted.
    return { showing, outside: (advance(0), trianglesDrawn() - empty) };
  });
  expect(seen.showing).toBeGreaterThan(300);
  expect(seen.outside).toBeLessThan(600);
});

test('level of detail applies to characters', SLOW, async ({ open, page }) => {
  await openCrowd({ open, page }, VERGE3D);
  const seen = await page.evaluate(async () => {
    for (let i = 0; i < 100; i++) walker((i % 10) * 4 - 18, -Math.floor(i / 10) * 9, i % 2 ? 'Walk' : 'Cheer', i / 7);
    const [full, triangles] = [advance(0.1), trianglesDrawn()];
    prefab.configure({ lod: 2 });
    await prefab.idle();
    return { error: meanError(full, advance(0)), share: trianglesDrawn() / triangles, reasons: reasons() };
  });
  expect(seen.reasons).toEqual([]);
  expect(seen.share).toBeLessThan(0.5);
  expect(seen.error).toBeLessThan(1);
});

test(
  'stepped and curved keys are baked; long clips in slices; and clips past the limit fall back',
  SLOW,
  async ({ open, page }) => {
    await openCrowd({ open, page });
    const seen = await page.evaluate(async () => {
      const templates = [0, 1, 2, 3].map(() => walker(0, 0, 'Idle'));
      /** A new archetype, whose arm has one more clip. */
      const define = (name, times, interpolation) => {
        const template = templates.pop();
        prefab.stopAnimation(template);
        tick(0);
        const values = times.flatMap((_, i) => [1 + (i % 2), 1 + (i % 3), 1]);
        const track = new v3d.VectorKeyframeTrack(
          `${boneOf(template, 'Arm.L').name}.scale`,
          times,
          values,
          interpolation,
        );
        app.actions.push(app.mixer.clipAction(new v3d.AnimationClip('Swell', -1, [track]), app.scene));
        prefab.register(name, { template, instanced: true });
        prefab.prewarm(name, 1);
      };
      // A clock that does not depend on the machine.
      let now = 0;
      performance.now = () => (now += 0.01);
      const keys = (count) => Array.from({ length: count }, (_, i) => i / 2);
      const seen = {};
      const cases = [
        ['stepped', keys(5), v3d.InterpolateDiscrete],
        ['curved', keys(5), v3d.InterpolateSmooth],
        ['long', keys(11_000), v3d.InterpolateLinear],
        ['endless', keys(14_000), v3d.InterpolateLinear],
      ];
      for (const each of cases) define(...each);
      for (const [name] of cases) {
        let report;
        const changed = await changedPixels(async (instanced) => {
          const one = prefab.spawn(name, { position: [0, 0, 2] });
          prefab.playAnimation(one, 'Swell', { fade: 0 });
          const [first, before] = [advance(0.7), reasons()];
          await prefab.idle();
          const pictures = [first, advance(0.27), advance(0.05)];
          if (instanced) report = [...before, '>', ...reasons()].join(' ');
          prefab.release(one);
          return pictures;
        });
        seen[name] = { report, changed };
      }
      return seen;
    });
    expect(seen.stepped.report).toMatch(/>$/);
    expect(seen.long.report).toMatch(/being baked.*>$/);
    expect(seen.endless.report).toMatch(/> .*more than 32 MB/);
    expectFew(Object.values(seen).flatMap(({ changed }) => changed));
  },
);

test(
  'characters finish clips, are saved, join in the "auto" mode, and leave nothing behind with their scene',
  SLOW,
  async ({ open, page }) => {
    await openCrowd({ open, page });
    const seen = await page.evaluate(async (url) => {
      const textures = () => app.renderer.info.memory.textures;
      const one = walker(0, 0);
      let finished = 0;
      prefab.playAnimation(one, 'Cheer', { fade: 0.1, loop: false, onFinish: () => finished++ });
      advance(1.2, 6);
      const tracks = prefab.animations(one).Walk.getClip().tracks.length;
      prefab.restore(JSON.stringify(prefab.save()));
      const restored = (advance(0.1), prefab.report().instancing.instanced);

      const before = advance(0.3);
      for (const instancing of ['off', 'auto']) prefab.configure({ instancing });
      // The scene's own props are too few for a batch.
      const rejoined = [
        differing(before, advance(0)),
        reasons().filter((reason) => !reason.includes('too few copies')),
      ];
      const counts = [];
      for (let i = 0; i < 2; i++) {
        app.unload();
        await load(url);
        await setUp();
        walker(0, 0);
        advance(0.1);
        counts.push([textures(), prefab.report().instancing.instanced]);
      }
      return { finished, tracks, restored, rejoined, counts, problems: problems() };
    }, KHRONOS);
    expect(seen).toMatchObject({ finished: 1, tracks: 147, restored: 4, rejoined: [0, []], problems: [] });
    expect(seen.counts[1]).toEqual(seen.counts[0]);
  },
);

test('a whole appended file is a character too', async ({ open, page }) => {
  await openCrowd({ open, page });
  const seen = await page.evaluate(async (url) => {
    prefab.configure({ autoScan: false });
    const template = await append(url);
    template.remove(...template.children.filter(({ name }) => name !== 'Walker'));
    prefab.register('guest', { template, instanced: true });
    prefab.spawn('guest');
    await prefab.idle();
    return [(advance(0.1), reasons()), prefab.report().instancing.instanced];
  }, KHRONOS);
  expect(seen).toEqual([[], 4]);
});

test('clip keys name ranges of frames, and a wrong one is reported with its cure', async ({ open, page }) => {
  await open(VERGE3D);
  const seen = await page.evaluate(() => {
    const one = prefab.spawn('walker');
    const playing = () =>
      Object.entries(prefab.animations(one)).flatMap(([name, action]) =>
        action.isRunning() ? [name, round(action.time * 24)] : [],
      );
    const first = (tick(0.5), playing());
    prefab.playAnimation(one, 'Walk', { fade: 0 });
    tick(1.25);
    const template = Object.assign(new v3d.Group(), { name: 'Door' });
    template.userData = { clip__Open: [0, 12], 'clip.Shut': '20 - 10', 'clip.Late': '90..99', 'clip.Swing': '1-2' };
    app.scene.add(template);
    const track = new v3d.VectorKeyframeTrack('Door.scale', [0, 1], [1, 1, 1, 2, 2, 2]);
    app.actions.push(app.mixer.clipAction(new v3d.AnimationClip('Swing', 1, [track]), app.scene));
    prefab.define('door', template);
    return [
      first,
      playing(),
      Object.keys(prefab.animations(prefab.spawn('door'))),
      problems().map(({ message }) => message),
    ];
  });
  expect(seen).toEqual([
    ['Idle', 12],
    ['Walk', 56],
    ['Swing', 'Open'],
    [/clip.Shut must be/, /clip.Late begins after the last keyframe, 24/, /clip.Swing has the name/].map((each) =>
      expect.stringMatching(each),
    ),
  ]);
});
