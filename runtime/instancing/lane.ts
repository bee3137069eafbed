import { type Block, BLOCK_SIZE, PAGE_SIZE, PAGES } from '../engine/stand-ins.js';
import type { Object3D } from '../engine/types.js';
import type { Cell } from './cell.js';
import type { Home } from './matrices.js';
import type { Node } from './node.js';

const forEachObject = <T>(count = 1) => new Array<T | undefined>(BLOCK_SIZE * count).fill(undefined);

/** What one tree knows of the objects in one block, by their index there. A moving object is drawn from this alone. */
export class Lane {
  readonly nodes = forEachObject<Node>();
  readonly cells = forEachObject<Cell>();
  readonly slots = new Int32Array(BLOCK_SIZE);
  /** A bit for each page with writes. The lane is in the queue while there is any. */
  pages = 0;
  /** Kept only so that the reads in `wake` are not optimized away. */
  fetched = 0;
  /** Each object's home, seat and gliding parent, side by side, so that they cost one cache miss. */
  #routes = forEachObject<Home | number | Node>(3);
  #gliders = forEachObject<Object3D>();
  #gliderCounts = new Uint8Array(PAGES);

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
      block.awake = 0;
    }
    return lane;
  }

  /** Where a glider's matrix is written: in its cell's slab, else in its cell. */
  homeOf(index: number): Home | undefined {
    return this.#routes[index * 3] as Home | undefined;
  }

  seatOf(index: number): number {
    return this.#routes[index * 3 + 1] as number;
  }

  /** For a dormant leaf that keeps moving: its parent. */
  glidingUnder(index: number): Node | undefined {
    return this.#routes[index * 3 + 2] as Node | undefined;
  }

  seat(index: number, cell: Cell | undefined, slot: number): void {
    this.cells[index] = cell;
    this.slots[index] = slot;
    this.#routes[index * 3] = cell?.plot?.slab ?? cell;
    this.#routes[index * 3 + 1] = slot + (cell?.plot?.start ?? 0);
  }

  /** Notes that the object at `index` keeps moving or, without `node`, that it no longer does. */
  glide(index: number, node?: Node): void {
    this.#gliderCounts[(index / PAGE_SIZE) | 0]! += Number(!!node) - Number(!!this.#gliders[index]);
    this.#gliders[index] = node?.object;
    this.#routes[index * 3 + 2] = node?.parent;
  }

  /**
   * A script is making the frame's first write to this page, and will go on to its other gliders. Reading
   * them here lets their cache misses overlap; in the script's loop they would come one by one.
   */
  wake(page: number): void {
    if (!this.pages) this.queue.push(this);
    this.pages |= 1 << page;
    let fetched = 0;
    if (this.#gliderCounts[page]! > PAGE_SIZE / 4)
      for (let i = page * PAGE_SIZE; i < (page + 1) * PAGE_SIZE; i++) if (this.#gliders[i]?.position) fetched++;
    this.fetched = fetched;
  }
}
