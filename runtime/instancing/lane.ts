import { type Block, BLOCK_SIZE } from '../engine/stand-ins.js';
import type { Object3D } from '../engine/types.js';
import type { Cell } from './cell.js';
import type { Home } from './matrices.js';
import type { Node } from './node.js';

const forEachObject = <T>() => new Array<T | undefined>(BLOCK_SIZE).fill(undefined);

/** What one tree knows of the objects in one block, by their index there. A moving object is drawn from this alone. */
export class Lane {
  readonly nodes = forEachObject<Node>();
  readonly cells = forEachObject<Cell>();
  readonly slots = new Int32Array(BLOCK_SIZE);
  /** Where a glider's matrix is written: in its cell's slab, else in its cell. */
  readonly homes = forEachObject<Home>();
  readonly seats = new Int32Array(BLOCK_SIZE);
  /** For a dormant leaf that keeps moving: its parent. */
  readonly gliding = forEachObject<Node>();
  queued = false;
  /** Kept only so that the reads in `wake` are not optimized away. */
  fetched = 0;
  #gliders = forEachObject<Object3D>();
  #gliderCount = 0;

  private constructor(
    readonly block: Block,
    readonly queue: Lane[],
  ) {}

  /** The lane of a block for the tree that has this queue. */
  static of(block: Block, queue: Lane[]): Lane {
    const lanes = block.owners as Lane[];
    let lane = lanes.find((each) => each.queue === queue);
    if (!lane) {
      block.owners = [...lanes.filter(({ nodes }) => nodes.some(Boolean)), (lane = new Lane(block, queue))];
      block.awake = false;
    }
    return lane;
  }

  /** Notes that the object at `index` keeps moving or, without `node`, that it no longer does. */
  glide(index: number, node?: Node): void {
    this.#gliderCount += Number(!!node) - Number(!!this.#gliders[index]);
    this.#gliders[index] = node?.object;
    this.gliding[index] = node?.parent;
  }

  /**
   * A script is making the frame's first write to this block, and will go on to its other gliders. Reading
   * them here lets their cache misses overlap; in the script's loop they would come one by one.
   */
  wake(): void {
    if (this.queued) return;
    this.queued = true;
    this.queue.push(this);
    let fetched = 0;
    if (this.#gliderCount > BLOCK_SIZE / 4)
      for (let i = 0; i < BLOCK_SIZE; i++) if (this.#gliders[i]?.position) fetched++;
    this.fetched = fetched;
  }
}
