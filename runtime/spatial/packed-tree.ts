import { type Distance, emptyBoxes, enclose } from './boxes.js';

/** A search for what is within `limit`, which `visit` may lower as it finds things. */
export interface Search {
  limit: number;
  distance: Distance;
  /** Is given the items of a leaf. */
  visit(from: number, to: number): void;
}

/**
 * A bounding volume hierarchy over items that lie in a row, in the order of `mortonOrder`. It has no pointers: node 1
 * is the root, node n has the children 2n and 2n + 1, and each node stands for a range of the items.
 */
export class PackedTree {
  readonly boxes: Float64Array;
  /** The number of the first leaf, and so of leaves. */
  readonly leaves: number;

  constructor(
    readonly count: number,
    readonly leafSize: number,
  ) {
    this.leaves = 2 ** Math.ceil(Math.log2(Math.max(1, count / leafSize)));
    this.boxes = emptyBoxes(2 * this.leaves);
  }

  /** Makes the nodes above an item enclose the box at `at`. */
  grow(item: number, boxes: Float64Array, at: number): void {
    for (let node = this.leaves + ((item / this.leafSize) | 0); node && enclose(this.boxes, node * 6, boxes, at);)
      node >>= 1;
  }

  /** Visits the nearer child of each node first. */
  search(search: Search): void {
    this.#descend(search, 1, search.distance(this.boxes, 6));
  }

  #descend(search: Search, node: number, distance: number): void {
    if (!(distance <= search.limit) || distance === Infinity) return;
    if (node >= this.leaves) {
      const from = (node - this.leaves) * this.leafSize;
      return search.visit(from, Math.min(from + this.leafSize, this.count));
    }
    const left = search.distance(this.boxes, node * 12);
    const right = search.distance(this.boxes, node * 12 + 6);
    const swapped = right < left ? 1 : 0;
    this.#descend(search, 2 * node + swapped, swapped ? right : left);
    this.#descend(search, 2 * node + 1 - swapped, swapped ? left : right);
  }
}
