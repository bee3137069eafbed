import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { NODE_CASES, nodeScene } from '../support/node-materials.js';
import { edited, newScene, OUTLINE, toGlb, wormScene } from '../support/scenes.js';

const SAME = 50;

for (const [scene, instanced] of [
  ['yard', 92],
  ['street', 50],
  ['materials', 42],
]) {
  test(`the ${scene} scene draws the same with instancing, in fewer calls`, async ({ page, open }) => {
    await open(`/fixtures/${scene}.quick.gltf`);
    const seen = await page.evaluate(() => {
      const calls = drawCalls();
      const report = prefab.report().instancing;
      const changed = againstStock();
      prefab.configure({ instancing: 'off' });
      return { ...report, changed, saved: drawCalls() - calls };
    });
    expect(seen.instanced).toBe(instanced);
    expect(seen.changed).toBeLessThanOrEqual(SAME);
    expect(seen.saved).toBeGreaterThanOrEqual(seen.drawCallsSaved);
    if (scene !== 'materials') return;
    const reasons = Object.fromEntries(seen.skipped.map(({ object, reason }) => [object.split('.')[0], reason]));
    expect(reasons).toEqual({
      blend: expect.stringContaining('Use alpha clip'),
      sheared: expect.stringContaining('Apply the scale'),
    });
  });
}

test(
  'every node shader that reads a per-object uniform gets the right value for each instance',
  SLOW,
  async ({ page, open, server }) => {
    await open(server.serve('/fixtures/nodes.gltf', nodeScene(NODE_CASES)));
    const seen = await page.evaluate((names) => {
      const reads =
        /\b(modelMatrix|invModelMatrix|modelViewMatrix|normalMatrix|nodeTexCoordObjectMatrices|objectColor|objectIndex|objectRandom)\b/;
      const shaders = Object.keys(v3d.ShaderChunk).filter(
        (name) => name.startsWith('node_') && reads.test(v3d.ShaderChunk[name]),
      );
      lookFrom([0, 6, 11], [0, 0.5, 0]);
      const rows = names.map((name) => {
        for (const object of app.scene.children) if (object.isMesh) object.visible = object.name.startsWith(`${name} `);
        return { name, instanced: prefab.report().instancing.instanced, changed: againstStock() };
      });
      return {
        untested: shaders.filter((shader) => !names.some((name) => shader === `node_${name.split(' ')[0]}_frag`)),
        rows,
      };
    }, Object.keys(NODE_CASES));
    expect(seen.untested).toEqual([]);
    expect(seen.rows.filter(({ instanced, changed }) => instanced !== 5 || changed > SAME)).toEqual([]);
  },
);

test('a material draws right on an ordinary mesh and in a batch at once, and an unknown shader falls back', async ({
  page,
  open,
  server,
}) => {
  const island = [{ ...NODE_CASES.new_geometry_bl[0], output: 8 }];
  await open(
    server.serve(
      '/fixtures/nodes.gltf',
      nodeScene({ island, known: NODE_CASES['object_info_bl colour'], future: NODE_CASES.transform_my }),
    ),
    { install: false },
  );
  await page.evaluate(() => {
    // As if a later engine had one more per-object uniform.
    app.scene.traverse(
      ({ material }) =>
        material?.name === 'future' && (material.nodeChunks.node_pars_fragment += '\nuniform vec3 objectVelocity;'),
    );
    app.scene.traverse(
      (object) => object.isMesh && (object.position.z = { island: -2, known: 0, future: 2 }[object.material.name]),
    );
    delete app.scene.getObjectByName('known 0').userData.customProps;
  });
  await page.addScriptTag({ url: '/dist/verge3d-prefab.js' });
  const seen = await page.evaluate(() => {
    window.prefab = v3d.prefab;
    lookFrom([0, 9, 12]);
    const { instanced, skipped } = prefab.report().instancing;
    return {
      instanced,
      reasons: Object.fromEntries(skipped.map(({ object, reason }) => [object.split(' ')[0], reason])),
      changed: againstStock(),
    };
  });
  expect(seen).toMatchObject({
    instanced: 4,
    reasons: {
      island: expect.stringContaining('Random Per Island'),
      future: expect.stringContaining('not known in this version'),
    },
  });
  expect(seen.changed).toBeLessThanOrEqual(SAME);
});

test('post-processing draws the same, with instanced objects that a pass draws apart', SLOW, async ({ page, open }) => {
  await open('/fixtures/street.quick.gltf');
  const seen = await page.evaluate((outline) => {
    const effects = {
      outline,
      gtao: { distance: 1, factor: 1, precision: 0.25, bentNormals: false },
      dof: { focus: 20, aperture: 1, maxblur: 0.005, depthLeakThreshold: 0.2 },
      ssr: {
        useRefract: false,
        objects: [find('Crate.02'), find('Ground')],
        steps: 10,
        stride: 10,
        binarySearchSteps: 2,
        renderTargetScale: 0.5,
        jitter: 0,
        maxDistance: 50,
        renderAfter: [],
      },
    };
    let before = picture();
    return Object.entries(effects).map(([type, options]) => {
      app.enablePostprocessing([{ type, ...options }]);
      if (type === 'outline') app.postprocessing.outlinePass.selectedObjects.push(find('Crate.05'));
      picture();
      const effect = differing(before, (before = picture()), 2);
      return { type, shows: effect > 20, instanced: prefab.report().instancing.instanced, same: againstStock() <= 50 };
    });
  }, OUTLINE);
  // These matte materials reflect nothing, but the pass still draws its objects apart.
  expect(seen).toEqual(
    [
      ['outline', 49],
      ['gtao', 49],
      ['dof', 49],
      ['ssr', 48],
    ].map(([type, instanced]) => ({ type, shows: type !== 'ssr', instanced, same: true })),
  );
});

test('meshes that differ in shadows, layers, order or clipping do not share a batch', SLOW, async ({ page, open }) => {
  await open('/fixtures/street.quick.gltf');
  const seen = await page.evaluate(() => {
    app.renderer.localClippingEnabled = true;
    const plane = new v3d.Plane(new v3d.Vector3(0, -1, 0), 0.5);
    let clipped;
    const edits = [
      (mesh) => (mesh.castShadow = false),
      (mesh) => (mesh.receiveShadow = false),
      (mesh) => mesh.layers.set(2),
      (mesh) => (mesh.renderOrder = 3),
      (mesh) => (mesh.material = clipped ??= Object.assign(mesh.material.clone(), { clippingPlanes: [plane] })),
    ];
    const start = prefab.report().instancing.batches;
    return edits.map((edit, i) => {
      for (const n of [0, 1]) edit(find(`${i < 3 ? 'Crate' : 'Bollard'}.0${2 * (i % 3) + n}`));
      return [prefab.report().instancing.batches - start, againstStock() <= 50];
    });
  });
  expect(seen).toEqual([1, 2, 3, 4, 5].map((more) => [more, true]));
});

test('reflection probes light instanced meshes as they do others', SLOW, async ({ page, open, server }) => {
  const scene = edited('street', ({ json, node, add }) => {
    const common = {
      clipStart: 0.1,
      visibilityGroup: null,
      visibilityGroupInv: false,
      influenceGroup: null,
      influenceGroupInv: false,
    };
    const cube = {
      ...common,
      type: 'CUBEMAP',
      influenceType: 'ELIPSOID',
      influenceDistance: 4,
      parallaxType: 'ELIPSOID',
      parallaxDistance: 4,
      intensity: 8,
      clipEnd: 50,
    };
    json.extensions.S8S_v3d_light_probes = {
      lightProbes: [cube, { ...common, type: 'PLANAR', influenceDistance: 1, falloff: 0.5, planeSize: [1, 1] }],
    };
    ['Crate.02', 'Bollard.08'].forEach((name, lightProbe) => {
      const [x, y, z] = node(name).translation;
      add({
        name: `Probe${lightProbe}`,
        translation: [x, y + (lightProbe ? 0 : 1.5), z],
        extensions: { S8S_v3d_light_probes: { lightProbe } },
      });
    });
  });
  await open(server.serve('/fixtures/probes.gltf', scene));
  const seen = await page.evaluate(() => {
    const { batches, skipped } = prefab.report().instancing;
    const before = picture();
    const changed = [againstStock()];
    picture();
    find('Probe0').position.x += 6;
    const effect = differing(before, picture());
    return { batches, skipped, effect, changed: Math.max(...changed, againstStock()) };
  });
  expect(seen.batches).toBeGreaterThan(5);
  expect(seen.skipped.map(({ reason }) => reason).join()).not.toContain('reflection');
  expect(seen.effect).toBeGreaterThan(200);
  expect(seen.changed).toBeLessThanOrEqual(SAME);
});

test("'auto' finds repeated meshes without any tag", async ({ page, open, server }) => {
  const untagged = edited('street', ({ json }) =>
    [...json.nodes, ...json.meshes].forEach((each) => delete each.extras?.customProps?.instKey),
  );
  await open(server.serve('/fixtures/untagged.gltf', untagged));
  const seen = await page.evaluate(() => {
    const tagged = prefab.report().instancing.instanced;
    prefab.configure({ instancing: 'auto' });
    return { tagged, auto: prefab.report().instancing, same: againstStock('auto') <= 50 };
  });
  // The three bins join the fifty.
  expect(seen).toMatchObject({ tagged: 0, auto: { instanced: 54, skipped: [] }, same: true });
});

for (const engine of ENGINES.filter((each) => !/^4\.[59]\./.test(each))) {
  test(
    `a load compiles the shaders of tagged copies, without asking each copy, on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ page, open, server }) => {
      const { document, primitive, mesh, node } = newScene();
      const [plain, cutOut] = [primitive(), primitive()];
      cutOut.getMaterial().setAlphaMode('MASK');
      for (const box of [mesh('Plain', plain), mesh('CutOut', cutOut)])
        for (let i = 0; i < 100; i++)
          node(`${box.getName()}.${i}`, { instKey: 'box' }).setMesh(box).setTranslation([i, 0, 0]);
      const url = server.serve('/copies.glb', await toGlb(document));
      const loadWith = async (instancing) => {
        await open(undefined, { engine });
        return page.evaluate(
          async ([url, instancing]) => {
            prefab.configure({ instancing });
            let asked = 0;
            v3d.Material.prototype.customProgramCacheKey = () => (asked++, '');
            await load(url);
            return { asked, programs: app.renderer.info.programs.length };
          },
          [url, instancing],
        );
      };
      const [stock, ours] = [await loadWith('off'), await loadWith('tagged')];
      expect(stock.asked - ours.asked).toBe(198);
      expect(ours.programs).toBe(stock.programs);
      expect(ours.programs).toBeGreaterThanOrEqual(2);
    },
  );
}

test('morphed skins and normal-mapped glTF materials draw the same', async ({ page, open, server }) => {
  await open(server.serve('/worm.glb', await toGlb(wormScene())));
  const seen = await page.evaluate(() => {
    light();
    lookFrom([0, 2, 12], [0, 1, 0]);
    prefab.register('worm', { instanced: true });
    const normalMap = Object.assign(new v3d.DataTexture(new Uint8Array([255, 128, 160, 255]), 1, 1), {
      needsUpdate: true,
    });
    const geometry = new v3d.BoxGeometry();
    geometry.computeTangents();
    [v3d.TangentSpaceNormalMap, v3d.ObjectSpaceNormalMap].forEach((normalMapType, row) => {
      const material = new v3d.MeshStandardMaterial({ normalMap, normalMapType });
      for (let i = 0; i < 4; i++) {
        const mesh = new v3d.Mesh(geometry, material);
        mesh.position.set(i * 2 - 3, 3.5 - row * 5, 0);
        mesh.rotation.set(i, i * 2, 0.5);
        app.scene.add(mesh);
        prefab.instance(mesh);
      }
    });
    return { ...prefab.report().instancing, same: againstStock() <= 50 };
  });
  expect(seen).toMatchObject({
    instanced: 10,
    same: true,
    skipped: [],
  });
});

test(
  'a large field is culled in cells: nothing pops, casters off screen keep their shadows, and only changes are uploaded',
  SLOW,
  async ({ page, open }) => {
    await open('/fixtures/yard.quick.gltf');
    const seen = await page.evaluate(() => {
      const rock = find('[inst=rock] Rock.000');
      const geometry = new v3d.BoxGeometry(0.4, 3, 0.4);
      const posts = Array.from({ length: 4096 }, (_, i) => {
        const post = Object.assign(new v3d.Mesh(geometry, rock.material), { castShadow: true });
        post.position.set((i % 64) * 2 - 64, 1.5, Math.floor(i / 64) * 2 - 64);
        app.scene.add(post);
        return post;
      });
      prefab.instance(posts);
      const gl = app.renderer.getContext();
      const count = (method, amount, run) => {
        let total = 0;
        gl[method] = (...args) => ((total += amount(args)), WebGL2RenderingContext.prototype[method].apply(gl, args));
        run();
        delete gl[method];
        return total;
      };

      const changed = [
        [0, 14, 0.1],
        [9, 6, 7],
        [-30, 5, 20],
      ].map((from) => (lookFrom(from, [from[0] / 2, 0, 0]), againstStock()));
      lookFrom([0, 14, 0.1]);
      app.render();
      posts[0].position.set(1, 1.5, 1);
      posts[4095].position.set(-1, 1.5, 1);
      changed.push(againstStock());

      app.renderer.shadowMap.enabled = false;
      lookFrom([40, 14, 40.1], [40, 0, 40]);
      const submitted = count(
        'drawElementsInstanced',
        (args) => args[4],
        () => app.render(),
      );
      const floats = (args) => args[4] ?? args[2].length;
      const atRest = count('bufferSubData', floats, () => app.render());
      posts[52 * 64 + 52].position.y += 0.1;
      return { changed, submitted, uploads: [atRest, count('bufferSubData', floats, () => app.render())] };
    });
    expect(Math.max(...seen.changed)).toBeLessThanOrEqual(SAME);
    expect(seen.submitted).toBeGreaterThan(0);
    expect(seen.submitted).toBeLessThan(4096 / 4);
    expect(seen.uploads).toEqual([0, 16]);
  },
);

test('a swarm that moves while all in view is drawn, culled and hit where it ends up', SLOW, async ({ page, open }) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    const material = new v3d.MeshNormalMaterial();
    const geometry = new v3d.SphereGeometry(0.3, 5, 3);
    const flocks = [new v3d.Group(), new v3d.Group()];
    flocks[1].scale.x = -1;
    // Neighbours in memory belong to different batches and parents.
    const birds = Array.from({ length: 3200 }, (_, i) => {
      const bird = new v3d.Mesh(geometry, material);
      bird.position.set((i % 80) / 2 - 20, 4, Math.floor(i / 80) - 20);
      flocks[i % 2].add(bird);
      return bird;
    });
    app.scene.add(...flocks);
    app.renderer.shadowMap.enabled = false;
    prefab.instance(flocks);
    const gl = app.renderer.getContext();
    const total = (method, amount) => {
      let sum = 0;
      gl[method] = (...args) => ((sum += amount(args)), WebGL2RenderingContext.prototype[method].apply(gl, args));
      app.render();
      delete gl[method];
      return sum;
    };

    lookFrom([0, 400, 31], [0, 0, 30]);
    for (let frame = 0; frame < 12; frame++) {
      app.render();
      for (const bird of birds) bird.position.z += 5;
    }
    app.render();
    birds[2007].position.y += 0.2;
    const uploaded = total('bufferSubData', (args) => (args[4] ?? args[2].length) / 16);
    lookFrom([8, 12, 71], [8, 4, 70]);
    const submitted = total('drawElementsInstanced', (args) => args[4]);
    const hit = prefab.pick(screenOf(birds[30 * 80 + 56]))?.object.position;
    return { uploaded, submitted, row: hit?.z, changed: againstStock() };
  });
  expect(seen.uploaded).toBe(16);
  expect(seen.submitted).toBeGreaterThan(0);
  expect(seen.submitted).toBeLessThan(3200 / 2);
  expect(seen.row).toBe(70);
  expect(seen.changed).toBeLessThanOrEqual(SAME);
});

test('a large field draws the same after many frames of edits, whole and in cells', SLOW, async ({ page, open }) => {
  await open('/fixtures/yard.quick.gltf');
  const changed = await page.evaluate(() => {
    const { material } = find('[inst=rock] Rock.000');
    const geometry = new v3d.PlaneGeometry(0.9, 0.5).rotateX(-1.2);
    const field = new v3d.Group();
    const add = (i) => {
      const tile = new v3d.Mesh(geometry, material);
      tile.position.set((i % 40) - 20, 4, Math.floor(i / 40) - 20);
      field.add(tile);
      return tile;
    };
    const tiles = Array.from({ length: 1600 }, (_, i) => add(i));
    app.scene.add(field);
    app.renderer.shadowMap.enabled = false;
    prefab.instance(field);

    let seed = 1;
    const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
    const edits = [
      (tile) => (tile.position.x = random(40) - 19.5),
      (tile) => (tile.rotation.y += 0.7),
      (tile) => (tile.scale.x *= -1.1),
      (tile) => (tile.visible = !tile.visible),
      (tile) => tile.removeFromParent(),
      () => tiles.push(add(random(90) + 0.5)),
    ];
    const views = [
      [0, 70, 1],
      [6, 14, 6],
    ];
    // From a few movers to all; the last frames alternate between the views, so that each has uploads to catch up on.
    return [60, 5, 1].flatMap((step) =>
      views.map((_, last) => {
        for (let frame = 0; frame < 8; frame++) {
          for (let i = 0; i < tiles.length; i += step)
            frame === 5 ? tiles[i].rotateY(0.5) : (tiles[i].position.z += 0.11);
          for (let i = 0; i < 30; i++) edits[random(edits.length)](tiles[random(tiles.length)]);
          if (frame === 4) field.rotation.y += 0.2;
          lookFrom(views[(frame + last) % 2]);
          app.render();
        }
        return againstStock();
      }),
    );
  });
  expect(changed.filter((count) => count > 50)).toEqual([]);
});
