import { bitmapOf, closeBitmap, type Resources } from '../../engine/app/resources.js';
import type { Engine } from '../../engine/types.js';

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
