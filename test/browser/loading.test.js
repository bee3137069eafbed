import { EXTMeshGPUInstancing, KHRDracoMeshCompression, KHRTextureTransform } from '@gltf-transform/extensions';
import { draco, meshopt } from '@gltf-transform/functions';
import { MeshoptEncoder } from 'meshoptimizer';
import { SphereGeometry } from 'three';
import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { edited, fixture, getIO, newScene, splitGlb, toGlb, wormScene } from '../support/scenes.js';

const SWATCH = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [128, 128, 128],
];

/** In the page: the colours of the swatch quad, from top left to bottom right. */
function readSwatch() {
  const box = new v3d.Box3().setFromObject(app.scene.getObjectByProperty('isMesh', true));
  const [centre, size] = [box.getCenter(new v3d.Vector3()), box.getSize(new v3d.Vector3())];
  lookFrom([centre.x, centre.y, centre.z + size.x * 4], centre.toArray());
  const pixels = picture();
  return [
    [-1, 1],
    [1, 1],
    [-1, -1],
    [1, -1],
  ].map(([x, y]) => {
    const { clientX, clientY } = screenOf([centre.x + (x * size.x) / 4, centre.y + (y * size.y) / 4, centre.z]);
    const at = ((399 - Math.round(clientY)) * 640 + Math.round(clientX)) * 4;
    return [...pixels.slice(at, at + 3)];
  });
}

const worst = (colours) => Math.max(...colours.flat().map((value, i) => Math.abs(value - SWATCH.flat()[i])));

for (const engine of ENGINES) {
  test(
    `compressed, interleaved and instanced files draw and pick right on Verge3D ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ page, open }) => {
      await open(null, { engine });
      const complaints = [];
      page.on('console', (message) => /GLTFLoader/.test(message.text()) && complaints.push(message.text()));
      const yards = await page.evaluate(async () => {
        const results = {};
        let plain;
        for (const kind of ['khronos', 'draco', 'meshopt', 'interleaved', 'gpuinst']) {
          await load(`/fixtures/yard.${kind}.glb`);
          light();
          const pixels = picture();
          const heights = [
            [-4, 6],
            [0, -20],
          ].map(([x, z]) =>
            new v3d.Raycaster(new v3d.Vector3(x + 0.1, 50, z), new v3d.Vector3(0, -1, 0))
              .intersectObject(app.scene)[0]
              ?.point.y.toFixed(2),
          );
          const size = new v3d.Box3().setFromObject(app.scene).getSize(new v3d.Vector3()).toArray().map(Math.round);
          results[kind] = {
            same: differing((plain ??= pixels), pixels) <= 50,
            heights,
            size,
            grunts: pools()['enemy.grunt'].live,
            problems: problems().map(({ code, object }) => `${code} ${object}`),
          };
          app.unload();
        }
        return results;
      });
      expect(yards.khronos).toMatchObject({ heights: ['1.00', undefined], grunts: 3, problems: [] });
      for (const [kind, yard] of Object.entries(yards))
        expect(yard).toEqual({ ...yards.khronos, problems: kind === 'meshopt' ? ['repacked Coin'] : [] });

      for (const kind of ['png', 'etc1s', 'uastc']) {
        await page.evaluate((url) => (app.unload(), load(url).then(() => {})), `/fixtures/swatch.${kind}.glb`);
        expect(worst(await page.evaluate(readSwatch)), kind).toBeLessThanOrEqual(3);
      }
      expect(complaints).toEqual([]);
    },
  );
}

test('decoders are fetched only when a file needs them, from decoderPath if it is set, and end with the app', async ({
  page,
  open,
  server,
}) => {
  const requests = [];
  page.on(
    'request',
    (request) =>
      /draco\.(js|wasm)|meshopt\.js|basis/.test(request.url()) && requests.push(new URL(request.url()).pathname),
  );
  await open('/fixtures/yard.khronos.glb');
  expect(requests).toEqual([]);

  for (const file of ['meshopt.js', 'basis_transcoder.js', 'basis_transcoder.wasm'])
    server.serve(`/mine/${file}`, fixture(`../../dist/decoders/${file}`));
  await page.evaluate(async () => {
    await append('/fixtures/yard.draco.glb');
    // The app's own transcoder is kept.
    app.loader.ktx2Loader.setTranscoderPath('/mine/');
    await append('/fixtures/swatch.uastc.glb');
    prefab.configure({ decoderPath: '/mine' });
    await append('/fixtures/yard.meshopt.glb');
  });
  expect(requests.sort()).toEqual([
    '/dist/decoders/draco.js',
    '/dist/decoders/draco.wasm',
    '/mine/basis_transcoder.js',
    '/mine/basis_transcoder.wasm',
    '/mine/meshopt.js',
  ]);
  expect(page.workers().length).toBeGreaterThan(1);
  await page.evaluate(() => app.dispose());
  await expect.poll(() => page.workers().length, { timeout: 5000 }).toBe(0);
});

test('Draco: skins, morph targets outside the extension, and primitives that share a buffer', async ({
  page,
  open,
  server,
}) => {
  const plain = await toGlb(wormScene());
  const document = wormScene();
  // Only the sequential method keeps the order of vertices that morph targets rely on.
  await document.transform(draco({ method: 'sequential' }));
  const { json, bin } = splitGlb(await toGlb(document));
  json.buffers[0].uri = server.serve('/worm.bin', bin).slice(1);
  json.meshes[0].primitives.push(structuredClone(json.meshes[0].primitives[0]));
  expect(json.meshes[0].primitives[1].extensions.KHR_draco_mesh_compression.attributes).toHaveProperty('JOINTS_0');

  await open();
  const seen = await page.evaluate(
    async (urls) => {
      const pictures = [];
      for (const url of urls) {
        await load(url);
        light();
        lookFrom([1, 3, 9], [0, 1, 0]);
        tick(0.7);
        pictures.push(picture());
      }
      const [first, second] = find('Skin').children.map(({ geometry }) => geometry.attributes);
      return {
        same: differing(...pictures) <= 50,
        joints: first.skinIndex.array.constructor.name,
        shared: first.position === second.position,
      };
    },
    [server.serve('/plain.glb', plain), server.serve('/worm.gltf', json)],
  );
  expect(seen).toEqual({ same: true, joints: 'Uint8Array', shared: true });
});

test('without its decoder, a file loads its fallback if it has one, and says what to do if not', async ({
  page,
  open,
  server,
}) => {
  const ball = () => {
    const scene = newScene();
    scene.node('Ball').setMesh(scene.mesh('Ball', scene.primitive(new SphereGeometry())));
    return scene.document;
  };
  const { json, bin } = splitGlb(await toGlb(ball()));
  const packed = ball();
  packed.createExtension(KHRDracoMeshCompression).setRequired(true);
  const compressed = splitGlb(await toGlb(packed));
  const extension = compressed.json.meshes[0].primitives[0].extensions.KHR_draco_mesh_compression;
  json.buffers = [bin, compressed.bin].map((bytes, i) => ({
    byteLength: bytes.length,
    uri: server.serve(`/${i}.bin`, bytes).slice(1),
  }));
  extension.bufferView = json.bufferViews.push({ ...compressed.json.bufferViews[extension.bufferView], buffer: 1 }) - 1;
  json.meshes[0].primitives[0].extensions = { KHR_draco_mesh_compression: extension };
  json.extensionsUsed = ['KHR_draco_mesh_compression'];

  await open();
  const seen = await page.evaluate(
    async (url) => {
      prefab.configure({ decoderPath: '/nowhere/' });
      await load(url);
      const radius = round(
        new v3d.Vector3().fromBufferAttribute(find('Ball').geometry.attributes.position, 100).length(),
      );
      const messages = [];
      for (const file of ['yard.draco', 'yard.meshopt', 'swatch.etc1s'])
        messages.push(await load(`/fixtures/${file}.glb`).catch((error) => error.message));
      prefab.configure({ decoderPath: '/dist/decoders/' });
      await load('/fixtures/yard.draco.glb');
      return { radius, messages, retried: pools()['enemy.grunt'].live };
    },
    server.serve('/optional.gltf', json),
  );
  expect(seen).toEqual({
    radius: 1,
    retried: 3,
    messages: ['draco.glb.*Draco', 'meshopt.glb.*Meshopt', 'etc1s.glb.*KTX2'].map((cause) =>
      expect.stringMatching(new RegExp(`${cause} decoder.*404.*"include decoders"`)),
    ),
  });
});

test('the KHR name of Meshopt loads, as do quantized texture coordinates with their transform', async ({
  page,
  open,
  server,
}) => {
  const document = await (await getIO()).readBinary(fixture('swatch.png.glb'));
  const uv = document.getRoot().listMeshes()[0].listPrimitives()[0].getAttribute('TEXCOORD_0');
  uv.setArray(uv.getArray().map((value) => value / 2 + 0.25));
  const transform = document
    .createExtension(KHRTextureTransform)
    .setRequired(true)
    .createTransform()
    .setScale([2, 2])
    .setOffset([-0.5, -0.5]);
  document.getRoot().listMaterials()[0].getBaseColorTextureInfo().setExtension('KHR_texture_transform', transform);
  await document.transform(meshopt({ encoder: MeshoptEncoder }));
  const renamed = Buffer.from(
    Buffer.from(await toGlb(document))
      .toString('latin1')
      .replaceAll('EXT_meshopt', 'KHR_meshopt'),
    'latin1',
  );
  for (const engine of ['4.3.1', '4.12.0']) {
    await open(server.serve('/khr.glb', renamed), { engine });
    expect(worst(await page.evaluate(readSwatch))).toBeLessThanOrEqual(3);
  }
});

test('GPU instances: sparse and normalized transforms, a mirror, and custom attributes', async ({ page, open }) => {
  await open('/fixtures/tiles.gpuinst.glb');
  const seen = await page.evaluate(() => {
    app.scene.add(new v3d.PointLight(0xffffff, 5).translateY(4).translateZ(3));
    app.scene.traverse((mesh) => mesh.isMesh && (mesh.material = new v3d.MeshStandardMaterial({ flatShading: true })));
    lookFrom([0, 12, 16], [0, 1, 0]);
    const instanced = picture();
    const picks = [0, -6, -3, 3, 6].map((x) => prefab.pick(screenOf([x, 1, 0])));
    const { object } = picks[0];
    const ids = picks.map(({ instanceId }) => prefab.instanceAttribute(object, instanceId, '_ID'));
    const copy = object.clone();
    object.visible = false;
    const hidden = prefab.pick(screenOf([0, 1, 0]));
    app.scene.add(copy);
    return {
      ids,
      count: prefab.instanceCount(object),
      objects: object.children.length,
      hidden,
      cloned: differing(instanced, picture()),
    };
  });
  expect(seen).toEqual({ ids: [10, 11, 12, 13, 14], count: 5, objects: 2, hidden: undefined, cloned: 0 });
});

test('GPU instances draw as separate nodes would, with two primitives, a child, tints and cells', async ({
  page,
  open,
  server,
}) => {
  const count = 900;
  const each = (make) => Array.from({ length: count }, (_, i) => make(i));
  const translations = each((i) => [(i % 30) * 2 - 30, 0, Math.floor(i / 30) * 2 - 30]);
  const rotations = each(
    (i) =>
      [
        [0, 0, 0, 127],
        [0, 90, 0, 90],
        [90, 0, 0, 90],
      ][i % 3],
  );
  const scales = each((i) => [i % 4 ? 1 : -1, 0.5 + (i % 2), 0.8]);
  const tints = each((i) => (i % 5 ? [255, 255, 255] : [0, 255, 0]));
  const build = (instanced) => {
    const { document, accessor, primitive, mesh, node } = newScene();
    const shape = (tint) =>
      mesh(
        'Shape',
        primitive(undefined, [0.8 * tint[0], 0.3, 0.1 * tint[2]]),
        primitive(new SphereGeometry(0.4, 8, 6).translate(0.5, 0.6, 0), [tint[0], 1, tint[2]]),
      );
    const parent = node('Field').setTranslation([1, 2, 0]).setRotation([0, 0.6, 0, 0.8]);
    const shapes = [shape([1, 1, 1]), shape([0, 1, 0])];
    node('Child', {}, parent).setMesh(shapes[0]).setTranslation([0, 3, 0]);
    if (!instanced)
      each((i) =>
        node(`${i}`, {}, parent)
          .setMesh(shapes[Number(i % 5 === 0)])
          .setTranslation(translations[i])
          .setScale(scales[i])
          .setRotation(rotations[i].map((v) => v / Math.hypot(...rotations[i]))),
      );
    else {
      const batch = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
      batch
        .setAttribute('TRANSLATION', accessor('VEC3', new Float32Array(translations.flat())))
        .setAttribute('SCALE', accessor('VEC3', new Float32Array(scales.flat())));
      batch.setAttribute('ROTATION', accessor('VEC4', new Int8Array(rotations.flat())).setNormalized(true));
      batch.setAttribute(
        '_COLOR_0',
        accessor('VEC4', new Uint8Array(tints.flatMap((tint) => [...tint, 255]))).setNormalized(true),
      );
      parent.setMesh(shapes[0]).setExtension('EXT_mesh_gpu_instancing', batch);
    }
    return toGlb(document);
  };
  await open();
  const seen = await page.evaluate(
    async (urls) => {
      const pictures = [];
      for (const url of urls) {
        await load(url);
        light();
        lookFrom([5, 14, 12], [3, 0, 0]);
        pictures.push(picture());
      }
      const all = drawCalls();
      lookFrom([150, 12, 0.1], [150, 0, 0]);
      return {
        changed: differing(...pictures),
        all,
        calls: drawCalls(),
        child: placeOf(find('Child')),
        tint: prefab.instanceAttribute(find('Field'), 5, '_COLOR_0'),
      };
    },
    [server.serve('/nodes.glb', await build(false)), server.serve('/field.glb', await build(true))],
  );
  expect(seen).toMatchObject({ child: [1, 5, 0], tint: [0, 1, 0, 1] });
  expect(seen.changed).toBeLessThanOrEqual(50);
  expect(seen.calls).toBeLessThan(seen.all);
});

test('GPU instances of a node material get their own object coordinates', SLOW, async ({ page, open, server }) => {
  const instanced = edited('materials', ({ json, node }) => {
    for (const row of ['objectCoords', 'generated', 'objectLocation']) {
      const nodes = [0, 1, 2, 3, 4, 5].map((i) => node(`${row}.${i}`));
      const attribute = (key, type, blank) => {
        const bytes = Buffer.from(new Float32Array(nodes.flatMap((each) => each[key] ?? blank)).buffer);
        const buffer =
          json.buffers.push({
            byteLength: bytes.length,
            uri: `data:application/octet-stream;base64,${bytes.toString('base64')}`,
          }) - 1;
        return (
          json.accessors.push({
            bufferView: json.bufferViews.push({ buffer, byteLength: bytes.length }) - 1,
            componentType: 5126,
            type,
            count: 6,
          }) - 1
        );
      };
      const attributes = {
        TRANSLATION: attribute('translation', 'VEC3', [0, 0, 0]),
        ROTATION: attribute('rotation', 'VEC4', [0, 0, 0, 1]),
        SCALE: attribute('scale', 'VEC3', [1, 1, 1]),
      };
      json.scenes[0].nodes.push(
        json.nodes.push({
          name: row,
          mesh: nodes[0].mesh,
          extensions: { ...nodes[0].extensions, EXT_mesh_gpu_instancing: { attributes } },
        }) - 1,
      );
      for (const each of nodes) delete each.mesh;
    }
  });
  await open('/fixtures/materials.quick.gltf');
  const changed = await page.evaluate(
    async (url) => {
      const nodes = picture();
      await load(url);
      return differing(nodes, picture());
    },
    server.serve('/fixtures/field.gltf', instanced),
  );
  expect(changed).toBeLessThanOrEqual(50);
});

test('loadTexture gives a glTF material the right way up and the right colours', async ({ page, open, server }) => {
  const { json, bin } = splitGlb(fixture('swatch.uastc.glb'));
  const { byteOffset = 0, byteLength } = json.bufferViews[json.images[0].bufferView];
  await open('/fixtures/swatch.png.glb');
  const converted = await page.evaluate(async () => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 64 });
    Object.assign(canvas.getContext('2d'), { imageSmoothingEnabled: false }).drawImage(
      await createImageBitmap(await (await fetch('/fixtures/swatch.png')).blob()),
      0,
      0,
      64,
      64,
    );
    return ['jpeg', 'webp'].map((type) => canvas.toDataURL(`image/${type}`, 1));
  });
  const show = async (url, options) => {
    await page.evaluate(
      async (args) =>
        void Object.assign(app.scene.getObjectByProperty('isMesh', true).material, {
          map: await prefab.loadTexture(...args),
          needsUpdate: true,
        }),
      [url, options],
    );
    return page.evaluate(readSwatch);
  };
  for (const url of [
    '/fixtures/swatch.png',
    ...converted,
    server.serve('/swatch', bin.subarray(byteOffset, byteOffset + byteLength)),
  ]) {
    expect(worst(await show(url)), url.slice(0, 20)).toBeLessThanOrEqual(3);
    // Taken as linear, grey 128 is written out as 188.
    expect(Math.abs((await show(url, { color: false }))[3][0] - 188)).toBeLessThanOrEqual(3);
  }
  await expect(show('/gone.png')).rejects.toThrow(/"\/gone.png".*404/);
  await expect(show('/fixtures/yard.bin')).rejects.toThrow(/yard.bin.*not a whole PNG/);
});

test('unloading closes the bitmaps that nothing else uses, and the file loads again', async ({
  page,
  open,
  server,
}) => {
  const { json, bin } = splitGlb(fixture('swatch.png.glb'));
  Object.assign(json, {
    images: [{ uri: 'fixtures/swatch.png' }],
    buffers: [{ byteLength: bin.length, uri: server.serve('/swatch.bin', bin).slice(1) }],
  });
  json.nodes[0].extensions = { MY_notes: { note: 1 } };
  await open();
  const seen = await page.evaluate(
    async (url) => {
      v3d.Cache.enabled = true;
      await load(url);
      const second = await append(url);
      const mesh = app.scene.getObjectByProperty('isMesh', true);
      const { image } = mesh.material.map;
      const shared = second.getObjectByProperty('isMesh', true).material.map.image === image;
      app.unload(second);
      const open = [image.width > 0];
      app.unload();
      open.push(image.width > 0);
      await load(url);
      return { shared, open, extensions: mesh.userData.gltfExtensions };
    },
    server.serve('/external.gltf', json),
  );
  expect(seen).toEqual({ shared: true, open: [true, false], extensions: { MY_notes: { note: 1 } } });
  expect(worst(await page.evaluate(readSwatch))).toBeLessThanOrEqual(3);
});

test('a damaged file calls the error callback once with its name and the cause, and the app carries on', async ({
  page,
  open,
  server,
}) => {
  const damaged = (name, file, damage) => {
    const { json, bin } = splitGlb(fixture(file));
    json.buffers[0].uri = `${name}.bin`;
    server.serve(`/${name}.bin`, damage(json, bin) ?? bin);
    return server.serve(`/${name}.gltf`, json);
  };
  const YARD = 'yard.khronos.glb';
  const attributeOf = (json, name) => json.accessors[json.meshes[0].primitives[0].attributes[name]];
  const instancesOf = (json) =>
    Object.values(json.nodes.find((node) => node.extensions).extensions.EXT_mesh_gpu_instancing.attributes).map(
      (i) => json.accessors[i],
    );
  const dropping = (bytes) => (_, response) => {
    response
      .writeHead(200, { 'Content-Length': bytes.length })
      .write(bytes.subarray(0, 999), () => setTimeout(() => response.destroy(), 100));
  };
  server.serve('/lonely/yard.gltf.xz', fixture('yard.gltf.xz'));
  const cases = [
    [
      damaged('missing', YARD, (json) => void (json.buffers[0].uri = 'gone.bin')),
      /"gone.bin" could not be loaded.*404/,
    ],
    ['/lonely/yard.gltf.xz', /"yard.bin" could not be loaded.*404/],
    [damaged('short', YARD, (_, bin) => bin.subarray(0, 1000)), /"short.bin" is cut off: it has 1000 of/],
    [damaged('dropped', YARD, (_, bin) => dropping(bin)), /"dropped.bin" is cut off/],
    [server.serve('/short.glb', fixture(YARD).subarray(0, 5000)), /cut off: it has 5000 of/],
    [server.serve('/dropped.glb', dropping(fixture(YARD))), /cut off/],
    [server.serve('/page.gltf', '<!doctype html><title>Not found</title>'), /not a glTF file/],
    [
      damaged('draco', 'yard.draco.glb', (_, bin) => bin.map((byte, i) => (i % 50 > 20 ? 255 : byte))),
      /Draco data of the mesh ".+" is corrupt/,
    ],
    [damaged('meshopt', 'yard.meshopt.glb', (_, bin) => bin.fill(7)), /Meshopt data .* is corrupt/],
    [damaged('unequal', YARD, (json) => void attributeOf(json, 'NORMAL').count--), /accessors of unequal length/],
    [
      damaged('huge', YARD, (json) => void (attributeOf(json, 'POSITION').count = 1e9)),
      /count of 1000000000, which needs/,
    ],
    [
      damaged('instances', 'tiles.gpuinst.glb', (json) => void instancesOf(json)[1].count--),
      /instanced node .* accessors of unequal length/,
    ],
    [
      damaged('billion', 'tiles.gpuinst.glb', (json) => instancesOf(json).forEach((each) => (each.count = 1e9))),
      /the limit is 5000000/,
    ],
  ];
  await open(`/fixtures/${YARD}`);
  const seen = await page.evaluate(
    async (urls) => {
      const calls = urls.map(() => []);
      for (const [i, url] of urls.entries()) {
        await new Promise((resolve) =>
          app.loadScene(
            url,
            () => resolve(calls[i].push('loaded')),
            null,
            (error) => resolve(calls[i].push(error.message)),
          ),
        );
      }
      const kept = pools()['enemy.grunt'].live;
      await load('/fixtures/yard.draco.glb');
      return { calls, kept, after: pools()['enemy.grunt'].live };
    },
    cases.map(([url]) => url),
  );
  expect(seen).toEqual({
    kept: 3,
    after: 3,
    calls: cases.map(([url, cause]) => [expect.stringMatching(new RegExp(`^Cannot load "${url}".*${cause.source}`))]),
  });
});

test('a scene saved with a byte-order mark, as UTF-16 or with decomposed accents gives the same entities', async ({
  page,
  open,
  server,
}) => {
  const text = JSON.stringify(
    edited('street', ({ props }) => (props('Bin').prefab = 'poubelle.légère'.normalize('NFD'))),
  );
  const urls = [
    Buffer.from(`\ufeff${text}`),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(text.normalize(), 'latin1'),
  ].map((bytes, i) => server.serve(`/fixtures/saved${i}.gltf`, bytes));
  await open();
  const seen = await page.evaluate(async (all) => {
    const results = [];
    for (const url of all)
      results.push(
        await load(url).then(
          () => pools()['poubelle.légère'].live,
          (error) => error.message,
        ),
      );
    return results;
  }, urls);
  expect(seen).toEqual([3, 3, expect.stringContaining('Save it as UTF-8')]);
});
