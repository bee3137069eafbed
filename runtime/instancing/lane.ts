import { type Block, BLOCK_SIZE } from '../engine/stand-ins.js';
import type { Cell } from './cell.js';
import type { Node } from './node.js';

/** What one tree knows of the objects in one block, by their index there. A moving object is drawn from this alone. */
export class Lane {
  readonly nodes = new Array<Node | undefined>(BLOCK_SIZE).fill(undefined);
  readonly cells = new Array<Cell | undefined>(BLOCK_SIZE).fill(undefined);
  readonly slots = new Int32Array(BLOCK_SIZE);
  /** For a dormant leaf that keeps moving: its parent. */
  readonly gliding = new Array<Node | undefined>(BLOCK_SIZE).fill(undefined);
  queued = false;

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

  wake(): void {
    if (!this.queued) this.queue.push(this);
    this.queued = true;
  }
}
