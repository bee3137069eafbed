/** Images made by script, and scenes that show them side by side. */
import sharp from 'sharp';

/** `colourAt(x, y)` gives RGB or RGBA, for x and y from 0 to 1. */
export function paint(width, height, colourAt) {
  const channels = colourAt(0, 0).length;
  const data = new Uint8ClampedArray(width * height * channels);
  for (let i = 0; i < width * height; i++)
    data.set(colourAt((i % width) / width, Math.floor(i / width) / height), channels * i);
  return sharp(data, { raw: { width, height, channels } });
}

const grain = (x, y) => 6 * ((Math.sin(12345 * x + 67891 * y) * 43758) % 1);

/** No two corners are alike, so any turn or mirror shows. */
export const photo = (x, y) => [230 * x + grain(x, y), 230 * y + grain(y, x), 128 + 100 * Math.sin(9 * x * y)];
/** Green everywhere, also where it is transparent. */
export const leaf = (x, y) => [40, 120 + 100 * y + grain(x, y), 30, Math.hypot(x - 0.4, y - 0.3) < 0.3 ? 255 : 0];
export const bumps = (x, y) => [128 + 60 * Math.sin(80 * x) + grain(x, y), 128 + 60 * Math.sin(70 * y), 235];

/** A Radiance file without run-length encoding: an even sky, and a sun of one pixel. */
export function sky(width) {
  const pixels = Buffer.alloc(2 * width * width, Buffer.from([100, 128, 200, 128]));
  pixels.set([128, 128, 128, 140], 4 * (width * 20 + 30));
  return Buffer.concat([Buffer.from(`#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ${width / 2} +X ${width}\n`), pixels]);
}

/** One unlit square for each of `{ name, uri, isPixelArt, slot }`, and a camera that sees them all. */
export function gallery(images) {
  const floats = Float32Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0, 0, 1, 1, 1, 1, 0, 0, 0);
  const data = Buffer.concat([Buffer.from(floats.buffer), Buffer.from([0, 1, 2, 0, 2, 3])]);
  return {
    asset: { version: '2.0' },
    extensionsUsed: ['KHR_materials_unlit'],
    buffers: [{ uri: `data:application/octet-stream;base64,${data.toString('base64')}`, byteLength: data.length }],
    bufferViews: [
      [0, 48],
      [48, 32],
      [80, 6],
    ].map(([byteOffset, byteLength]) => ({ buffer: 0, byteOffset, byteLength })),
    accessors: [
      { bufferView: 0, componentType: 5126, count: 4, type: 'VEC3', min: [-1, -1, 0], max: [1, 1, 0] },
      { bufferView: 1, componentType: 5126, count: 4, type: 'VEC2' },
      { bufferView: 2, componentType: 5121, count: 6, type: 'SCALAR' },
    ],
    images: images.map(({ uri }) => ({ uri })),
    samplers: [{}, { magFilter: 9728 }],
    textures: images.map(({ name, isPixelArt = false }, source) => ({ name, source, sampler: Number(isPixelArt) })),
    materials: images.map(({ name, slot }, index) => ({
      name,
      ...(slot ? { [slot]: { index } } : { extensions: { KHR_materials_unlit: {} } }),
      pbrMetallicRoughness: slot ? {} : { baseColorTexture: { index } },
    })),
    meshes: images.map((_, material) => ({
      primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, indices: 2, material }],
    })),
    cameras: [{ type: 'perspective', perspective: { yfov: 0.8, aspectRatio: 1.6, znear: 0.1, zfar: 100 } }],
    nodes: [
      ...images.map(({ name }, mesh) => ({ name, mesh, translation: [2.1 * mesh - 1.05 * (images.length - 1), 0, 0] })),
      { name: 'Camera', camera: 0, translation: [0, 0, 2 + 1.6 * images.length] },
    ],
    scenes: [{ nodes: [...images.keys(), images.length] }],
    scene: 0,
  };
}

let files;

/** Serves `/gallery.gltf`. Its images take 29.4 MB on the GPU, of which the pixel art has 1.4. */
export async function serveGallery(server) {
  files ??= {
    // Stored on its side, with a colour profile: the engine turns it back, and ignores the profile.
    'Photo.jpg': await paint(1024, 2304, photo).withMetadata({ orientation: 6, icc: 'p3' }).jpeg().toBuffer(),
    'Leaf.png': await paint(2560, 1024, leaf).png({ compressionLevel: 1 }).toBuffer(),
    'Small.webp': await paint(512, 512, photo).webp().toBuffer(),
    'Sprite.png': await paint(512, 512, photo).png().toBuffer(),
  };
  for (const [name, bytes] of Object.entries(files)) server.serve(`/${name}`, bytes);
  const images = Object.keys(files).map((uri) => ({ name: uri.split('.')[0], uri, isPixelArt: uri === 'Sprite.png' }));
  return server.serve('/gallery.gltf', gallery(images));
}

/** In the page: the gallery at full size and within a budget. The leaf is drawn opaque, which shows its hidden colour. */
export async function galleryWithinBudget() {
  const pictures = [];
  for (const textureBudget of [null, 6]) {
    if (window.app?.scene) app.unload();
    prefab.configure({ textureBudget });
    await load('/gallery.gltf');
    pictures.push(picture());
    Object.assign(find('Leaf').material, { alphaTest: 0.5, needsUpdate: true });
    pictures.push(picture());
  }
  const sizes = prefab.report().textures.largest.map(({ name, width, height }) => `${name} ${width}x${height}`);
  prefab.configure({ textureBudget: null });
  const errors = [0, 1].map((i) => meanError(pictures[i], pictures[i + 2]));
  return { sizes: sizes.sort(), isFaithful: Math.max(...errors) < 0.3 || errors };
}

export const GALLERY_WITHIN_BUDGET = {
  sizes: ['Leaf 640x256', 'Photo 576x256', 'Small 512x512', 'Sprite 512x512'],
  isFaithful: true,
};
