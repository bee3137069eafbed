import type { Engine, Texture } from '../types.js';
import { loaders } from './download.js';
import type { ImageLoader } from './parser.js';

export interface Ktx2Loader extends ImageLoader {
  transcoderPath: string;
  transcoderPending: Promise<unknown> | null;
  manager: object;
  init(): Promise<unknown>;
  detectSupport(renderer: unknown): this;
  loadAsync(url: string): Promise<Texture>;
  dispose(): void;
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
