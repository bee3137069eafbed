import { messageOf, show } from '../../common/errors.js';
import { downloadFile } from '../../engine/gltf/download.js';
import { forgetBlob, hookWorkers, type Ktx2Loader, startTranscoder } from '../../engine/gltf/ktx2.js';
import { loaderOf } from '../../engine/gltf/loader.js';
import type { ImageLoader, Parser } from '../../engine/gltf/parser.js';
import type { App, Engine, Texture } from '../../engine/types.js';
import { downloadDecoder, errorOfWorker, type LocateFile, missingDecoder, startWorker } from '../workers/index.js';
import { cutOff, need, takeExtension } from './json.js';

const NAME = 'KHR_texture_basisu';

/** Gives the app's own KTX2Loader a transcoder: the npm package of Verge3D has none. */
export class Transcoder {
  #v3d: Engine;
  #app: App;
  #locate: LocateFile;
  #starting: Promise<Ktx2Loader> | undefined;
  #started: Ktx2Loader | undefined;
  #hooked: Promise<unknown> | null = null;
  /** What rejects each image that is being decoded. */
  #decoding = new Set<(error: Error) => void>();

  constructor(v3d: Engine, app: App, locate: LocateFile) {
    this.#v3d = v3d;
    this.#app = app;
    this.#locate = locate;
  }

  ready(): Promise<Ktx2Loader> {
    return (this.#starting ??= this.#start().finally(() => (this.#starting = undefined)));
  }

  async #start(): Promise<Ktx2Loader> {
    const loader = loaderOf(this.#app)?.ktx2Loader;
    if (!loader) throw missingDecoder('KTX2', 'the app has no KTX2Loader');
    if (
      await loader.transcoderPending?.then(
        () => true,
        () => false,
      )
    )
      return loader;
    loader.transcoderPending = null;
    // A Verge3D installation has a transcoder beside v3d.js, and a script may have chosen one.
    const [script, wasm] = await downloadDecoder('KTX2', (file) => loader.transcoderPath + file)
      .catch(() => downloadDecoder('KTX2', this.#locate))
      .catch((error: unknown) => Promise.reject(missingDecoder('KTX2', error)));
    await startTranscoder(this.#v3d, (this.#started = loader), script!, wasm!);
    return loader;
  }

  async decode(data: ArrayBuffer): Promise<Texture> {
    checkContainer(data);
    const loader = await this.ready();
    this.#hearOfWorkerErrors(loader);
    const url = URL.createObjectURL(new Blob([data]));
    let abandon!: (error: Error) => void;
    try {
      return await new Promise<Texture>((resolve, reject) => {
        abandon = reject;
        this.#decoding.add(abandon);
        loader.loadAsync(url).then(resolve, (error: unknown) => {
          reject(new Error(`It is damaged (${messageOf(error)}). Compress it again.`, { cause: error }));
        });
      });
    } finally {
      this.#decoding.delete(abandon);
      forgetBlob(this.#v3d, url);
    }
  }

  /** The engine waits for ever for a worker that has failed. */
  #hearOfWorkerErrors(loader: Ktx2Loader): void {
    if (this.#hooked === loader.transcoderPending) return;
    this.#hooked = loader.transcoderPending;
    const failAll = (cause: unknown) => {
      for (const abandon of this.#decoding) abandon(missingDecoder('KTX2', cause));
      // The next load starts new workers.
      queueMicrotask(() => loader.workerPool.dispose());
    };
    hookWorkers(loader, (create) => {
      try {
        const worker = startWorker(create);
        worker.addEventListener('error', (event) => {
          event.preventDefault();
          failAll(errorOfWorker(event));
        });
        return worker;
      } catch (error) {
        failAll(error);
        throw error;
      }
    });
  }

  dispose(): void {
    this.#started?.dispose();
  }
}

/** The transcoder reads past the end of a short file, and may then give an image of noise. */
function checkContainer(data: ArrayBuffer): void {
  if (new TextDecoder().decode(data.slice(1, 7)) !== 'KTX 20') throw new Error('It is not a KTX2 image.');
  const view = new DataView(data);
  const levels = data.byteLength < 80 ? 1 : Math.max(1, view.getUint32(40, true));
  let end = 80 + 24 * levels;
  for (let at = 80; at < 80 + 24 * levels && end <= data.byteLength; at += 24)
    end = Math.max(end, view.getUint32(at, true) + view.getUint32(at + 8, true));
  if (end > data.byteLength) throw new Error(cutOff('It', data.byteLength, end));
}

/** KHR_texture_basisu. The engine reads it, but draws black when it has no transcoder, or an image fails. */
export function readKtx2(
  v3d: Engine,
  parser: Parser,
  transcoder: Transcoder,
  fail: (error: unknown) => void,
): (() => Promise<void>) | undefined {
  const { json } = parser;
  const textures = json.textures?.filter((texture) => texture.extensions?.[NAME]) ?? [];
  if (!textures.length) return undefined;

  const reportFailures = (ktx2: Ktx2Loader) => {
    const { loadImageSource } = parser;
    parser.loadImageSource = (index, loader) => {
      if (loader !== ktx2) return loadImageSource.call(parser, index, loader);
      const { name, uri } = need(json.images, index, 'image');
      const what = `The KTX2 image ${show(uri && !uri.startsWith('data:') ? uri : (name ?? index))}`;
      const load: ImageLoader['load'] = (url, onLoad, _onProgress, onError) =>
        void downloadFile(parser, url)
          .catch((error: unknown) =>
            Promise.reject(
              new Error(`It could not be loaded (${messageOf(error)}). Put it beside the file.`, { cause: error }),
            ),
          )
          .then((data) => transcoder.decode(data))
          .finally(() => v3d.Cache.remove(url))
          .then(onLoad, (error: unknown) => {
            fail(new Error(`${what} cannot be used. ${messageOf(error)}`, { cause: error }));
            onError(error);
          });
      return loadImageSource.call(parser, index, { load });
    };
  };

  return async () => {
    try {
      reportFailures(await transcoder.ready());
    } catch (error) {
      if (json.extensionsRequired?.includes(NAME) || textures.some(({ source }) => source === undefined)) throw error;
      for (const texture of textures) takeExtension(texture, NAME);
    }
  };
}
