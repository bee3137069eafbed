import { mortonSort } from '../../common/morton.js';
import { type Distance, emptyBoxes, enclose } from './boxes.js';

/** A search for what is within `limit`, which `visit` may lower as it finds things. */
export interface Search {
  limit: number;
  distance: Distance;
  /** Is given the items of a leaf. */
  visit(from: number, to: number): void;
}

/** Where the highest bit that differs among sorted codes turns on. Equal codes are halved. */
function splitOf(codes: Uint32Array, from: number, to: number): number {
  const differing = codes[from]! ^ codes[to - 1]!;
  if (!differing) return (from + to) >> 1;
  const bit = 1 << (31 - Math.clz32(differing));
  let low = from;
  let high = to - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (codes[middle]! & bit) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * A linear bounding volume hierarchy, over items that lie in a row in the order of `mortonSort`. Each node stands for a
 * range of the items. Node 0 is the root, and a node's two children lie side by side, after it.
 */
export class Bvh {
  readonly count: number;
  readonly boxes: Float64Array;
  /** For each node: its range, and its first child, which is 0 for a leaf. */
  readonly starts = [0];
  readonly ends: number[];
  readonly children: number[] = [];
  #parents = [-1];
  #leafOf: Uint32Array | undefined;

  /** `measure` grows the box at `at` around the items of a leaf. */
  constructor(
    codes: Uint32Array,
    leafSize: number,
    measure: (from: number, to: number, boxes: Float64Array, at: number) => void,
  ) {
    const { starts, children } = this;
    const ends = (this.ends = [(this.count = codes.length)]);
    for (let node = 0; node < starts.length; node++) {
      const from = starts[node]!;
      const to = ends[node]!;
      children.push(to - from > leafSize ? starts.length : 0);
      if (!children[node]) continue;
      const split = splitOf(codes, from, to);
      starts.push(from, split);
      ends.push(split, to);
      this.#parents.push(node, node);
    }
    const boxes = emptyBoxes(starts.length);
    this.boxes = boxes;
    const fit = (node: number) => {
      const child = children[node]!;
      if (!child) return measure(starts[node]!, ends[node]!, boxes, node * 6);
      for (let each = child; each < child + 2; each++) {
        fit(each);
        enclose(boxes, node * 6, boxes, each * 6);
      }
    };
    fit(0);
  }

  /** Makes the nodes above an item enclose the box at `at`. */
  grow(item: number, boxes: Float64Array, at: number): void {
    let node = (this.#leafOf ??= this.#findLeaves())[item]!;
    while (node >= 0 && enclose(this.boxes, node * 6, boxes, at)) node = this.#parents[node]!;
  }

  #findLeaves(): Uint32Array {
    const leafOf = new Uint32Array(this.count);
    this.children.forEach((child, node) => child || leafOf.fill(node, this.starts[node], this.ends[node]));
    return leafOf;
  }

  /** Visits the nearer child of each node first. */
  search(search: Search): void {
    this.#descend(search, 0, search.distance(this.boxes, 0));
  }

  #descend(search: Search, node: number, distance: number): void {
    if (!(distance <= search.limit) || distance === Infinity) return;
    const child = this.children[node]!;
    if (!child) return search.visit(this.starts[node]!, this.ends[node]!);
    const left = search.distance(this.boxes, child * 6);
    const right = search.distance(this.boxes, child * 6 + 6);
    const swapped = right < left ? 1 : 0;
    this.#descend(search, child + swapped, swapped ? right : left);
    this.#descend(search, child + 1 - swapped, swapped ? left : right);
  }
}

/** Sorts the boxes `ids` into a tree. Its item `i` is `ids[order[i]]`, whose box is the `i`th of `sorted`. */
export function buildOver(boxes: Float64Array, ids: ArrayLike<number>, leafSize: number, spare = 0) {
  const centres = new Float64Array(ids.length * 3);
  for (let i = 0; i < ids.length; i++)
    for (let axis = 0; axis < 3; axis++)
      centres[i * 3 + axis] = boxes[ids[i]! * 6 + axis]! + boxes[ids[i]! * 6 + axis + 3]!;
  const { order, codes } = mortonSort(centres);
  const sorted = new Float64Array(6 * (ids.length + spare));
  const tree = new Bvh(codes, leafSize, (from, to, nodes, at) => {
    for (let slot = from; slot < to; slot++) {
      const old = ids[order[slot]!]! * 6;
      for (let n = 0; n < 6; n++) sorted[slot * 6 + n] = boxes[old + n]!;
      enclose(nodes, at, sorted, slot * 6);
    }
  });
  return { tree, order, sorted };
}
