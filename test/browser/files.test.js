/** Files as gltfpack and glTF-Transform write them, with three.js as the reference. */
import { EXTMeshGPUInstancing, KHRMaterialsUnlit, KHRTextureTransform } from '@gltf-transform/extensions';
import { draco, meshopt } from '@gltf-transform/functions';
import { MeshoptEncoder } from 'meshoptimizer';
import { join } from 'node:path';
import { BoxGeometry, PlaneGeometry } from 'three';
import { ROOT } from '../../scripts/site.js';
import { ENGINES, expect, matrixUnless, test, USUAL_ENGINE } from '../support/fixtures.js';
import { fixture, getIO, newScene, splitGlb, toGlb, wormScene } from '../support/scenes.js';
import { gltfpack } from '../support/tools.js';

const TRANSFORMS = [
  { rotation: 1, scale: [3, 1], offset: [0.2, 0.1] },
  { texCoord: 1 },
  { texCoord: 2, scale: [2, 2], rotation: -0.4 },
];
const SLOTS = ['BaseColor', 'Emissive', 'Normal', 'Occlusion', 'MetallicRoughness'];

/** A quad with a map in each of `slots`, and three sets of coordinates. If `baked`, the transforms are in those instead. */
function quadScene(slots, baked) {
  const { document, accessor, primitive, mesh, node } = newScene();
  const plane = new PlaneGeometry(2, 2);
  const quad = primitive(plane, [0.4, 0.4, 0.4]);
  const material = quad.getMaterial().setEmissiveFactor(slots.Emissive ? [1, 1, 1] : [0, 0, 0]);
  const texture = () => document.createTexture().setMimeType('image/png').setImage(fixture('swatch.png'));
  const sets = [1, 1.7, 0.6].map((factor) => plane.attributes.uv.array.map((value) => value * factor));
  sets.forEach((uv, i) => quad.setAttribute(`TEXCOORD_${i}`, accessor('VEC2', uv)));
  for (const [slot, { offset = [0, 0], rotation = 0, scale = [1, 1], texCoord = 0 }] of Object.entries(slots)) {
    const info = material[`set${slot}Texture`](texture())[`get${slot}TextureInfo`]();
    if (!baked) {
      const transform = document.createExtension(KHRTextureTransform).createTransform();
      info.setExtension(
        'KHR_texture_transform',
        transform.setOffset(offset).setRotation(rotation).setScale(scale).setTexCoord(texCoord),
      );
      continue;
    }
    const uv = sets[texCoord].map((_, i) => {
      const [u, v] = [sets[texCoord][i & ~1] * scale[0], sets[texCoord][i | 1] * scale[1]];
      const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
      return i % 2 ? cos * v - sin * u + offset[1] : cos * u + sin * v + offset[0];
    });
    for (const set of [0, 1]) quad.setAttribute(`TEXCOORD_${set}`, accessor('VEC2', uv));
  }
  for (const x of [-1, 1])
    node(`Quad${x}`, { instKey: 'quad' })
      .setMesh(document.getRoot().listMeshes()[0] ?? mesh('Quad', quad))
      .setTranslation([x, 0, 0]);
  return document;
}

/** In the page: how many pixels of a file differ from what three.js draws. Only unlit and emissive colours are comparable. */
async function againstThree(url) {
  const [three, { GLTFLoader }, { MeshoptDecoder }] = await Promise.all([
    import('three'),
    import('/three/examples/jsm/loaders/GLTFLoader.js'),
    import('/three/examples/jsm/libs/meshopt_decoder.module.js'),
  ]);
  const renderer = (window.reference ??= new three.WebGLRenderer({ preserveDrawingBuffer: true }));
  renderer.setSize(640, 400);
  const [theirs, ours] = [three, v3d].map((library) =>
    new library.OrthographicCamera(-3.2, 3.2, 2, -2, 0.1, 20).translateZ(9),
  );
  const { scene } = await new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).loadAsync(url);
  if (window.app) app.unload();
  await load(url);
  app.setCamera(ours);
  return differing(picture(), picture({ renderer, render: () => renderer.render(scene, theirs) }), 24);
}

for (const engine of ENGINES) {
  test(
    `each texture slot has its own transform and coordinates, also in a batch, on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page, server }) => {
      await open(null, { engine });
      const io = await getIO();
      const serve = async (name, document) => server.serve(`/${name}.glb`, await io.writeBinary(document));
      for (const [i, slot] of SLOTS.entries()) {
        const slots = { [slot]: TRANSFORMS[i % 3] };
        const urls = [await serve(slot, quadScene(slots)), await serve(`${slot}.baked`, quadScene(slots, true))];
        const seen = await page.evaluate(async (files) => {
          const pictures = [];
          for (const url of files) {
            if (window.app) app.unload();
            await load(url);
            app.scene.add(new v3d.AmbientLight(0xffffff, 0.3));
            // A near lamp gives a flat quad more than one colour.
            app.scene.add(new v3d.PointLight(0xffffff, 0.5, 4).translateZ(1));
            lookFrom([1, 1, 4]);
            pictures.push(picture());
          }
          return differing(...pictures);
        }, urls);
        expect(seen, slot).toBeLessThan(100);
      }

      // With no light, the base colour shows only through its alpha, and the rest is emission.
      const mixed = await io.writeBinary(
        quadScene({ BaseColor: TRANSFORMS[0], Emissive: TRANSFORMS[2], Occlusion: TRANSFORMS[1] }),
      );
      for (const [name, bytes] of Object.entries({ mixed, packed: await gltfpack(mixed, '-cc', '-kn', '-ke') })) {
        expect(await page.evaluate(againstThree, server.serve(`/${name}.glb`, bytes)), name).toBeLessThan(200);
        if (name === 'mixed') expect(await page.evaluate(() => prefab.report().instancing.instanced)).toBe(2);
      }
    },
  );
}

test('points, lines, strips, skins and shape keys load as GPU instances, as they draw when each has a node', async ({
  open,
  page,
  server,
}) => {
  await open();
  const places = [-2, 0, 2];
  const build = (mode, instanced) => {
    const { document, accessor, primitive, mesh, node } = newScene();
    const part = primitive(new BoxGeometry(1, 2, 1, 12, 12, 12).rotateY(0.5).rotateX(0.3)).setMode(mode);
    part.getMaterial().setExtension('KHR_materials_unlit', document.createExtension(KHRMaterialsUnlit).createUnlit());
    const model = mesh('Model', part, primitive(new BoxGeometry(0.5, 0.5, 3)));
    const copies = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
    copies.setAttribute('TRANSLATION', accessor('VEC3', new Float32Array(places.flatMap((x) => [x, 0, 0]))));
    if (instanced) node('All').setMesh(model).setExtension('EXT_mesh_gpu_instancing', copies);
    else for (const x of places) node(`At${x}`).setMesh(model).setTranslation([x, 0, 0]);
    return document;
  };
  const io = await getIO();
  const draw = async (name, document) =>
    page.evaluate(
      async (url) => {
        if (window.app) app.unload();
        await load(url);
        light();
        lookFrom([1, 3, 6]);
        window.pictures = [window.pictures?.[1], picture()];
      },
      server.serve(`/${name}.glb`, await io.writeBinary(document)),
    );
  for (const mode of [0, 1, 2, 3, 5, 6]) {
    await draw(`plain${mode}`, build(mode, false));
    await draw(`instanced${mode}`, build(mode, true));
    expect(
      await page.evaluate(() => [differing(...pictures) < 60, prefab.instanceCount(find('All'))]),
      `mode ${mode}`,
    ).toEqual([true, 3]);
  }

  const worm = wormScene();
  const nodes = worm.getRoot().listNodes();
  for (const each of nodes) each.setExtras({});
  const translations = worm
    .createAccessor()
    .setType('VEC3')
    .setArray(new Float32Array([-2, 0, 0, 2, 0, 0]));
  const copies = worm
    .createExtension(EXTMeshGPUInstancing)
    .createInstancedMesh()
    .setAttribute('TRANSLATION', translations);
  nodes.find((each) => each.getSkin()).setExtension('EXT_mesh_gpu_instancing', copies);
  await draw('worm', worm);
  expect(await page.evaluate(() => [-2, 2].map((x) => prefab.pick(screenOf([x, 1, 0]))?.instanceId))).toEqual([0, 1]);
});

test('quantized templates and markers get their origin and size back, with a problem where that is a guess', async ({
  open,
  page,
  server,
}) => {
  await open();
  const build = (withWitness) => {
    const { document, primitive, mesh, node } = newScene();
    const tree = mesh('Tree', primitive(new BoxGeometry(1, 4, 1).translate(0, 2, 0)));
    // No guess could find a height and a scale like these.
    node('Tree', { prefab: 'tree' })
      .setMesh(tree)
      .setTranslation([20, withWitness ? 7 : 0, 0])
      .setScale(Array(3).fill(withWitness ? 2 : 1));
    node('Empty', { archetype: 'tree' });
    const placeholder = withWitness ? tree : mesh('Box', primitive(new BoxGeometry(0.2, 0.2, 0.2)));
    node('Box', { archetype: 'tree' }).setMesh(placeholder).setTranslation([3, 1, 0]);
    if (withWitness) node('Bird', {}, node('Nest').setMesh(tree));
    return document;
  };
  const quantized = async (document) => toGlb(await document.transform(meshopt({ encoder: MeshoptEncoder })));
  const look = (name, bytes) =>
    page.evaluate(
      async (url) => {
        await load(url);
        const heights = [...prefab.query({ archetype: 'tree' }), prefab.spawn('tree')].map((tree) => {
          const { min, max } = new v3d.Box3().setFromObject(tree);
          return [min.y, max.y, tree.scale.y].map((value) => Math.round(value * 100) / 100 + 0);
        });
        return {
          heights,
          problems: problems().map(({ object, message }) => [object, message.includes('prefab compress')]),
        };
      },
      server.serve(`/${name}.glb`, bytes),
    );

  const plain = await look('plain', await toGlb(build()));
  expect(plain).toEqual({
    heights: [
      [1, 5, 1],
      [0, 4, 1],
      [0, 4, 1],
    ],
    problems: [],
  });
  expect(await look('packed', await gltfpack(await toGlb(build()), '-cc', '-kn', '-ke'))).toEqual(plain);
  expect(await look('guessed', await quantized(build()))).toEqual({
    ...plain,
    problems: [
      ['Tree', true],
      ['Box', true],
    ],
  });
  expect(await look('known', await quantized(build(true)))).toEqual(await look('source', await toGlb(build(true))));
});

test('a KTX2 image that is missing, cut off, no image or corrupt is an error that names it', async ({
  open,
  page,
  server,
}) => {
  await open();
  const { json, bin } = splitGlb(fixture('swatch.etc1s.glb'));
  const { byteOffset = 0, byteLength } = json.bufferViews[json.images[0].bufferView];
  const image = bin.subarray(byteOffset, byteOffset + byteLength);
  json.buffers[0].uri = server.serve('/swatch.bin', bin).slice(1);
  const outcome = (name, bytes) => {
    if (bytes) server.serve(`/${name}.ktx2`, bytes);
    json.images[0] = { uri: `${name}.ktx2` };
    return page.evaluate(
      (url) =>
        load(url).then(
          () => 'loaded',
          ({ message }) => message,
        ),
      server.serve(`/${name}.gltf`, json),
    );
  };
  expect(await outcome('gone')).toMatch(/"gone.ktx2".*Put it beside the file/);
  expect(await outcome('short', image.subarray(0, -20))).toMatch(/"short.ktx2".*cut off/);
  expect(await outcome('head', image.subarray(0, 30))).toMatch(/"head.ktx2".*cut off/);
  expect(await outcome('page', '<!doctype html><title>Not found</title>')).toMatch(/"page.ktx2".*not a KTX2/);
  expect(await outcome('noise', Buffer.from(image).fill(255, image.readUInt32LE(64)))).toMatch(/"noise.ktx2".*damaged/);
  expect(await outcome('whole', image)).toBe('loaded');
});

test('markers with equal names keep the identity of a load without delays, whichever texture is late', async ({
  open,
  page,
  server,
}) => {
  const { document, primitive, mesh, node } = newScene();
  node('Crate', { prefab: 'crate' }).setMesh(mesh('Crate', primitive()));
  for (const name of ['left', 'middle', 'right']) {
    const part = primitive();
    part
      .getMaterial()
      .setBaseColorTexture(document.createTexture().setURI(`${name}.png`).setImage(fixture('swatch.png')));
    // 3ds Max names a mesh after its object.
    node('Spawn', { archetype: 'crate' }, node(name).setMesh(mesh(name, part))).setMesh(mesh('Spawn', primitive()));
  }
  node('Spawn', { archetype: 'crate' }, node('empty'));
  const { json, resources } = await (await getIO()).writeJSON(document);
  for (const late of ['left', 'right']) {
    for (const [name, bytes] of Object.entries(resources))
      server.serve(`/${late}/${name}`, (_, response) =>
        setTimeout(() => response.end(bytes), name.startsWith(late) ? 500 : 0),
      );
    await open(server.serve(`/${late}/scene.gltf`, json));
    const names = await page.evaluate(() =>
      [...prefab.query({ archetype: 'crate' })].map((each) => `${prefab.markerOf(each).name} ${each.parent.name}`),
    );
    expect(names).toEqual(['Spawn empty', 'Spawn_1 left', 'Spawn_2 middle', 'Spawn_3 right']);
  }
});

test('a Verge3D export that a tool has stripped is a problem that names the command, and no other file is', async ({
  open,
  page,
  server,
}) => {
  await open();
  const io = await getIO();
  const [verge3d, khronos] = ['yard.gltf', 'yard.khronos.glb'].map((name) => join(ROOT, 'test/fixtures', name));
  const outcomes = [];
  for (const source of [verge3d, khronos]) {
    for (const bytes of [
      await gltfpack(source, '-cc'),
      await io.writeBinary(await (await io.read(source)).transform(draco())),
    ]) {
      const url = server.serve(`/${outcomes.length}.glb`, bytes);
      outcomes.push(
        await page.evaluate(
          (file) =>
            load(file).then(() => problems().map(({ message }) => /lights.*verge3d-prefab compress/.test(message))),
          url,
        ),
      );
    }
  }
  expect(outcomes).toEqual([[true], [true], [], []]);
});
