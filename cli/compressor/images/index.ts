/** Gives a scene lighter images. Its textures keep their numbers and names. */
import { readFileSync } from 'node:fs';
import { messageOf } from '../../../runtime/common/errors.js';
import { type Asset, type Json, walkJson } from '../asset.js';
import type { Tally } from '../figures.js';
import { isRelative, pathOf, uriOf } from '../files.js';
import type { Format, Wanted } from './convert.js';
import type { ImageStore, Stored } from './store.js';
import { sampledWidthOf, type TextureDef, texturesOf, usesOf, verge3dPartOf } from './uses.js';

export interface ImageOptions {
  format: Format;
  maxSize: number;
  store: ImageStore;
  /** Whether the app's logic finds a texture by this name. Nothing, if the logic is not known. */
  isNamed(name: string): boolean | undefined;
  /** Whether the logic paints a scatter's density with a texture of this name. */
  isDensity(name: string): boolean;
  /** False if the app never shows the world as its background. */
  hasBackground: boolean;
  /** The folder for the new file of an image. */
  folderFor(original: string): string;
  progress(text: string): void;
}

type ImageDef = NonNullable<Json['images']>[number];

const BASISU = 'KHR_texture_basisu';
const MIME_TYPES = { webp: 'image/webp', ktx2: 'image/ktx2', hdr: 'image/vnd.radiance', 'hdr.xz': 'application/x-xz' };

const withoutExtension = (name: string) => name.trim().replace(/\.\w+$/, '');

/** The names in the scene's `scatter.density` keys. */
function densitiesIn(json: Json): Set<string> {
  const names = new Set<string>();
  JSON.stringify([json.nodes, json.meshes], (key, value: unknown) => {
    if (/density/i.test(key) && typeof value === 'string') names.add(withoutExtension(value));
    return value;
  });
  return names;
}

/** The path of an image that is a file beside the scene. */
function fileOf({ uri }: ImageDef, scene: string): string | undefined {
  return uri !== undefined && isRelative(uri) ? pathOf(uri.replace(/\?.*/, ''), scene) : undefined;
}

function readImage(asset: Asset, image: ImageDef, scene: string): Uint8Array {
  const { uri, bufferView = -1 } = image;
  const file = fileOf(image, scene);
  if (file) return readFileSync(file);
  const bytes = uri?.startsWith('data:')
    ? Buffer.from(uri.slice(uri.indexOf(',') + 1), 'base64')
    : asset.views[bufferView];
  if (!bytes) throw new Error('it comes from another place on the web');
  return bytes;
}

function useKtx2(asset: Asset, textures: TextureDef[], source: number): void {
  for (const texture of textures) {
    delete texture.source;
    texture.extensions = { ...texture.extensions, [BASISU]: { source } };
  }
  asset.require(BASISU);
}

/**
 * The engine makes one texture, with one name, of all that have the same file and sampler. A sampler of their own keeps
 * these apart, while the file is still fetched once.
 */
function keepApart(json: Json, textures: TextureDef[]): void {
  const samplers = (json.samplers ??= []);
  const copies = new Map<number, number>();
  for (const texture of textures) {
    const { sampler = -1 } = texture;
    if (!copies.has(sampler)) copies.set(sampler, samplers.push({ ...samplers[sampler] }) - 1);
    texture.sampler = copies.get(sampler);
  }
}

/** Puts the new bytes where the image is embedded. Equal images share a buffer view. */
function embed(asset: Asset, image: ImageDef, { result }: Stored, first: ImageDef): void {
  const view = image.bufferView;
  if (view === undefined) {
    if (result) image.uri = `data:${image.mimeType};base64,${Buffer.from(result.bytes).toString('base64')}`;
    return;
  }
  image.bufferView = first.bufferView ?? view;
  if (result) asset.replaceView(image.bufferView, result.bytes);
  let isUsed = false;
  walkJson(asset.json, ({ bufferView }) => (isUsed ||= bufferView === view));
  if (!isUsed) asset.replaceView(view, new Uint8Array(1));
}

/** Edits the asset, whose file is at `scene`, and counts its images into `tally`. Returns notes for the user. */
export async function lightenImages(
  asset: Asset,
  scene: string,
  options: ImageOptions,
  tally: Tally,
): Promise<string[]> {
  const { json } = asset;
  const densities = densitiesIn(json);
  const notes: string[] = [];

  const jobs = [...usesOf(json)].flatMap(([index, use]) => {
    const image = json.images![index]!;
    const textures = texturesOf(json, index);
    const names = textures.flatMap(({ name }) => name || image.name || []);
    const title = (fileOf(image, scene) && image.uri) || names[0] || String(index);
    const isNamed = names.some(options.isNamed);
    const mayBeNamed = names.some((name) => options.isNamed(name) !== false);
    const isDensity = names.map(withoutExtension).some((name) => densities.has(name) || options.isDensity(name));
    // A texture that has several images chooses among them by their formats.
    const isPlain = textures.every(
      ({ source, extensions = {} }) =>
        source === index && !Object.keys(extensions).some((name) => /_texture_(basisu|webp|avif)/.test(name)),
    );
    // An older "replace texture" puzzle cannot put a plain image into a compressed texture.
    const format = isNamed ? 'webp' : options.format;
    const wanted: Wanted = {
      use,
      format: isPlain && !isDensity ? format : undefined,
      maxSize: options.maxSize,
      hdrWidth: /hdr|radiance|xz/i.test(`${title}${image.mimeType}`)
        ? sampledWidthOf(json, index, options.hasBackground)
        : Infinity,
      mayPackHdr: textures.every((texture) => verge3dPartOf(texture)?.source === index),
    };
    try {
      return [{ index, image, textures, title, mayBeNamed, wanted, bytes: readImage(asset, image, scene) }];
    } catch (error) {
      notes.push(
        `The image "${title}" is left as it is: ${(error as { code?: string }).code === 'ENOENT' ? 'its file is missing' : messageOf(error)}.`,
      );
      return [];
    }
  });

  const firsts = new Map<Stored, (typeof jobs)[number]>();
  for (const [count, job] of jobs.entries()) {
    const { index, image, textures, title, bytes } = job;
    options.progress(`Image ${count + 1} of ${jobs.length}: ${title}`);
    const stored = await options.store.convert(bytes, job.wanted).catch((error: unknown): Stored => {
      return { memory: [0, 0], note: `is left as it is: ${messageOf(error).split('\n')[0]}.` };
    });
    const { result, note, memory } = stored;
    if (note) notes.push(`The image "${title}" ${note}`);
    if (!firsts.has(stored)) firsts.set(stored, job);
    const first = firsts.get(stored)!;
    const settingsOf = (each: typeof job) => JSON.stringify(each.textures.map(verge3dPartOf));
    const isMerged = first !== job && !job.mayBeNamed && !first.mayBeNamed && settingsOf(first) === settingsOf(job);
    if (first !== job && !isMerged) keepApart(json, textures);
    if (result) image.mimeType = MIME_TYPES[result.extension];
    if (result?.extension === 'ktx2') useKtx2(asset, textures, index);

    const file = fileOf(image, scene);
    if (file) {
      const path = options.store.place(stored, file, options.folderFor(file));
      if (path !== file) image.uri = uriOf(path, scene);
      tally.addImage(file, bytes.length, path, (result?.bytes ?? bytes).length);
    } else embed(asset, image, stored, first.image);
    tally.addMemory(memory[0], isMerged ? 0 : memory[1]);
  }
  return notes;
}
