import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { messageOf } from '../../runtime/common/errors.js';
import type { Asset } from './asset.js';
import { decoderSize, lengthOf, showSize, Tally, total } from './figures.js';
import { isRelative, moveAsset, packedSizeOf, pathOf, readAsset, serialize } from './files.js';
import { compressGeometry, type Method } from './geometry.js';
import type { Format } from './images/convert.js';
import { lightenImages } from './images/index.js';
import { ImageStore } from './images/store.js';
import { packAll } from './xz.js';

export interface CompressOptions {
  input: string;
  output: string;
  method: Method;
  xz: boolean;
  textures: Format | undefined;
  /** The package's `dist` folder. */
  dist: string;
  progress(text: string): void;
}

/** Also through a link, or in another letter case. */
function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}

function countUnchangedImages({ json }: Asset, scene: string, tally: Tally): void {
  const paths = (json.images ?? []).flatMap(({ uri }) => (uri && isRelative(uri) ? pathOf(uri, scene) : []));
  for (const path of paths.filter(existsSync)) tally.addImage(path, statSync(path).size, path, statSync(path).size);
}

const usesKtx2 = ({ json }: Asset) => json.extensionsUsed?.includes('KHR_texture_basisu') === true;

async function convert({ input, output, method, textures, dist, progress }: CompressOptions, tally: Tally) {
  const { asset, files } = await readAsset(input);
  const store = new ImageStore();
  const scene = resolve(output);
  const notes = await compressGeometry(asset, method);
  const hadKtx2 = usesKtx2(asset);
  moveAsset(asset, input, output);
  if (textures) {
    const options = { format: textures, maxSize: Infinity, store, hasBackground: true, progress };
    const unknownApp = { isNamed: () => undefined, isDensity: () => false, folderFor: () => dirname(scene) };
    notes.push(...(await lightenImages(asset, scene, { ...options, ...unknownApp }, tally)));
  } else countUnchangedImages(asset, scene, tally);
  tally.decoders[0] = hadKtx2 ? decoderSize(dist, 'KTX2') : 0;
  tally.decoders[1] = decoderSize(dist, method) + (usesKtx2(asset) ? decoderSize(dist, 'KTX2') : 0);
  return { sources: files, plain: serialize(asset, output), images: store.files, notes };
}

/** Returns the lines to show. Nothing is written unless all can be made. */
export async function compressFile(options: CompressOptions): Promise<string[]> {
  const { input, output, method, xz } = options;
  const tally = new Tally();
  const { sources, plain, images, notes } = await convert(options, tally).catch((error: unknown) => {
    throw new Error(`Cannot compress "${input}". ${messageOf(error)}`, { cause: error });
  });
  const packed = await packAll(plain);
  const written = xz ? [plain, packed] : [plain];
  tally.scenes[0] = await packedSizeOf(sources.keys());
  tally.scenes[1] = lengthOf(packed);

  // An export has its files both plain and packed, whichever were read.
  const kept = [...sources.keys()].map((path) => path.replace(/\.xz$/i, '')).flatMap((path) => [path, `${path}.xz`]);
  for (const path of written.flatMap((files) => [...files.keys()])) {
    if (kept.some((source) => isSameFile(source, path)))
      throw new Error(`"${path}" is part of the input, which is never overwritten. Choose another name with --out.`);
  }
  mkdirSync(dirname(output), { recursive: true });
  for (const files of [images, ...written]) for (const [path, data] of files) writeFileSync(path, data);

  const before = total(sources.values());
  const describe = (files: Map<string, Uint8Array>) =>
    `${[...files.keys()].join(' and ')}: ${showSize(lengthOf(files))}, ${Math.round((100 * lengthOf(files)) / before)}%`;
  const [oldDownload, newDownload] = tally.download;
  return [
    `Before  ${[...sources.keys()].map((path) => basename(path)).join(' and ')}: ${showSize(before)}`,
    ...written.map((files) => `After   ${describe(files)}`),
    `In Puzzles, put "include decoders" in the init tab and tick ${method}. A script needs the "decoders" folder.`,
    ...notes,
    '',
    ...tally.table(),
    ...(newDownload < oldDownload ? [] : ["For this file alone, Verge3D's own .xz is the smaller download."]),
  ];
}
