/** Level of detail, and culling by cost. */
import * as three from 'three';
import { EXTMeshGPUInstancing } from '@gltf-transform/extensions';
import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { boulder } from '../support/models.js';
import { NODE_CASES, nodeScene } from '../support/node-materials.js';
import { newScene, OUTLINE, toGlb, workshop } from '../support/scenes.js';

/** `plant(geometry, places, keys)` adds meshes with those custom properties. */
async function openWith({ open, page }, scene = '/fixtures/swatch.png.glb', options) {
  await open(scene, options);
  await page.evaluate(async (isBare) => {
    window.models = await import('/support/models.js');
    if (isBare) {
      app.scene.traverse((object) => object.isMesh && (object.visible = false));
      light();
    }
    const plain = new v3d.MeshStandardMaterial({ color: 0x88aa66, side: v3d.DoubleSide });
    window.plant = (geometry, places, keys = { lod: true }, material = plain) =>
      places.map((place, i) => {
        const mesh = Object.assign(new v3d.Mesh(geometry, material), { name: `Plant${i}`, userData: { ...keys } });
        mesh.position.fromArray(place);
        app.scene.add(mesh);
        return mesh;
      });
  }, scene.includes('swatch'));
}

for (const engine of ENGINES) {
  test(
    `far copies take fewer triangles and look the same, and stay whole objects, on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page }) => {
      await openWith({ open, page }, undefined, { engine });
      const seen = await page.evaluate(async () => {
        const geometry = models.boulder(v3d, 60);
        const rocks = plant(
          geometry,
          Array.from({ length: 40 }, (_, i) => [(i % 4) * 3 - 4.5, 0, -5 * (i >> 2)]),
        );
        rocks[5].scale.x = -1;
        lookFrom([0, 5, 10], [0, 0, -8]);
        const [full, before] = [picture(), trianglesDrawn()];
        await prefab.idle();
        const [reduced, after] = [picture(), trianglesDrawn()];
        const { trianglesSaved, unsimplified } = prefab.report().instancing;
        const hit = prefab.pick(screenOf(rocks[30]));
        const exact = new v3d.Raycaster(app.camera.position, hit.point.clone().sub(app.camera.position).normalize());
        const ray = exact.intersectObject(new v3d.Mesh(geometry).copy(hit.object))[0].point.distanceTo(hit.point);

        const camera = new v3d.OrthographicCamera(-32, 32, 20, -20, 0.1, 500)
          .translateY(50)
          .rotateX(-Math.PI / 2)
          .translateY(20);
        app.setCamera(camera);
        const byZoom = [1, 8, 1e-3].map((zoom) => {
          Object.assign(camera, { zoom }).updateProjectionMatrix();
          trianglesDrawn();
          return (
            prefab.report().instancing.trianglesSaved / (prefab.report().instancing.trianglesSaved + trianglesDrawn())
          );
        });
        return {
          before,
          after,
          trianglesSaved,
          unsimplified,
          error: meanError(full, reduced),
          ray,
          byZoom,
          same: hit.object.geometry === geometry,
        };
      });
      expect(seen).toMatchObject({
        before: 40 * 6372,
        trianglesSaved: seen.before - seen.after,
        unsimplified: [],
        same: true,
      });
      expect(seen.after).toBeLessThan(seen.before / 4);
      expect(seen.error).toBeLessThan(1);
      expect(seen.ray).toBeLessThan(1e-4);
      // What is far smaller than a pixel is left out.
      expect(seen.byZoom[2]).toBe(1);
      expect(seen.byZoom[1]).toBeLessThan(seen.byZoom[0]);
    },
  );
}

test('a camera that trembles at a threshold changes no level, and a move is drawn in the same frame', async ({
  open,
  page,
}) => {
  await openWith({ open, page });
  const seen = await page.evaluate(async () => {
    const [rock] = plant(models.boulder(v3d, 40), [[0, 0, 0]]);
    await prefab.idle();
    const at = (z) => (lookFrom([0, 0, z]), trianglesDrawn());
    let z = 10;
    for (const first = at(z); at(z) === first;) z *= 1.02;
    const trembling = new Set([0.97, 1.01, 0.96, 1].map((factor) => at(z * factor)));
    const far = at(z);
    rock.position.z = z - 3;
    return { levels: trembling.size, far, near: trianglesDrawn() };
  });
  expect(seen).toMatchObject({ levels: 1, near: 2808 });
  expect(seen.far).toBeLessThan(1200);
});

test(
  'shadows, outlines and entities work with levels, and a shadow takes the level that its map needs',
  SLOW,
  async ({ open, page, server }) => {
    const scene = workshop(({ json }) => {
      json.extensions.S8S_v3d_lights.lights[0].shadow.enabled = true;
      json.scenes[0].extensions.S8S_v3d_scene.postprocessing = [{ type: 'outline', ...OUTLINE }];
    });
    await openWith({ open, page }, server.serve('/fixtures/shadows.gltf', scene));
    const seen = await page.evaluate(async () => {
      const template = Object.assign(new v3d.Mesh(models.boulder(v3d, 60), find('LoneStatue').material), {
        castShadow: true,
      });
      prefab.register('rock', { template, lod: true });
      const empty = trianglesDrawn();
      const rocks = [-6, -2, 2, 6].map((x) => prefab.spawn('rock', { position: [x, 2, 9] }));
      await prefab.idle();
      const triangles = trianglesDrawn() - empty;
      const shadowed = picture();
      for (const rock of rocks) rock.castShadow = false;
      const [shadows, camera] = [differing(shadowed, picture()), trianglesDrawn() - empty];
      for (const rock of rocks) rock.castShadow = true;
      app.postprocessing.outlinePass.selectedObjects.push(rocks[1], find('LoneStatue'));
      prefab.release(rocks[3]);
      const outlined = picture();
      prefab.configure({ instancing: 'off' });
      return { triangles, camera, shadows, error: meanError(outlined, picture()), problems: problems() };
    });
    expect(seen.shadows).toBeGreaterThan(300);
    expect(seen.triangles - seen.camera).toBeGreaterThan(0);
    expect(seen.triangles).toBeLessThan(2 * 6372);
    expect(seen.error).toBeLessThan(0.5);
    expect(seen.problems).toEqual([]);
  },
);

test('node materials stay right for each instance at every level', SLOW, async ({ open, page, server }) => {
  const names = Object.keys(NODE_CASES).filter((name) => /^(object_info_bl|tex_coord_bl)/.test(name));
  await openWith(
    { open, page },
    server.serve('/fixtures/nodes.gltf', nodeScene(Object.fromEntries(names.map((name) => [name, NODE_CASES[name]])))),
  );
  const seen = await page.evaluate(async (names) => {
    const geometry = models.boulder(v3d, 40).scale(0.5, 0.5, 0.5);
    app.scene.traverse((object) => object.isMesh && (object.geometry = geometry));
    lookFrom([0, 9, 16], [0, 0.5, 0]);
    // The copies of all materials stand in the same places, so each material gets a picture of its own.
    const drawEach = () =>
      names.map((name) => {
        app.scene.traverse((object) => object.isMesh && (object.visible = object.material.name === name));
        return { name, pixels: picture(), triangles: trianglesDrawn() };
      });
    const full = drawEach();
    app.scene.traverse((object) => (object.visible = true));
    prefab.configure({ lod: 3 });
    await prefab.idle();
    return drawEach().map(({ name, pixels, triangles }, i) => ({
      name,
      error: meanError(full[i].pixels, pixels),
      share: triangles / full[i].triangles,
    }));
  }, names);
  expect(seen).toHaveLength(7);
  expect(seen.filter(({ share, error }) => !(share < 0.5 && error < 0.5))).toEqual([]);
});

test('foliage keeps its cover, materials stay joined, and what will not simplify says so', async ({ open, page }) => {
  await openWith({ open, page });
  const seen = await page.evaluate(async () => {
    const covered = () => countPixels(picture(), (r, g, b) => r + g + b > 0);
    const crowns = plant(
      models.crown(v3d),
      Array.from({ length: 100 }, (_, i) => [(i % 10) * 3 - 13, Math.floor(i / 10) * 3 - 13, 0]),
    );
    app.camera.fov = 40;
    const look = (distance) => (lookFrom([0, 0, distance]), [covered(), trianglesDrawn()]);
    const full = [60, 150].map(look);
    await prefab.idle();
    const foliage = [60, 150].map(look).map(([cover, triangles], i) => [cover / full[i][0], triangles / full[i][1]]);
    app.scene.remove(...crowns);

    // Two halves of a ball, around a red core that would show through a crack.
    const ball = Object.assign(new v3d.Group(), { name: 'Ball', userData: { lod: 4 } });
    const half = (from) => new v3d.SphereGeometry(1, 64, 32, 0, 2 * Math.PI, from, Math.PI / 2);
    const halves = [0, Math.PI / 2].map(
      (from) => new v3d.Mesh(half(from), new v3d.MeshBasicMaterial({ color: from ? 0xff : 0xff00 })),
    );
    for (const { geometry } of halves)
      geometry.attributes.position.array.forEach((value, i, all) => (all[i] = round(value)));
    app.scene.add(ball.add(...halves.map((each) => Object.assign(each, { isMaterialGeneratedMesh: true }))));
    const [core] = plant(new v3d.SphereGeometry(0.6), [[0, 0, 0]], {}, new v3d.MeshBasicMaterial({ color: 0xff0000 }));
    await prefab.idle();
    lookFrom([0, 1, 8]);
    const cracks = countPixels(picture(), (r) => r > 100);
    core.visible = false;
    const ballTriangles = trianglesDrawn();

    // Every vertex is shared with the other material, so none may go.
    const sheets = [0, 1].map(() =>
      Object.assign(new v3d.Mesh(models.boulder(v3d, 20)), { isMaterialGeneratedMesh: true }),
    );
    app.scene.add(Object.assign(new v3d.Group(), { name: 'Twin', userData: { lod: true } }).add(...sheets));
    await prefab.idle();
    prefab.showInspector();
    return { foliage, cracks, ballTriangles, inspector: document.querySelector('.prefab-inspector').innerText };
  });
  for (const [cover, share] of seen.foliage) {
    expect(cover).toBeGreaterThan(0.85);
    expect(cover).toBeLessThan(1.25);
    expect(share).toBeLessThan(0.4);
  }
  expect(seen.cracks).toBe(0);
  expect(seen.ballTriangles).toBeLessThan(1000);
  expect(seen.inspector).toMatch(
    /Triangles saved by level of detail: [\d,]+.*Not simplified\s+Twin\s+It does not simplify/s,
  );
});

test("the artist's own levels win, with their materials and places, in markers' entities too", async ({
  open,
  page,
  server,
}) => {
  const { document, primitive, mesh, node } = newScene();
  const tree = node('Tree', { prefab: 'tree', lod: 1 });
  const upper = primitive(new three.SphereGeometry(1, 16, 8).translate(0, 1, 0), [1, 0, 0]);
  node('Tree_LOD0', {}, tree).setMesh(mesh('Near', primitive(new three.SphereGeometry(1, 32, 16), [1, 0, 0]), upper));
  node('Tree_LOD1.001', {}, tree)
    .setMesh(mesh('Middle', primitive(new three.SphereGeometry(1, 12, 6), [0, 1, 0])))
    .setScale([-1, 1, 1]);
  node('Tree_LOD2', {}, tree)
    .setMesh(mesh('Far', primitive(new three.PlaneGeometry(2, 2), [0, 0, 1])))
    .setTranslation([0, 5, 0]);
  for (const x of [-3, 3]) node(`At${x}`, { archetype: 'tree' }).setTranslation([x, 0, 0]);
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await open(server.serve('/levels.glb', await toGlb(document)));
  const seen = await page.evaluate(async () => {
    light();
    await prefab.idle();
    prefab.release(prefab.spawn('tree'));
    prefab.spawn('tree');
    const shown = [8, 60, 300].map((distance) => {
      lookFrom([0, 0, distance]);
      const pixels = picture();
      return [
        trianglesDrawn(),
        ...[0, 1, 2].map(
          (channel) => countPixels(pixels, (...rgb) => rgb[channel] > 80 && rgb[(channel + 1) % 3] < 80) > 0,
        ),
      ];
    });
    lookFrom([0, 0, 60]);
    return {
      shown,
      picked: [
        [0, 0, 0],
        [0, 5, 0],
      ].map((point) => prefab.pick(screenOf(point))?.object.name.split('#')[0]),
    };
  });
  expect(seen.shown).toEqual([
    [3 * 1184, true, false, false],
    [3 * 120, false, true, false],
    [3 * 2, false, false, true],
  ]);
  expect(seen.picked).toEqual(['Tree_LOD0', undefined]);
  expect(requests.filter((url) => url.includes('simplifier'))).toEqual([]);
});

test('without the simplifier the full mesh is drawn and a problem says what to tick; a wrong value is refused', async ({
  open,
  page,
}) => {
  await openWith({ open, page });
  const seen = await page.evaluate(async () => {
    prefab.configure({ decoderPath: '/nowhere' });
    plant(models.boulder(v3d, 40), [[0, 0, -60]]);
    lookFrom([0, 0, 1]);
    await prefab.idle();
    const full = trianglesDrawn();
    prefab.configure({ decoderPath: '/dist/decoders' });
    await prefab.idle();
    plant(new v3d.BoxGeometry(), [[0, 0, 9]], { lod: 'fine' });
    prefab.scan();
    return {
      full,
      later: trianglesDrawn(),
      messages: [...problems().map(({ message }) => message), thrown(() => prefab.configure({ lod: -1 }))],
    };
  });
  expect(seen.full).toBe(2808);
  expect(seen.later).toBeLessThan(500);
  expect(seen.messages).toEqual([
    expect.stringContaining('tick Simplifier'),
    expect.stringMatching(/lod must be a number/),
    expect.stringMatching(/lod must be true, false/),
  ]);
});

test(
  'without lod, heavy meshes submit what stock does, and GPU instances take levels too',
  SLOW,
  async ({ open, page, server }) => {
    const { document, accessor, primitive, mesh, node } = newScene();
    const places = Array.from({ length: 1600 }, (_, i) => [(i % 40) * 4 - 80, 0, Math.floor(i / 40) * 4 - 80]);
    const copies = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
    copies.setAttribute('TRANSLATION', accessor('VEC3', new Float32Array(places.flat())));
    node('Field')
      .setMesh(mesh('Rock', primitive(boulder(three, 48))))
      .setExtension('EXT_mesh_gpu_instancing', copies);
    await openWith({ open, page }, server.serve('/field.glb', await toGlb(document)));
    const seen = await page.evaluate(async (all) => {
      light();
      lookFrom([10, 14, 20], [20, 0, 10]);
      const [field, fieldPicture] = [trianglesDrawn(), picture()];
      prefab.configure({ lod: true });
      await prefab.idle();
      const [reduced, error] = [trianglesDrawn(), meanError(fieldPicture, picture())];
      prefab.configure({ lod: false });
      const again = trianglesDrawn();
      find('Field').visible = false;
      // The loader's bounding sphere is that of the box.
      const geometry = models.boulder(v3d, 48);
      geometry.computeBoundingBox();
      geometry.boundingSphere = geometry.boundingBox.getBoundingSphere(new v3d.Sphere());
      const rocks = plant(geometry, all, { instKey: 'rock' });
      for (let i = 0; i < 5; i++) app.render(rocks.forEach((rock, n) => n % 50 || (rock.position.y += 0.2)));
      const [tagged, calls, changed] = [trianglesDrawn(), drawCalls(), againstStock()];
      prefab.configure({ instancing: 'off' });
      return { field, reduced, error, again, tagged, calls, changed, stock: trianglesDrawn() };
    }, places);
    expect(seen).toMatchObject({ tagged: seen.stock, again: seen.field, calls: 1 });
    expect(seen.changed).toBeLessThan(30);
    expect(seen.field).toBeLessThan(1.1 * seen.stock);
    expect(seen.reduced).toBeLessThan(0.7 * seen.field);
    expect(seen.error).toBeLessThan(2);
  },
);
