import { type Chunk, CHUNK_SIZE, type ChunkObserver } from '../../../engine/watching/chunk.js';
import type { TrackedNode } from './node.js';

const forEachObject = () => new Array<TrackedNode | undefined>(CHUNK_SIZE).fill(undefined);

/** What one tracker knows of the objects in one chunk, by their index there. */
export class TrackedChunk implements ChunkObserver {
  readonly nodes = forEachObject();
  /** For each dynamic object, which is a dormant leaf that keeps moving: its parent. */
  readonly dynamicParents = forEachObject();
  /** A bit for each range with writes. The chunk is in the queue while there is any. */
  dirtyRanges = 0;

  private constructor(
    readonly chunk: Chunk,
    readonly queue: TrackedChunk[],
  ) {}

  /** The record of a chunk for the tracker that has this queue. */
  static of(chunk: Chunk, queue: TrackedChunk[]): TrackedChunk {
    const all = chunk.observers as TrackedChunk[];
    for (let i = 0; i < all.length; i++) if (all[i]!.queue === queue) return all[i]!;
    const tracked = new TrackedChunk(chunk, queue);
    chunk.observers = [...all.filter(({ nodes }) => nodes.some(Boolean)), tracked];
    chunk.notified = 0;
    return tracked;
  }

  rangeChanged(range: number): void {
    if (!this.dirtyRanges) this.queue.push(this);
    this.dirtyRanges |= 1 << range;
  }
}
