import type { Box3, Matrix4 } from '../../engine/types.js';
import { transformBox } from '../../spatial/boxes.js';
import { mortonOrder } from '../../spatial/morton.js';
import { PackedTree } from '../../spatial/packed-tree.js';

const LEAF_SIZE = 64;

/** The places of distinct numbers, from that of the least up. */
function sortByValue(values: Uint32Array): Uint32Array {
  let greatest = 0;
  for (let i = 0; i < values.length; i++) if (values[i]! > greatest) greatest = values[i]!;
  const places = new Uint32Array(greatest + 1);
  for (let i = 0; i < values.length; i++) places[values[i]!] = i + 1;
  const sorted = new Uint32Array(values.length);
  for (let value = 0, at = 0; value <= greatest; value++) if (places[value]) sorted[at++] = places[value]! - 1;
  return sorted;
}

/** The matrices `ids`, as `order` sorts them. They are read in their own order, which is the quicker way. */
function reorder(all: Float32Array, ids: Uint32Array, order: Uint32Array): Float32Array {
  const slots = new Uint32Array(ids.length);
  for (let slot = 0; slot < ids.length; slot++) slots[order[slot]!] = slot;
  const result = new Float32Array(ids.length * 16);
  for (let i = 0; i < ids.length; i++) {
    const from = ids[i]! * 16;
    const to = slots[i]! * 16;
    for (let n = 0; n < 16; n++) result[to + n] = all[from + n]!;
  }
  return result;
}

/** Where the copies of one model stand: their matrices in the order of a tree, so that each node of it is one range. */
export class Placements {
  readonly count: number;
  /** Mirrored copies have their mirror taken out, as the engine turns the winding only for a whole mesh. */
  readonly matrices: Float32Array;
  /** For each slot, the copy's number in its field. */
  readonly ids: Uint32Array;
  readonly tree: PackedTree;
  readonly bounds: Box3;
  /** The least and the greatest scale of any copy. */
  readonly scales: [number, number] = [Infinity, 0];
  /** The slots that have been hidden or shown, in that order. */
  readonly changes: number[] = [];
  /** By slot, the axes that a hidden copy had. */
  #hidden = new Map<number, Float32Array>();
  /** The slots, in the order of their ids. */
  #byId: Uint32Array | undefined;

  /** Takes the matrices of the copies `ids` from all of a field's. `box` is the model's; `flip` is -1 for mirrored copies. */
  constructor(
    all: Float32Array,
    ids: Uint32Array,
    readonly box: Box3,
    readonly flip: number,
  ) {
    const count = (this.count = ids.length);
    const points = new Float32Array(count * 3);
    for (let i = 0; i < count; i++)
      for (let axis = 0; axis < 3; axis++) points[i * 3 + axis] = all[ids[i]! * 16 + 12 + axis]!;
    const order = (this.ids = mortonOrder(points, count, 3));
    const m = (this.matrices = reorder(all, ids, order));
    for (let slot = 0; slot < count; slot++) order[slot] = ids[order[slot]!]!;
    const tree = (this.tree = new PackedTree(count, LEAF_SIZE));
    const one = new Float64Array(6);
    let [least, greatest] = this.scales;
    for (let slot = 0; slot < count; slot++) {
      const at = slot * 16;
      if (flip < 0) for (let i = at; i < at + 16; i += 4) m[i]! *= -1;
      m[at + 3] = m[at + 7] = m[at + 11] = 0;
      m[at + 15] = 1;
      let scale = 0;
      for (let i = at; i < at + 12; i += 4)
        scale = Math.max(scale, m[i]! * m[i]! + m[i + 1]! * m[i + 1]! + m[i + 2]! * m[i + 2]!);
      if (scale < least) least = scale;
      if (scale > greatest) greatest = scale;
      transformBox(box, m, at, one, 0);
      tree.grow(slot, one, 0);
    }
    this.scales = [Math.sqrt(least), Math.sqrt(greatest)];
    this.bounds = box.clone();
    this.bounds.min.fromArray(tree.boxes, 6);
    this.bounds.max.fromArray(tree.boxes, 9);
  }

  /** -1 for a copy that is not among these. */
  slotOf(id: number): number {
    const { ids } = this;
    const byId = (this.#byId ??= sortByValue(ids));
    let [low, high] = [0, byId.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ids[byId[middle]!]! < id) low = middle + 1;
      else high = middle;
    }
    return ids[byId[low]!] === id ? byId[low]! : -1;
  }

  isHidden(slot: number): boolean {
    return this.#hidden.has(slot);
  }

  /** A hidden copy has no size, so that it can stay in a cell's buffer. */
  setHidden(id: number, hidden: boolean): void {
    const slot = this.slotOf(id);
    if (slot < 0 || hidden === this.isHidden(slot)) return;
    const axes = this.matrices.subarray(slot * 16, slot * 16 + 12);
    if (hidden) this.#hidden.set(slot, axes.slice());
    axes.set(hidden ? Array<number>(12).fill(0) : this.#hidden.get(slot)!);
    if (!hidden) this.#hidden.delete(slot);
    this.changes.push(slot);
  }

  /** A copy's matrix in its field's space. */
  matrixAt(slot: number, target: Matrix4): Matrix4 {
    const { elements } = target.fromArray(this.matrices, slot * 16);
    for (let at = 0; at < 16; at += 4) elements[at]! *= this.flip;
    return target;
  }
}
