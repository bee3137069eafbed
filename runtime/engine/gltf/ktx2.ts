import type { Engine, Texture } from '../types.js';
import { loaders } from './download.js';
import type { ImageLoader } from './parser.js';

export interface Ktx2Loader extends ImageLoader {
  transcoderPath: string;
  transcoderPending: Promise<unknown> | null;
  manager: object;
  workerPool: { workerCreator(): Worker; dispose(): void };
  init(): Promise<unknown>;
  detectSupport(renderer: unknown): this;
  loadAsync(url: string): Promise<Texture>;
  dispose(): void;
}

/** The engine's worker never answers if its transcoder fails to start. This turns that failure into an error event. */
const RETHROW = `self.addEventListener('unhandledrejection',(event)=>{event.preventDefault();throw event.reason});\n`;

/** Starts a KTX2 loader with a transcoder that is already in memory. */
export async function startTranscoder(
  v3d: Engine,
  loader: Ktx2Loader,
  script: ArrayBuffer,
  wasm: ArrayBuffer,
): Promise<void> {
  const urls = [[RETHROW, script], [wasm]].map((parts) => URL.createObjectURL(new Blob(parts)));
  const { manager } = loader;
  loader.manager = new (loaders(v3d).LoadingManager)().setURLModifier((url) => urls[Number(url.endsWith('.wasm'))]!);
  const started = loader.init();
  loader.manager = manager;
  try {
    await started;
  } finally {
    for (const url of urls) forgetBlob(v3d, url);
  }
}

/** Has each worker of a loader that has started made by `around`. */
export function hookWorkers({ workerPool }: Ktx2Loader, around: (create: () => Worker) => Worker): void {
  const { workerCreator } = workerPool;
  workerPool.workerCreator = () => around(() => workerCreator.call(workerPool));
}

export function forgetBlob(v3d: Engine, url: string): void {
  v3d.Cache.remove(url);
  URL.revokeObjectURL(url);
}
