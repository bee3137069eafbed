/** Reads and writes .gltf and .glb files. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { messageOf } from '../../runtime/common/errors.js';
import { cutOff, inspectFile } from '../../runtime/features/loading/json.js';
import { Asset, type Json, walkJson } from './asset.js';
import { MESHOPT } from './meshopt.js';
import { packXz, unpackXz } from './xz.js';

const GLB = 0x46546c67;
const JSON_CHUNK = 0x4e4f534a;
const BIN_CHUNK = 0x004e4942;

export const isRelative = (uri: string) => !/^([a-z][a-z\d+.-]*:|\/)/i.test(uri);
const padded = (length: number) => (length + 3) & ~3;

/** Verge3D's exporters write a file's name as it is, with any percent sign. */
export function pathOf(uri: string, file: string): string {
  try {
    return resolve(dirname(file), decodeURIComponent(uri));
  } catch {
    return resolve(dirname(file), uri);
  }
}

export function uriOf(path: string, file: string): string {
  return relative(dirname(file), path).split(sep).map(encodeURIComponent).join('/');
}

function parse(bytes: Uint8Array): { json: Json; bin?: Uint8Array } {
  const content = inspectFile(new Uint8Array(bytes).buffer);
  const data = typeof content === 'string' ? undefined : Buffer.from(content);
  const end = data ? 20 + data.readUInt32LE(12) : 0;
  let json: Partial<Json> | null;
  try {
    json = JSON.parse(data?.toString('utf8', 20, end) ?? (content as string)) as typeof json;
  } catch (error) {
    throw new Error(`It is not a glTF file, or is cut off (${messageOf(error)}). Export it again.`, { cause: error });
  }
  if (!json?.asset) throw new Error('It is not a glTF file. Export the scene as glTF.');
  if (json.extensionsUsed?.some((name) => name.endsWith('meshopt_compression')))
    throw new Error('It is compressed already. Start from the original export.');
  return { json: { accessors: [], bufferViews: [], meshes: [], ...json }, bin: data?.subarray(end + 8) };
}

/** `files` are the paths that were read, with their sizes. */
export async function readAsset(path: string): Promise<{ asset: Asset; files: Map<string, number> }> {
  const files = new Map<string, number>();
  const isPacked = /\.xz$/i.test(path);
  const read = async (file: string) => {
    const data = readFileSync(file);
    files.set(file, data.length);
    return isPacked ? unpackXz(data) : data;
  };
  const { json, bin } = parse(await read(path));
  const buffers: Uint8Array[] = [];
  for (const { uri, byteLength } of json.buffers ?? []) {
    const what = uri === undefined || uri.startsWith('data:') ? 'Its buffer' : `The buffer "${uri}"`;
    let data = bin;
    try {
      if (uri?.startsWith('data:')) data = Buffer.from(uri.slice(uri.indexOf(',') + 1), 'base64');
      else if (uri !== undefined) data = await read(pathOf(uri, path) + (isPacked ? '.xz' : ''));
    } catch (error) {
      throw new Error(`${what} could not be read (${messageOf(error)}). Put it beside the file.`, { cause: error });
    }
    if (!data || data.length < byteLength) throw new Error(cutOff(what, data?.length ?? 0, byteLength));
    buffers.push(data);
  }
  return { asset: new Asset(json, buffers), files };
}

/** What these files weigh as `.xz`: as the exporter has packed them, or else as it would. */
export async function packedSizeOf(paths: Iterable<string>): Promise<number> {
  let size = 0;
  for (const path of paths) {
    const twin = path.replace(/(\.xz)?$/i, '.xz');
    size += existsSync(twin) ? statSync(twin).size : (await packXz(readFileSync(path))).length;
  }
  return size;
}

/** Puts all views into one buffer. Meshopt views also have a place in a second one, which has no data. */
function packViews({ json, views }: Asset): Buffer {
  const bin = Buffer.alloc(views.reduce((sum, { length }) => sum + padded(length), 0));
  let end = 0;
  let decodedEnd = 0;
  json.bufferViews.forEach((view, i) => {
    const meshopt = view.extensions?.[MESHOPT] as object | undefined;
    Object.assign(meshopt ?? view, { buffer: 0, byteOffset: end, byteLength: views[i]!.length });
    bin.set(views[i]!, end);
    end += padded(views[i]!.length);
    if (!meshopt) return;
    Object.assign(view, { buffer: 1, byteOffset: decodedEnd });
    decodedEnd += padded(view.byteLength);
  });
  const fallback = { byteLength: decodedEnd, extensions: { [MESHOPT]: { fallback: true } } };
  json.buffers = [{ byteLength: bin.length }, ...(decodedEnd ? [fallback] : [])];
  return bin;
}

/** Textures, fonts and videos stay where they are, so a file that is written elsewhere must point back at them. */
export function moveAsset({ json }: Asset, input: string, output: string): void {
  const way = uriOf(dirname(resolve(input)), resolve(output));
  walkJson(json, (object) => {
    if (way && typeof object.uri === 'string' && isRelative(object.uri)) object.uri = `${way}/${object.uri}`;
  });
}

/** glTF allows no empty list at its top. */
export function jsonBytes(json: Json): Buffer {
  const entries = Object.entries(json).filter(([, value]) => !Array.isArray(value) || value.length);
  return Buffer.from(JSON.stringify(Object.fromEntries(entries)));
}

/** The contents of the files to write, by path. */
export function serialize(
  asset: Asset,
  output: string,
  binPath = output.replace(/gltf$/i, 'bin'),
): Map<string, Uint8Array> {
  const { json } = asset;
  const bin = packViews(asset);
  if (/\.gltf$/i.test(output)) {
    json.buffers![0]!.uri = encodeURIComponent(basename(binPath));
    return new Map([
      [output, jsonBytes(json)],
      [binPath, bin],
    ]);
  }
  const text = jsonBytes(json);
  const spaces = Buffer.alloc(padded(text.length) - text.length, ' ');
  const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
  const length = padded(text.length);
  const head = words(GLB, 2, 28 + length + bin.length, length, JSON_CHUNK);
  return new Map([[output, Buffer.concat([head, text, spaces, words(bin.length, BIN_CHUNK), bin])]]);
}
