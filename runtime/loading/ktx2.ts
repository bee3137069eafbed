import { type Ktx2Loader, startTranscoder } from '../engine/gltf/ktx2.js';
import { loaderOf } from '../engine/gltf/loader.js';
import type { Parser } from '../engine/gltf/parser.js';
import type { App, Engine } from '../engine/types.js';
import { downloadDecoder, type LocateFile, missingDecoder } from './decoder-files.js';
import { takeExtension } from './json.js';

const NAME = 'KHR_texture_basisu';

/** Gives the app's own KTX2Loader a transcoder: the npm package of Verge3D has none. */
export class Transcoder {
  #v3d: Engine;
  #app: App;
  #locate: LocateFile;
  #starting: Promise<Ktx2Loader> | undefined;
  #started: Ktx2Loader | undefined;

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

  dispose(): void {
    this.#started?.dispose();
  }
}

/** KHR_texture_basisu. The engine reads it, but draws black when it has no transcoder. */
export function readKtx2({ json }: Parser, transcoder: Transcoder): (() => Promise<void>) | undefined {
  const textures = json.textures?.filter((texture) => texture.extensions?.[NAME]) ?? [];
  if (!textures.length) return undefined;
  return async () => {
    try {
      await transcoder.ready();
    } catch (error) {
      if (json.extensionsRequired?.includes(NAME) || textures.some(({ source }) => source === undefined)) throw error;
      for (const texture of textures) takeExtension(texture, NAME);
    }
  };
}
