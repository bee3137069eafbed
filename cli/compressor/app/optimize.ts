/** Turns a finished app into a lighter copy. Everything is read from the input, and written to the same place in the copy. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { decoderSize, filesOf, lengthOf, Tally } from '../figures.js';
import { packedSizeOf, readAsset } from '../files.js';
import { compressGeometry } from '../geometry.js';
import type { Format } from '../images/convert.js';
import { type ImageOptions, lightenImages } from '../images/index.js';
import { ImageStore } from '../images/store.js';
import { checkOutput, isInside, realPathOf, writeCopy } from './copy.js';
import { AppFolder } from './folder.js';
import { chooseGeometry } from './geometry-choice.js';
import { findScenes, writeScene } from './scenes.js';

export interface OptimizeOptions {
  input: string;
  output: string;
  textures: Format;
  maxSize: number;
  /** The package's `dist` folder. */
  dist: string;
  progress(text: string): void;
}

const BASISU = 'KHR_texture_basisu';

type Write = (files: Map<string, Uint8Array>) => void;

/** The engine looks for its KTX2 transcoder beside its own file. */
function addTranscoder(app: AppFolder, dist: string, write: Write): void {
  for (const folder of app.engines.map(dirname)) {
    if (filesOf('KTX2').every((file) => existsSync(join(folder, file)))) continue;
    write(new Map(filesOf('KTX2').map((file) => [join(folder, file), readFileSync(join(dist, 'decoders', file))])));
  }
}

async function lighten(app: AppFolder, options: OptimizeOptions, write: Write): Promise<string[]> {
  const { textures: format, maxSize, dist, progress } = options;
  const notes: string[] = [];
  const scenes = await findScenes(app, notes);
  if (!scenes.length)
    throw new Error(
      [`"${options.input}" has no scene that can be read. Name the folder with the .gltf or .glb file.`, ...notes].join(
        '\n',
      ),
    );
  if (format === 'ktx2' && app.engines.some((path) => !readFileSync(path, 'utf8').includes(BASISU)))
    throw new Error('The Verge3D of this app is too old for KTX2. Update the app, or use --textures webp.');

  const geometry = await chooseGeometry(app, scenes, dist, progress);
  const tally = new Tally();
  const store = new ImageStore();
  const hasKtx2 = [false, false];
  for (const scene of scenes) {
    const name = relative(app.root, scene.source);
    const { asset } = await readAsset(scene.source);
    const usesKtx2 = () => asset.json.extensionsUsed?.includes(BASISU) === true;
    hasKtx2[0] ||= usesKtx2();
    const left = geometry.sources.has(scene.source) ? await compressGeometry(asset, geometry.method) : [];
    const images: ImageOptions = {
      format,
      maxSize,
      store,
      hasBackground: app.hasBackground,
      isNamed: (texture) => app.mentions(texture),
      isDensity: (texture) => app.paintsDensityWith(texture),
      folderFor: (original) => dirname(isInside(original, app.root) ? original : scene.path),
      progress: (text) => progress(`${name}: ${text}`),
    };
    // Of a plain file and a twin that differ, a visitor fetches only one.
    left.push(...(await lightenImages(asset, scene.path, images, scene.writesPacked ? tally : new Tally())));
    notes.push(...left.map((note) => `${name}: ${note}`));
    hasKtx2[1] ||= usesKtx2();

    progress(`${name}: Writing`);
    const { plain, packed, keptTwins } = await writeScene(scene, asset, scenes);
    write(new Map([...plain, ...packed]));
    if (!scene.writesPacked) continue;
    tally.scenes[0] += await packedSizeOf(scene.files);
    tally.scenes[1] += lengthOf(packed) + (await packedSizeOf(keptTwins));
  }
  write(store.files);
  if (hasKtx2[1] && !hasKtx2[0]) addTranscoder(app, dist, write);
  for (const side of [0, 1])
    tally.decoders[side] = geometry.decoder[side]! + (hasKtx2[side] ? decoderSize(dist, 'KTX2') : 0);

  notes.push(...geometry.notes);
  if (app.hasPlainLogic)
    notes.push(
      'The app does not load its .xz files, which the table counts. In Puzzles, tick "compressed assets" in "configure application".',
    );
  if (store.files.size)
    notes.push('The old images stay in the copy, as puzzles may ask for them. The scenes no longer fetch them.');
  return [...notes, '', ...tally.table()];
}

/** Returns the lines to show. */
export async function optimizeApp(options: OptimizeOptions): Promise<string[]> {
  const root = realPathOf(options.input);
  const output = realPathOf(options.output);
  checkOutput(root, output);
  const files = new Map<string, Uint8Array>();
  const lines = await lighten(new AppFolder(root), options, (more) =>
    more.forEach((data, path) => files.set(path, data)),
  );
  writeCopy(root, output, files);
  return [...lines, '', `The lighter app is in ${options.output}.`];
}
