import { messageOf, PrefabError } from '../../common/errors.js';
import type { Problems } from '../../common/problems.js';
import type { Template } from '../../core/entities/archetype.js';
import type { FeatureState, Scan } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { hookLoader, type Load } from '../../engine/gltf/load-errors.js';
import { loaderOf } from '../../engine/gltf/loader.js';
import type { Engine, Object3D, Texture } from '../../engine/types.js';
import { Blocking, decoderLocator, WorkerPool } from '../workers/index.js';
import { type Decoded, readAccessors } from './accessors.js';
import { checkBuffers } from './buffers.js';
import { readDraco } from './draco.js';
import { claim, inspectFile } from './json.js';
import { readKtx2, Transcoder } from './ktx2.js';
import { readMeshopt } from './meshopt.js';
import { nameInOrder } from './names.js';
import { hasLostOrigin, LOST_ORIGIN, restoreOrigins } from './quantized-origins.js';
import { noteStripped, STRIPPED, wasStripped } from './stripped.js';
import { readTextureTransform } from './texture-transform.js';
import { loadTexture, type TextureOptions } from './texture.js';

function beginLoad(url: string, problems: Problems): Load {
  const blocking = new Blocking();
  return {
    async explain(cause, hasArrived) {
      const blocked = await blocking.explain(cause, url);
      // An error such as 404 goes to the user as the engine gives it.
      if (!hasArrived && !blocked) return cause;
      const name = url.startsWith('data:') ? 'a data URL' : `"${url}"`;
      const error = new PrefabError('load-failed', `Cannot load ${name}. ${blocked ?? messageOf(cause)}`);
      problems.add('load-failed', name.replaceAll('"', ''), error.message);
      return Object.assign(error, { cause });
    },
    end: () => blocking.stop(),
  };
}

/** The glTF extensions and decoders of one app. */
export class Loading implements FeatureState {
  #v3d: Engine;
  #problems: Problems;
  #draco: WorkerPool;
  #meshopt: WorkerPool;
  #transcoder: Transcoder;

  constructor(world: World) {
    const { v3d, app, problems } = world;
    const locate = decoderLocator(world);
    this.#problems = problems;
    this.#v3d = v3d;
    this.#draco = new WorkerPool('Draco', locate);
    this.#meshopt = new WorkerPool('Meshopt', locate);
    this.#transcoder = new Transcoder(v3d, app, locate);
    const loader = loaderOf(app);
    if (!loader) return;

    hookLoader(v3d, loader, {
      inspect: inspectFile,
      begin: (url) => beginLoad(url, problems),
      extend: (parser, fail) => {
        const decoded: Decoded = new Map();
        noteStripped(parser);
        nameInOrder(parser);
        restoreOrigins(v3d, parser);
        claim(parser.json, 'KHR_mesh_quantization');
        checkBuffers(v3d, parser, fail);
        readAccessors(v3d, parser, decoded);
        readTextureTransform(parser);
        const steps = [
          readMeshopt(parser, this.#meshopt),
          readDraco(parser, this.#draco, decoded),
          readKtx2(v3d, parser, this.#transcoder, fail),
        ];
        return () => Promise.all(steps.map((step) => step?.()));
      },
    });
  }

  templateRead({ object }: Template): void {
    if (hasLostOrigin(object)) this.#problems.add('repacked', object.name, LOST_ORIGIN);
  }

  scanned({ markers }: Scan): void {
    // Only the first is reported, as there may be thousands.
    const moved = markers.find(hasLostOrigin);
    if (moved) this.#problems.add('repacked', moved.name, LOST_ORIGIN);
  }

  sceneLoaded(root: Object3D): void {
    if (wasStripped(root)) this.#problems.add('repacked', root.name || 'The scene', STRIPPED);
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
