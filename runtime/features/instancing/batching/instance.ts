import { type Chunk, CHUNK_SIZE } from '../../../engine/watching/chunk.js';
import type { InstanceTarget } from '../math/instances.js';
import { TrackedNode } from '../tracking/node.js';

/** Where the objects of one chunk are drawn, by their index in the chunk, so that the hot loops need not visit them. */
export class SlotTable {
  readonly targets = new Array<InstanceTarget | undefined>(CHUNK_SIZE).fill(undefined);
  /** Each object's index in its target. */
  readonly indices = new Int32Array(CHUNK_SIZE);
}

const tables = new WeakMap<Chunk, SlotTable>();

export function slotTableOf(chunk: Chunk): SlotTable {
  let table = tables.get(chunk);
  if (!table) {
    table = new SlotTable();
    tables.set(chunk, table);
  }
  return table;
}

/** A tracked object that can have a slot in a cell. */
export class Instance<Cell> extends TrackedNode {
  cell: Cell | undefined;
  slot = 0;
  /** The number that its batch's deformation has given it. */
  deformationRow = 0;
  /** How often it has moved, up to a few. */
  moves = 0;

  /** Its matrix is at `offset + slot` in `target`. */
  assign(cell: Cell | undefined, slot = 0, target?: InstanceTarget, offset = 0): void {
    this.cell = cell;
    this.slot = slot;
    const { targets, indices } = slotTableOf(this.watch!.chunk);
    targets[this.watch!.index] = target;
    indices[this.watch!.index] = offset + slot;
  }
}
