import { bitmapOf, closeBitmap, collectResources, type Resources, sparing } from './engine/resources.js';
import type { Engine, Object3D } from './engine/types.js';

/** Looking for users walks the scene, so it is done at most this often outside an unload. */
const PAUSE_MS = 500;

/** Closes the image bitmaps of glTF files once no app uses them. Apps may share one through the engine's cache. */
export class Bitmaps {
  /** Only these are closed; a bitmap that a script made is the script's. */
  readonly loaded = new WeakSet<ImageBitmap>();
  #v3d: Engine;
  #inUse: () => Resources[];
  #candidates = new Set<ImageBitmap>();
  #loads = 0;

  constructor(v3d: Engine, inUse: () => Resources[]) {
    this.#v3d = v3d;
    this.#inUse = inUse;
  }

  /** A load that is under way may hold a cached bitmap that no scene has yet. */
  busy(change: 1 | -1): void {
    this.#loads += change;
    this.closeUnused();
  }

  offer(resource: unknown): void {
    const bitmap = bitmapOf(resource);
    if (bitmap && this.loaded.has(bitmap)) this.#candidates.add(bitmap);
  }

  closeUnused(): void {
    if (this.#loads > 0 || this.#candidates.size === 0) return;
    const used = new Set(this.#inUse().flatMap((resources) => [...resources].map(bitmapOf)));
    for (const bitmap of this.#candidates) if (!used.has(bitmap)) closeBitmap(this.#v3d, bitmap);
    this.#candidates.clear();
  }
}

/** Frees one app's geometries, materials and textures when their last user has gone. */
export class Janitor {
  #bitmaps: Bitmaps;
  #inUse: (except?: Object3D) => Resources;
  /** What has lost a user, and may have others. */
  #doubtful: Resources = new Set();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #last = -Infinity;

  constructor(bitmaps: Bitmaps, inUse: (except?: Object3D) => Resources) {
    this.#bitmaps = bitmaps;
    this.#inUse = inUse;
  }

  /** Notes that `root` no longer uses its resources. */
  letGo(root: Object3D): void {
    collectResources(root, this.#doubtful);
    const wait = Math.max(0, this.#last + PAUSE_MS - performance.now());
    this.#timer ??= setTimeout(() => this.#collect(), wait);
  }

  /** Runs the engine's unload of `root`, sparing what others still use. */
  unload(root: Object3D, unload: () => void): void {
    collectResources(root, this.#doubtful);
    // Before the engine's own unload, which forgets its GPU buffers without deleting them.
    const kept = this.#free(root);
    sparing(kept, unload);
    this.#bitmaps.closeUnused();
  }

  /** Forgets without freeing, for a scene that the user may still hold. */
  forget(): void {
    this.#doubtful.clear();
  }

  #collect(): void {
    this.#last = performance.now();
    this.#free();
    this.#bitmaps.closeUnused();
  }

  #free(except?: Object3D) {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const doubtful = [...this.#doubtful];
    const used = doubtful.length ? this.#inUse(except) : new Set();
    this.#doubtful.clear();
    for (const resource of doubtful.filter((each) => !used.has(each))) {
      this.#bitmaps.offer(resource);
      resource.dispose();
    }
    return doubtful.filter((each) => used.has(each));
  }
}
