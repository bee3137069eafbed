import type { Engine, Texture } from '../types.js';
import type { FileLoader, Parser } from './parser.js';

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

/**
 * The engine's FileLoader waits for ever when a connection drops in mid-file, and so does each later
 * request for that URL. For the requests that `start` makes, the stream ends instead, and the short file is noticed.
 */
export function withEndingStreams(start: () => void): void {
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
  return download(packed ? new XZLoader() : parser.fileLoader, url, onProgress).then((data) => ({ data, url }));
}

/** Downloads a file that a glTF names, through the loader's manager. */
export function downloadFile(parser: Parser, url: string): Promise<ArrayBuffer> {
  return download(parser.fileLoader, url);
}

function download(
  loader: FileLoader,
  url: string,
  onProgress?: Parameters<FileLoader['load']>[2],
): Promise<ArrayBuffer> {
  return new Promise((resolve, reject) => {
    const onError = (error: unknown) => {
      const status = (error as { target?: { status?: number } }).target?.status;
      reject(
        error instanceof Error
          ? error
          : new Error(status === undefined ? 'the .xz data is corrupt' : `status ${status}`),
      );
    };
    withEndingStreams(() => loader.load(url, resolve, onProgress, onError));
  });
}
