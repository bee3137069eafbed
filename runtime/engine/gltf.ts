import { clipDelays } from './animation.js';
import type { App, BufferAttribute, Clip, Engine, Geometry, Object3D, Texture } from './types.js';

type Extensions = { extensions?: Record<string, unknown>; extras?: unknown };

export interface AccessorDef {
  bufferView?: number;
  byteOffset?: number;
  componentType: number;
  normalized?: boolean;
  count: number;
  type: string;
  sparse?: {
    count: number;
    indices: { bufferView: number; byteOffset?: number; componentType: number };
    values: { bufferView: number; byteOffset?: number };
  };
}

export interface ViewDef extends Extensions {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
  byteStride?: number;
}

export interface PrimitiveDef extends Extensions {
  attributes: Record<string, number>;
  indices?: number;
  mode?: number;
  targets?: Record<string, number>[];
}

export interface GltfJson {
  extensionsUsed?: string[];
  extensionsRequired?: string[];
  accessors?: AccessorDef[];
  bufferViews?: ViewDef[];
  buffers?: { uri?: string; byteLength: number }[];
  meshes?: (Extensions & { name?: string; primitives: PrimitiveDef[] })[];
  nodes?: (Extensions & { name?: string; mesh?: number; skin?: number })[];
  textures?: (Extensions & { source?: number })[];
}

/** The engine's GLTFParser. Its `load…` methods may be replaced on an instance. */
export interface Parser {
  json: GltfJson;
  options: { path: string; manager: object; loadBinXZ?: boolean };
  fileLoader: FileLoader;
  associations: Map<object, unknown>;
  onProgress?(percent: number): void;
  getDependency(type: 'buffer' | 'bufferView', index: number): Promise<ArrayBuffer>;
  getDependency(type: 'accessor', index: number): Promise<BufferAttribute>;
  loadBuffer(index: number): Promise<ArrayBuffer | null>;
  loadBufferView(index: number): Promise<ArrayBuffer>;
  loadAccessor(index: number): Promise<BufferAttribute>;
  loadGeometries(primitives: PrimitiveDef[]): Promise<Geometry[]>;
  loadMesh(index: number): Promise<Object3D>;
  createNodeMesh(index: number): Promise<Object3D> | null;
  loadImageSource(index: number, loader: unknown): Promise<Texture>;
  assignTexture(
    params: Record<string, unknown>,
    slot: string,
    info: Extensions,
    encoding?: number,
  ): Promise<Texture | null>;
}

interface FileLoader {
  setResponseType(type: string): this;
  load(
    url: string,
    onLoad: (data: ArrayBuffer) => void,
    onProgress: ((progress: ProgressEvent | number) => void) | undefined,
    onError: (error: unknown) => void,
  ): void;
}

export interface Ktx2Loader {
  transcoderPath: string;
  transcoderPending: Promise<unknown> | null;
  manager: object;
  init(): Promise<unknown>;
  detectSupport(renderer: unknown): this;
  loadAsync(url: string): Promise<Texture>;
  dispose(): void;
}

type OnError = (error: unknown) => void;
type OnParsed = (gltf: { animations?: { clip: Clip; startAt: number }[] }) => void;

interface Loader {
  ktx2Loader: Ktx2Loader | null;
  register(plugin: (parser: Parser) => object): void;
  load(url: string, onLoad: OnParsed, onProgress?: unknown, onError?: OnError): void;
  parse(data: ArrayBuffer | string, path: string, onLoad: OnParsed, onError?: OnError, ...rest: unknown[]): void;
}

type Loaders = Engine & {
  FileLoader: new () => FileLoader;
  XZLoader: new () => FileLoader;
  TextureLoader: new () => { loadAsync(url: string): Promise<Texture> };
  LoadingManager: new () => { setURLModifier(modify: (url: string) => string): object };
  LoaderUtils: { resolveURL(url: string, path: string): string };
};

export function loaders(v3d: Engine): Loaders {
  return v3d as Loaders;
}

export function loaderOf(app: App): Loader | undefined {
  return (app as App & { loader?: Loader | null }).loader ?? undefined;
}

export interface LoaderHooks {
  /** May return other bytes to parse. */
  inspect(data: ArrayBuffer): ArrayBuffer | string;
  /** Runs before the engine reads the JSON. Parsing waits for the function that it returns. */
  extend(parser: Parser, fail: OnError): () => Promise<unknown>;
  /** The error to give the user for a file that arrived but could not be used. */
  failed(url: string, cause: unknown): Error;
  /** Counts the loads that are under way. */
  busy(change: 1 | -1): void;
}

/** Marks a failure of parsing, as opposed to one of the request, which the user gets as it is. */
class ParseFailure extends Error {}

/** Makes every load of the app's loader end in exactly one callback. */
export function hookLoader(v3d: Engine, loader: Loader, hooks: LoaderHooks): void {
  const { load, parse } = loader;
  let failCurrent: OnError = () => {};
  loader.register((parser) => ({ name: 'verge3d-prefab', beforeRoot: hooks.extend(parser, failCurrent) }));

  loader.parse = function (data, path, onLoad, onError, ...rest) {
    let settled = false;
    const fail: OnError = (cause) => {
      if (!settled) onError?.(new ParseFailure(cause instanceof Error ? cause.message : String(cause), { cause }));
      settled = true;
    };
    const parsed: OnParsed = (gltf) => {
      if (settled) return;
      settled = true;
      for (const { clip, startAt } of gltf.animations ?? []) if (startAt) clipDelays.set(clip, startAt);
      onLoad(gltf);
    };
    try {
      failCurrent = fail;
      parse.call(this, typeof data === 'string' ? data : hooks.inspect(data), path, parsed, fail, ...rest);
    } catch (error) {
      fail(
        error instanceof SyntaxError
          ? `It is not a glTF file, or is cut off (${error.message}). Export it again.`
          : error,
      );
    } finally {
      failCurrent = () => {};
    }
  };

  loader.load = function (url, onLoad, onProgress, onError) {
    const ending =
      <T>(callback: (value: T) => void) =>
      (value: T) => {
        try {
          callback(value);
        } finally {
          hooks.busy(-1);
        }
      };
    const failed: OnError = (error) => {
      if (error instanceof ParseFailure) v3d.Cache.remove(url);
      onError?.(error instanceof ParseFailure ? hooks.failed(url, error.cause) : error);
    };
    withEndingStreams(() => load.call(this, url, ending(onLoad), onProgress, ending(failed)));
    hooks.busy(1);
  };
}

/**
 * The engine's FileLoader waits for ever when a connection drops in mid-file, and so does each later
 * request for that URL. For the requests that `start` makes, the stream ends instead, and the short file is noticed.
 */
function withEndingStreams(start: () => void): void {
  const original = globalThis.fetch;
  globalThis.fetch = async (...args) => {
    const response = await original(...args);
    const { body } = response;
    const getReader = body?.getReader?.bind(body) as (() => ReadableStreamDefaultReader) | undefined;
    if (!getReader) return response;
    const endingReader = () => {
      const reader = getReader();
      return { read: () => reader.read().catch(() => ({ done: true })) };
    };
    Object.assign(body!, { getReader: endingReader });
    return response;
  };
  try {
    start();
  } finally {
    globalThis.fetch = original;
  }
}

/** Downloads an external buffer as the engine does, but with the error callback that it forgets. */
export function downloadBuffer(v3d: Engine, parser: Parser, uri: string): Promise<{ data: ArrayBuffer; url: string }> {
  const { XZLoader, LoaderUtils } = loaders(v3d);
  const packed = parser.options.loadBinXZ && !uri.startsWith('data:');
  const url = LoaderUtils.resolveURL(uri, parser.options.path) + (packed ? '.xz' : '');
  const onProgress = (progress: ProgressEvent | number) => {
    const share =
      typeof progress === 'number' ? progress : progress.lengthComputable ? progress.loaded / progress.total : 1;
    parser.onProgress?.(100 * (0.3 + 0.7 * share));
  };
  return new Promise((resolve, reject) => {
    const onError: OnError = (error) => {
      const status = (error as { target?: { status?: number } }).target?.status;
      reject(
        error instanceof Error
          ? error
          : new Error(status === undefined ? 'the .xz data is corrupt' : `status ${status}`),
      );
    };
    withEndingStreams(() =>
      (packed ? new XZLoader() : parser.fileLoader).load(url, (data) => resolve({ data, url }), onProgress, onError),
    );
  });
}

/** Starts a KTX2 loader with a transcoder that is already in memory. */
export async function startTranscoder(
  v3d: Engine,
  loader: Ktx2Loader,
  script: ArrayBuffer,
  wasm: ArrayBuffer,
): Promise<void> {
  const urls = [script, wasm].map((bytes) => URL.createObjectURL(new Blob([bytes])));
  const { manager } = loader;
  loader.manager = new (loaders(v3d).LoadingManager)().setURLModifier((url) => urls[Number(url.endsWith('.wasm'))]!);
  const started = loader.init();
  loader.manager = manager;
  await started;
  for (const url of urls) forgetBlob(v3d, url);
}

export function forgetBlob(v3d: Engine, url: string): void {
  v3d.Cache.remove(url);
  URL.revokeObjectURL(url);
}

/** Puts `copy` in the place of a mesh that the parser has just made. */
export function replaceLoaded(parser: Parser, original: Object3D, rebuild: (object: Object3D) => Object3D): Object3D {
  const originals = [original, ...original.children];
  const copy = rebuild(original);
  [copy, ...copy.children].forEach((object, i) =>
    parser.associations.set(object, parser.associations.get(originals[i]!)),
  );
  return copy;
}

/** Verge3D 4.3 has the extension, which quantized texture coordinates rely on; later versions dropped it. */
export function readsTextureTransform(parser: Parser): boolean {
  return Boolean((parser as Parser & Extensions).extensions?.KHR_texture_transform);
}
