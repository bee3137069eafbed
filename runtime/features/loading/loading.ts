import { messageOf, PrefabError } from '../../common/errors.js';
import { hookLoader, type Load, loaderOf } from '../../engine/gltf/loader.js';
import type { Parser } from '../../engine/gltf/parser.js';
import type { App, Engine, Texture } from '../../engine/types.js';
import { type Decoded, readAccessors } from './accessors.js';
import { Blocking } from '../workers/blocking.js';
import { checkBuffers } from './buffers.js';
import type { LocateFile } from '../workers/decoder-files.js';
import { readDraco } from './draco.js';
import { type MakeCells, readGpuInstancing } from '../gpu-instances/extension.js';
import { claim, inspectFile } from './json.js';
import { readKtx2, Transcoder } from './ktx2.js';
import { readMeshopt } from './meshopt.js';
import { nameInOrder } from './names.js';
import { restoreOrigins } from './quantized-origins.js';
import { noteStripped } from './stripped.js';
import { readTextureTransform } from './texture-transform.js';
import { loadTexture, type TextureOptions } from './texture.js';
import { WorkerPool } from '../workers/worker-pool.js';

export interface LoadingHooks {
  locate: LocateFile;
  makeCells: MakeCells;
  /** Lets the rest of the runtime extend a parser too. */
  extend(parser: Parser): void;
  failed(url: string, error: PrefabError): void;
  busy(change: 1 | -1): void;
}

function beginLoad(url: string, hooks: LoadingHooks): Load {
  const blocking = new Blocking();
  hooks.busy(1);
  return {
    async explain(cause, hasArrived) {
      const blocked = await blocking.explain(cause, url);
      // An error such as 404 goes to the user as the engine gives it.
      if (!hasArrived && !blocked) return cause;
      const name = url.startsWith('data:') ? 'a data URL' : `"${url}"`;
      const error = new PrefabError('load-failed', `Cannot load ${name}. ${blocked ?? messageOf(cause)}`);
      hooks.failed(name.replaceAll('"', ''), Object.assign(error, { cause }));
      return error;
    },
    end() {
      blocking.stop();
      hooks.busy(-1);
    },
  };
}

/** The glTF extensions and decoders of one app. */
export class Loading {
  #v3d: Engine;
  #draco: WorkerPool;
  #meshopt: WorkerPool;
  #transcoder: Transcoder;

  constructor(v3d: Engine, app: App, hooks: LoadingHooks) {
    this.#v3d = v3d;
    this.#draco = new WorkerPool('Draco', hooks.locate);
    this.#meshopt = new WorkerPool('Meshopt', hooks.locate);
    this.#transcoder = new Transcoder(v3d, app, hooks.locate);
    const loader = loaderOf(app);
    if (!loader) return;

    hookLoader(v3d, loader, {
      inspect: inspectFile,
      begin: (url) => beginLoad(url, hooks),
      extend: (parser, fail) => {
        const decoded: Decoded = new Map();
        noteStripped(parser);
        nameInOrder(parser);
        restoreOrigins(v3d, parser);
        claim(parser.json, 'KHR_mesh_quantization');
        checkBuffers(v3d, parser, fail);
        readAccessors(v3d, parser, decoded);
        readTextureTransform(parser);
        readGpuInstancing(v3d, parser, hooks.makeCells);
        hooks.extend(parser);
        const steps = [
          readMeshopt(parser, this.#meshopt),
          readDraco(parser, this.#draco, decoded),
          readKtx2(v3d, parser, this.#transcoder, fail),
        ];
        return () => Promise.all(steps.map((step) => step?.()));
      },
    });
  }

  loadTexture(url: string, options?: TextureOptions): Promise<Texture> {
    return loadTexture(this.#v3d, this.#transcoder, url, options);
  }

  dispose(): void {
    this.#draco.dispose();
    this.#meshopt.dispose();
    this.#transcoder.dispose();
  }
}
