import { collectResources, type Resources, sparing } from '../../engine/app/resources.js';
import type { Disposable, Object3D } from '../../engine/types.js';
import type { Bitmaps } from './bitmaps.js';

/** Looking for users walks the scene, so it is done at most this often outside an unload. */
const PAUSE_MS = 500;

/** Frees one app's geometries, materials and textures when their last user has gone. */
export class ResourceDisposer {
  #bitmaps: Bitmaps;
  #inUse: (except?: Object3D) => Resources;
  /** What has lost a user, and may have others. */
  #maybeUnused: Resources = new Set();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #last = -Infinity;

  constructor(bitmaps: Bitmaps, inUse: (except?: Object3D) => Resources) {
    this.#bitmaps = bitmaps;
    this.#inUse = inUse;
  }

  /** Notes that `root` no longer uses its resources. */
  letGo(root: Object3D): void {
    for (const resource of collectResources(root)) this.noteLostUser(resource);
  }

  /** Notes that a resource has lost a user. */
  noteLostUser(resource: Disposable): void {
    this.#maybeUnused.add(resource);
    const wait = Math.max(0, this.#last + PAUSE_MS - performance.now());
    this.#timer ??= setTimeout(() => this.#collect(), wait);
  }

  /** Runs the engine's unload of `root`, sparing what others still use. */
  unload(root: Object3D, unload: () => void): void {
    collectResources(root, this.#maybeUnused);
    // Before the engine's own unload, which forgets its GPU buffers without deleting them.
    const kept = this.#free(root);
    sparing(kept, unload);
    this.#bitmaps.closeUnused();
  }

  /** Forgets without freeing, for a scene that the user may still hold. */
  forget(): void {
    this.#maybeUnused.clear();
  }

  #collect(): void {
    this.#last = performance.now();
    this.#free();
    this.#bitmaps.closeUnused();
  }

  #free(except?: Object3D) {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const maybeUnused = [...this.#maybeUnused];
    const used = maybeUnused.length ? this.#inUse(except) : new Set();
    this.#maybeUnused.clear();
    for (const resource of maybeUnused.filter((each) => !used.has(each))) {
      this.#bitmaps.offer(resource);
      resource.dispose();
    }
    return maybeUnused.filter((each) => used.has(each));
  }
}
