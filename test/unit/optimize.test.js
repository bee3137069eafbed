import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { HDRLoader } from 'three/addons/loaders/HDRLoader.js';
import { FloatType } from 'three';
import { expect, test } from 'vitest';
import { packXz, unpackXz } from '../../cli/compressor/xz.ts';
import { logicWith, readFiles, writeFiles } from '../support/app-folder.js';
import { fixture, splitGlb } from '../support/scenes.js';
import { bumps, gallery, leaf, paint, photo, sky } from '../support/textured.js';
import { cli, inFolder } from '../support/tools.js';

const png = (colourAt, size = 256) => paint(size, size, colourAt).png().toBuffer();
const rawOf = (bytes) => sharp(bytes).ensureAlpha().raw().toBuffer();
const urisOf = (bytes) => JSON.parse(bytes).images.map(({ uri }) => uri);

/** Gives what was printed, and the files of the copy. It checks that the input is as it was. */
const optimize = (files, ...flags) =>
  inFolder((folder) => {
    const input = writeFiles(join(folder, 'my app'), files);
    const before = readFiles(input);
    const printed = cli('optimize', input, '--out', join(folder, 'web'), ...flags);
    expect(Object.entries(readFiles(input)).map(([name, bytes]) => before[name]?.equals(bytes))).toEqual(
      Object.keys(before).map(() => true),
    );
    return { printed, out: readFiles(join(folder, 'web')) };
  });

test('each image gets the quality that its use needs, and one that is small already stays', async () => {
  const files = {
    'maps/Wood 1.png': await png(photo),
    'Bumps.png': await png(bumps),
    'Leaf.png': await png(leaf),
    'Sprite.png': await png(photo, 64),
    'Tiny.webp': await paint(256, 256, photo).webp({ quality: 5 }).toBuffer(),
  };
  const images = Object.keys(files).map((name) => ({
    name,
    uri: encodeURI(name),
    slot: name === 'Bumps.png' ? 'normalTexture' : undefined,
    isPixelArt: name === 'Sprite.png',
  }));
  const { printed, out } = await optimize({ ...files, 'scene.gltf': gallery(images) });
  expect(urisOf(out['scene.gltf'])).toEqual([
    'maps/Wood%201.webp',
    'Bumps.webp',
    'Leaf.webp',
    'Sprite.webp',
    'Tiny.webp',
  ]);
  const errorsOf = async (name, channels) => {
    const [a, b] = [await rawOf(files[name]), await rawOf(out[name.replace('png', 'webp')])];
    const squares = a.reduce((sum, value, i) => sum + (channels.includes(i % 4) ? (value - b[i]) ** 2 : 0), 0);
    return Math.sqrt((4 * squares) / a.length / channels.length);
  };
  expect(await errorsOf('maps/Wood 1.png', [0, 1, 2])).toBeLessThan(5);
  expect(await errorsOf('Bumps.png', [0, 1, 2])).toBeLessThan(4);
  expect(await errorsOf('Leaf.png', [0, 1, 2]), 'the colour under transparent pixels').toBeLessThan(5);
  expect(await errorsOf('Leaf.png', [3]), 'alpha').toBe(0);
  expect(await errorsOf('Sprite.png', [0, 1, 2, 3]), 'pixel art').toBe(0);
  expect(out['maps/Wood 1.webp'].length).toBeLessThan(files['maps/Wood 1.png'].length / 10);
  expect(out['Leaf.png'].equals(files['Leaf.png']), 'the old file stays').toBe(true);
  expect(Buffer.from(await unpackXz(out['scene.gltf.xz'])).equals(out['scene.gltf'])).toBe(true);
  expect(printed).toMatch(/Download .* kB .* kB +\d\d?%\nImages on the GPU +1.42 MB +1.42 MB/);
});

test('--max-texture-size scales images, but not pixel art or a painted density', async () => {
  const image = await png(photo);
  const scene = gallery(
    ['Wood', 'Sprite', 'Mask'].map((name) => ({ name, uri: 'a.png', isPixelArt: name === 'Sprite' })),
  );
  scene.nodes[2].extras = { 'scatter.density': 'Mask' };
  const { out } = await optimize({ 'a.png': image, 'scene.gltf': scene }, '--max-texture-size', '100');
  const uris = urisOf(out['scene.gltf']);
  const widths = await Promise.all(uris.map(async (uri) => (await sharp(out[uri]).metadata()).width));
  expect({ widths, mask: uris[2] }).toEqual({ widths: [100, 256, 256], mask: 'a.png' });
});

test.each([
  ['lights the scene alone', 'initOptions.useBkgTransp = true;', 256],
  ['shows as the background', '', 1024],
])('an HDR image that %s has the width that is sampled', async (_, code, width) => {
  const scene = gallery([{ name: 'Sky', uri: 'sky.hdr' }]);
  const nodes = [{ type: 'TEX_ENVIRONMENT_BL', texture: 0 }, { type: 'OUTPUT_WORLD_BL' }];
  const nodeGraph = { nodes, edges: [{ fromNode: 0, fromOutput: 0, toNode: 1, toInput: 0 }] };
  scene.materials[0] = { extensions: { S8S_v3d_materials: { nodeGraph } } };
  scene.textures[0] = { extensions: { S8S_v3d_texture: { source: 0, colorSpace: 'linear' } } };
  scene.scenes[0].extensions = { S8S_v3d_scene: { worldMaterial: 0, pmremMaxTileSize: 64 } };
  const { out } = await optimize({ 'sky.hdr': sky(1024), 'scene.gltf': scene, 'visual_logic.js': logicWith(code) });
  expect(urisOf(out['scene.gltf'])).toEqual(['sky.hdr.xz']);
  const read = (bytes) => {
    const image = new HDRLoader().setDataType(FloatType).parse(new Uint8Array(bytes).buffer);
    return { width: image.width, mean: image.data.reduce((sum, value) => sum + value) / image.data.length };
  };
  expect(read(await unpackXz(out['sky.hdr.xz']))).toEqual({ width, mean: expect.closeTo(read(sky(1024)).mean, 3) });
});

test('geometry is compressed only where the app can decode it', async () => {
  const app = {
    'grove.glb': readFileSync('examples/forest/forest.glb'),
    'yard.gltf': fixture('yard.gltf'),
    'yard.bin': fixture('yard.bin'),
  };
  const usesDraco = ({ out }) => splitGlb(out['grove.glb']).json.extensionsUsed.includes('KHR_draco_mesh_compression');
  const stock = await optimize({ ...app, 'visual_logic.js': logicWith('') });
  expect(usesDraco(stock)).toBe(false);
  expect(stock.printed).toMatch(/geometry is left as it is.*Draco.* kB for the decoder and the Prefab runtime/);
  expect(stock.out['yard.bin'].equals(app['yard.bin'])).toBe(true);

  const carried = logicWith('// verge3d-prefab\n({"draco.js":"data:,","draco.wasm":"data:,"})');
  expect(usesDraco(await optimize({ ...app, 'visual_logic.js': carried }))).toBe(true);
  expect(usesDraco(await optimize({ ...app, 'visual_logic.js': carried, 'two/visual_logic.js': logicWith('') }))).toBe(
    false,
  );
});

test('a twin that is another export keeps its own scene, and what cannot be read is named and copied', async () => {
  const [plain, packed] = ['Old', 'New'].map((name) =>
    gallery([
      { name, uri: 'a.png' },
      { name: 'Lost', uri: 'lost.png' },
    ]),
  );
  const { printed, out } = await optimize({
    'a.png': await png(photo),
    'scene.gltf': plain,
    'scene.gltf.xz': await packXz(Buffer.from(JSON.stringify(packed))),
    'cut.gltf': '{"asset":',
  });
  const scenes = [out['scene.gltf'], Buffer.from(await unpackXz(out['scene.gltf.xz']))];
  expect(scenes.map((bytes) => JSON.parse(bytes).textures[0].name)).toEqual(['Old', 'New']);
  expect(scenes.map(urisOf)).toEqual(Array(2).fill(['a.webp', 'lost.png']));
  expect(String(out['cut.gltf'])).toBe('{"asset":');
  expect(printed).toMatch(
    /"cut.gltf" is copied as it is.*different exports.*"lost.png" is left as it is: its file is missing/s,
  );
});

test('a refused run writes nothing', () =>
  inFolder((folder) => {
    const input = writeFiles(join(folder, 'app'), {
      'scene.gltf': gallery([{ name: 'A', uri: 'a.png' }]),
      'v3d.js': '',
    });
    const empty = writeFiles(join(folder, 'empty'), { 'index.html': '' });
    const out = join(folder, 'web');
    const refuses = (message, ...args) => expect(() => cli('optimize', ...args)).toThrow(message);
    refuses('with --out', input);
    refuses('inside the app', input, '--out', input);
    refuses('inside the app', input, '--out', join(input, 'web'));
    refuses('exists already', input, '--out', empty);
    refuses('is not a folder', join(input, 'scene.gltf'), '--out', out);
    refuses('has no scene', empty, '--out', out);
    refuses('must be webp or ktx2', input, '--out', out, '--textures', 'avif');
    refuses('from 16 up', input, '--out', out, '--max-texture-size', '2k');
    refuses('too old for KTX2', input, '--out', out, '--textures', 'ktx2');
    expect(readdirSync(folder).sort()).toEqual(['app', 'empty']);
    expect(existsSync(join(input, 'web'))).toBe(false);
  }));
