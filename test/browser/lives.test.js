/** A spawn cannot be told from a new object, and nothing of a life outlasts its release. */
import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { addKeyframes, workshop } from '../support/scenes.js';

const serve = (server, edit) => server.serve('/fixtures/workshop.gltf', workshop(edit));

for (const engine of ENGINES) {
  test(
    `every class of Verge3D ${engine} copies right, and equals a new one after any change`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page, server }) => {
      await open(serve(server), { engine });
      const seen = await page.evaluate(async () => {
        const { describe, differences, oneOfEach, scramble } = await import('/support/reflect.js');
        const mirror = prefab.spawn('mirror');
        const loaded = [...mirror.children, prefab.spawn('cutaway').getObjectByName('Knife')];
        const all = oneOfEach(
          v3d,
          app,
          loaded.map((each) => each.removeFromParent()),
        );
        const faults = [];
        const retired = [];
        for (const [name, object] of Object.entries(all)) {
          const template = new v3d.Group().add(object);
          const authored = describe(object);
          prefab.define(name, template);
          for (const [instanced, replace] of [
            [false, false],
            [false, true],
            [true, false],
            [true, true],
          ]) {
            const archetype = `${name} ${instanced} ${replace}`;
            prefab.register(archetype, { template, instanced });
            const used = prefab.spawn(archetype);
            const fresh = prefab.spawn(archetype);
            faults.push(...differences(describe(fresh.children[0]), authored, `a copy of ${name}`));
            prefab.report();
            const expected = describe(fresh);
            for (const part of [used.children[0], used]) scramble(part, replace);
            prefab.release(used);
            const recycled = prefab.spawn(archetype);
            if (recycled !== used && !replace) retired.push(archetype);
            prefab.report();
            faults.push(...differences(describe(recycled), expected, `a recycled ${archetype}`));
            faults.push(...differences(describe(fresh), expected, `the sibling of ${archetype}`));
            prefab.releaseAll(archetype);
          }
        }
        return { faults: [...new Set(faults)], retired, classes: Object.keys(all).length, problems: problems() };
      });
      expect(seen).toMatchObject({ faults: [], retired: [], problems: [] });
      expect(seen.classes).toBeGreaterThan(40);
    },
  );
}

test('what cannot be undone retires the object, and never changes the value that it was given', async ({
  open,
  page,
}) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    prefab.register('pickup.coin', { instanced: true });
    const recycles = (change) => {
      const coin = prefab.spawn('pickup.coin');
      change(coin);
      prefab.release(coin);
      const next = prefab.spawn('pickup.coin');
      return [next === coin, next.layers.mask === find('Ground').layers.mask, 'mine' in next];
    };
    const layers = Object.assign(new v3d.Layers(), { mask: 64 });
    return [
      recycles((coin) => (coin.mine = 1)),
      recycles((coin) => (coin.layers = layers)),
      recycles((coin) => Object.defineProperty(coin, 'mine', { value: 1, enumerable: true })),
      layers.mask,
    ];
  });
  expect(seen).toEqual([[true, true, false], [false, true, false], [false, true, false], 64]);
});

test('a cleanup runs once after the listeners, for a part too, and a failing one stops nothing', async ({
  open,
  page,
}) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    const log = [];
    const grunt = prefab.spawn('enemy.grunt');
    const gun = app.scene.attach(grunt.getObjectByName('Gun')).children.at(-1);
    prefab.on('release', () => log.push('listener'));
    prefab.addCleanup(gun, () => log.push('part'));
    prefab.addCleanup(grunt, () => log.push('cancelled'))();
    prefab.addCleanup(grunt, () => null.x);
    prefab.release(grunt);
    prefab.release(prefab.spawn('enemy.grunt'));
    const others = [grunt, find('Ground')].map((object) => typeof prefab.addCleanup(object, () => log.push('never')));
    return { log, others, codes: problems().map(({ code }) => code) };
  });
  expect(seen).toEqual({
    log: ['listener', 'part', 'listener'],
    others: ['undefined', 'undefined'],
    codes: ['callback-error'],
  });
});

test('a copy plays whatever the exporters can animate', async ({ open, page, server }) => {
  await open(
    serve(server, ({ json, add }) => {
      add({ name: 'Bulb.001', extensions: json.nodes.find(({ name }) => name === 'Bulb').extensions }, 'Lamp');
      addKeyframes(json, 'Bulb.001', 'intensity', [0, 8]);
    }),
  );
  const seen = await page.evaluate(() => {
    prefab.release(prefab.spawn('lamp'));
    const lamp = prefab.spawn('lamp');
    tick(0.5);
    return [
      Object.keys(prefab.animations(lamp)),
      round(lamp.getObjectByName('Bulb').power),
      lamp.getObjectByName('Bulb.001').intensity,
    ];
  });
  expect(seen).toEqual([['Bulb', 'Bulb.001'], 500, 4]);
});

test(
  'a spot light aims as authored under any parent, lights only while live, and frees its shadow map',
  SLOW,
  async ({ open, page, server }) => {
    await open(serve(server));
    const seen = await page.evaluate(() => {
      const dark = picture();
      const options = { position: [-6, 5, 6] };
      const torch = prefab.spawn('torch', options);
      const lit = picture();
      const textures = app.renderer.info.memory.textures;
      torch.castShadow = true;
      picture();
      const withShadow = app.renderer.info.memory.textures - textures;
      prefab.release(torch);
      const released = [differing(dark, picture()), app.renderer.info.memory.textures - textures];
      const arm = new v3d.Group();
      arm.position.set(-6, 0, 6);
      app.scene.add(arm);
      prefab.spawn('torch', { position: [0, 5, 0], parent: arm });
      return {
        lights: differing(dark, lit) > 500,
        withShadow: withShadow > 0,
        released,
        underParent: differing(lit, picture()),
      };
    });
    expect(seen).toEqual({ lights: true, withShadow: true, released: [0, 0], underParent: 0 });
  },
);

for (const engine of ENGINES.filter((each) => !/^4\.[59]\./.test(each))) {
  test(
    `each copy's clipping plane cuts that copy, and probes draw, on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page, server }) => {
      await open(serve(server), { engine });
      const seen = await page.evaluate(() => {
        const empty = picture();
        const magenta = () => countPixels(picture(), (r, g, b) => r > g + 60 && b > g + 60);
        const spawn = (x, y) => prefab.spawn('cutaway', { position: [x, y, 9], scale: 2 });
        const first = spawn(-5, 2);
        const [one, alone] = [magenta(), picture()];
        const second = spawn(5, 4);
        const two = magenta();
        const planes = [first, second].map(({ material }) =>
          material.clippingPlanes.map(({ constant }) => round(constant)),
        );
        prefab.release(first);
        prefab.release(second);
        const gone = differing(empty, picture());
        spawn(-5, 2);
        const recycled = differing(alone, picture());

        const mirror = prefab.spawn('mirror', { position: [0, 1, 5] });
        app.render();
        const probes = [
          mirror.getObjectByName('Ball').renderTarget !== null,
          mirror.getObjectByName('Pane').renderTarget.width,
        ];
        prefab.release(mirror);
        return {
          capped: one > 100 && two > one * 1.5,
          planes,
          gone,
          recycled,
          probes,
          after: differing(alone, picture()),
        };
      });
      expect(seen).toEqual({ capped: true, planes: [[2], [4]], gone: 0, recycled: 0, probes: [true, 480], after: 0 });
      await page.evaluate(() => (prefab.spawn('cutaway', { position: [5, 4, 9], scale: 2 }), app.render()));
      await page.screenshot({ path: test.info().outputPath('cutaway.png') });
    },
  );
}

test('annotations and sounds, inside a template or attached, are present only while live', async ({ open, page }) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    const listener = new v3d.AudioListener();
    const sound = () =>
      new v3d.PositionalAudio(listener).setBuffer(listener.context.createBuffer(1, 8000, 8000)).setLoop(true);
    const shown = () => (
      app.render(),
      [...document.querySelectorAll('.v3d-annotation')].map((each) => each.firstChild.data).sort()
    );
    const hum = Object.assign(sound().play(), { name: 'Hum' });
    app.scene.add(
      Object.assign(new v3d.Group(), { name: 'Kiosk' }).add(new v3d.Annotation(app.container, 'i', 'Help'), hum),
    );
    prefab.define('kiosk', find('Kiosk'));
    prefab.prewarm('kiosk', 3);
    const log = [[shown(), hum.isPlaying]];
    const [label, beep] = [new v3d.Annotation(app.container, '!', ''), sound()];
    for (let life = 0; life < 2; life++) {
      const kiosk = prefab.spawn('kiosk').add(label, beep.play());
      const own = kiosk.getObjectByName('Hum');
      log.push([shown(), own.isPlaying, beep.isPlaying]);
      prefab.release(kiosk);
      log.push([shown(), own.isPlaying, beep.isPlaying]);
    }
    return log;
  });
  const life = [
    [['!', 'i'], true, true],
    [[], false, false],
  ];
  expect(seen).toEqual([[[], false], ...life, ...life]);
});

test('an LOD copies as the engine clones it, and says what that leaves out', async ({ open, page }) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    const mesh = (name) => Object.assign(new v3d.Mesh(new v3d.BoxGeometry()), { name });
    prefab.define('rock', new v3d.LOD().addLevel(mesh('Far'), 100).addLevel(mesh('Near'), 0).add(mesh('Label')));
    const rocks = [0, -300].map((z) => prefab.spawn('rock', { position: [0, 0, z] }));
    app.render();
    return [
      rocks.map(({ children }) => children.map(({ name, visible }) => `${name.split('#')[0]} ${visible}`)),
      problems().map(({ message }) => message),
    ];
  });
  expect(seen).toEqual([
    [
      ['Near true', 'Far false'],
      ['Near false', 'Far true'],
    ],
    [expect.stringMatching(/"Label" is not a level/)],
  ]);
});

test('constraints, lights, orbit controls and animations do not follow an object into its next life', async ({
  open,
  page,
}) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    const grunt = prefab.spawn('enemy.grunt', { position: [3, 1, 2] });
    const [statue, spot] = [find('LoneStatue'), new v3d.SpotLight()];
    statue.constraints.push(new v3d.CopyLocationConstraint(grunt));
    spot.target = grunt;
    app.camera.controlSettings = Object.assign(new v3d.ControlSettings(), { orbitTarget: grunt });
    app.enableControls();
    const clip = new v3d.AnimationClip('Grow', 1, [new v3d.VectorKeyframeTrack('.scale', [0, 1], [1, 1, 1, 3, 3, 3])]);
    app.actions.push(app.mixer.clipAction(clip, grunt).play());
    tick(0.5);
    const first = [grunt.scale.x, (app.render(), placeOf(statue))];
    prefab.release(grunt);
    const next = prefab.spawn('enemy.grunt', { position: [-5, 0, 0] });
    tick(0.25);
    app.render();
    return {
      first,
      same: next === grunt,
      scale: next.scale.x,
      clips: app.actions.filter((action) => action.getClip() === clip).length,
      places: [statue, spot.target, app.controls.targetObj].map(placeOf),
    };
  });
  const place = [3, 1, 2];
  expect(seen).toEqual({ first: [2, place], same: true, scale: 1, clips: 0, places: [place, place, place] });
});

test(
  'the view stays where it was when its camera was inside, or attached to, a released entity',
  SLOW,
  async ({ open, page, server }) => {
    await open(serve(server));
    const seen = await page.evaluate(() => {
      const main = app.camera;
      const view = () => (
        app.render(),
        [app.camera.matrixWorld.elements.map(round), app.camera.fov, app.camera.findRoot() === app.scene]
      );
      const rides = {
        inside: (lamp) => app.setCamera(Object.assign(lamp.getObjectByName('Eye'), { fov: 70 })),
        attached: (lamp) => app.setCamera((lamp.attach(main), main)),
        onRig: (lamp) => lamp.add(new v3d.Group().add(main)),
        onRider: (lamp) => prefab.spawn('pickup.coin', { parent: lamp, position: [0, 1, 0] }).add(main),
      };
      const kept = [];
      for (const [name, ride] of Object.entries(rides)) {
        for (const end of [prefab.release, (lamp) => (lamp.removeFromParent(), tick())]) {
          const lamp = prefab.spawn('lamp', { position: [2, 1, 3] });
          ride(lamp.rotateY(0.3));
          const before = view();
          end(lamp);
          tick();
          const next = prefab.spawn('lamp', { position: [-7, 0, 0] });
          if (JSON.stringify(view()) === JSON.stringify(before)) kept.push(name);
          prefab.release(next);
        }
      }
      return kept;
    });
    expect(seen).toEqual(['inside', 'attached', 'onRig', 'onRider'].flatMap((name) => [name, name]));
  },
);

test('a clone of a template is an ordinary object, and a clone of an entity never gets the name of a spawn', async ({
  open,
  page,
}) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    const before = picture();
    const clone = find('Grunt').clone();
    clone.position.set(-8, 1, 9);
    app.scene.add(Object.assign(clone, { name: 'Grunt2' }));
    prefab.scan();
    // As the stock "undo state" does.
    find('Coin').copy(find('Coin').clone(), false);
    const drawn = differing(before, picture()) > 100;
    clone.removeFromParent();
    const coin = prefab.obtain('pickup.coin');
    const taken = coin.name.replace(/\d+$/, (serial) => Number(serial) + 1);
    app.scene.add(Object.assign(new v3d.Group(), { name: taken }));
    const standsFor = [find('Grunt'), find('Spawn.Boss'), clone, coin].map((each) => prefab.standsFor(each) ?? null);
    return {
      drawn,
      hidden: differing(before, picture()),
      unique: prefab.obtain('pickup.coin').name !== taken,
      standsFor,
      problems: problems(),
    };
  });
  expect(seen).toEqual({
    drawn: true,
    hidden: 0,
    unique: true,
    standsFor: ['enemy.grunt', 'enemy.boss', null, null],
    problems: [],
  });
});

test('instancing a template holds for its archetype, and instancing an entity only for that life', async ({
  open,
  page,
}) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    const instanced = () => prefab.report().instancing.instanced;
    const base = instanced();
    const coins = [1, 2].map((x) => prefab.spawn('pickup.coin', { position: [x, 1, 9] }));
    prefab.instance(coins);
    const counts = [instanced() - base];
    for (const coin of coins) prefab.release(coin);
    for (const x of [1, 2]) prefab.spawn('pickup.coin', { position: [x, 1, 9] });
    counts.push(instanced() - base);
    prefab.instance(find('Coin'));
    prefab.spawn('pickup.coin');
    return [...counts, instanced() - base, againstStock()];
  });
  expect(seen).toEqual([2, 0, 8, 0]);
});
