/**
 * The overlaps between two sets of boxes that all move. A tree would have to be built in each frame; a hashed grid is
 * filled in one pass.
 */
import { intersect } from '../spatial/index.js';

type Found = (i: number, j: number) => void;

/** A box that is this much larger than the mean goes into a coarser grid. */
const LARGE = 3;

const sizeAt = (boxes: Float64Array, at: number) =>
  Math.max(boxes[at + 3]! - boxes[at]!, boxes[at + 4]! - boxes[at + 1]!, boxes[at + 5]! - boxes[at + 2]!);

/** Leaves out boxes that are empty or endless. */
function meanSize(boxes: Float64Array, ids: number[]): number {
  let sum = 0;
  for (let n = 0; n < ids.length; n++) {
    const size = sizeAt(boxes, ids[n]! * 6);
    if (size > 0 && size < Infinity) sum += size;
  }
  return sum / ids.length;
}

const hashOf = (x: number, y: number, z: number) =>
  Math.imul(x, 73856093) ^ Math.imul(y, 19349663) ^ Math.imul(z, 83492791);

let scratch = new Int32Array(0);

/** Boxes of up to `size`, each in the cell of its least corner. */
class Grid {
  #boxes: Float64Array;
  #ids: number[];
  #size: number;
  #scale: number;
  #mask: number;
  /** The first item of each bucket; then for each item the next, and its cell. */
  #table: Int32Array;
  #low = [Infinity, Infinity, Infinity];
  #high = [-Infinity, -Infinity, -Infinity];

  constructor(boxes: Float64Array, ids: number[], size: number, cell: number) {
    const buckets = 2 << (32 - Math.clz32(ids.length));
    if (scratch.length < buckets + 4 * ids.length) scratch = new Int32Array(2 * buckets + 4 * ids.length);
    const table = scratch.fill(0, 0, buckets);
    this.#table = table;
    const low = this.#low;
    const high = this.#high;
    const scale = 1 / cell;
    this.#scale = scale;
    this.#boxes = boxes;
    this.#ids = ids;
    this.#size = size;
    this.#mask = buckets - 1;
    for (let n = 0, item = buckets; n < ids.length; n++, item += 4) {
      for (let axis = 0; axis < 3; axis++) {
        const place = Math.floor(boxes[ids[n]! * 6 + axis]! * scale);
        table[item + 1 + axis] = place;
        if (place < low[axis]!) low[axis] = place;
        if (place > high[axis]!) high[axis] = place;
      }
      const bucket = hashOf(table[item + 1]!, table[item + 2]!, table[item + 3]!) & this.#mask;
      table[item] = table[bucket]!;
      table[bucket] = item;
    }
  }

  search(boxes: Float64Array, i: number, found: Found): void {
    // prettier-ignore
    const at = i * 6, table = this.#table, ids = this.#ids, mask = this.#mask, size = this.#size, scale = this.#scale,
      low = this.#low, high = this.#high,
      x0 = Math.max(low[0]!, Math.floor((boxes[at]! - size) * scale)), x1 = Math.min(high[0]!, Math.floor(boxes[at + 3]! * scale)),
      y0 = Math.max(low[1]!, Math.floor((boxes[at + 1]! - size) * scale)), y1 = Math.min(high[1]!, Math.floor(boxes[at + 4]! * scale)),
      z0 = Math.max(low[2]!, Math.floor((boxes[at + 2]! - size) * scale)), z1 = Math.min(high[2]!, Math.floor(boxes[at + 5]! * scale));
    if (!(x0 <= x1 && y0 <= y1 && z0 <= z1)) return;
    const isFar = Math.max(-x0, -y0, -z0, x1, y1, z1) > 2 ** 30;
    if (isFar || (x1 - x0 + 1) * (y1 - y0 + 1) * (z1 - z0 + 1) > ids.length)
      return testEach(boxes, i, this.#boxes, ids, found);
    for (let x = x0 | 0; x <= x1; x++)
      for (let y = y0 | 0; y <= y1; y++)
        for (let z = z0 | 0; z <= z1; z++)
          for (let item = table[hashOf(x, y, z) & mask]!; item; item = table[item]!) {
            if (table[item + 1] !== x || table[item + 2] !== y || table[item + 3] !== z) continue;
            const j = ids[(item - mask - 1) >> 2]!;
            if (intersect(boxes, at, this.#boxes, j * 6)) found(i, j);
          }
  }
}

function testEach(a: Float64Array, i: number, b: Float64Array, bIds: number[], found: Found): void {
  for (let n = 0; n < bIds.length; n++) if (intersect(a, i * 6, b, bIds[n]! * 6)) found(i, bIds[n]!);
}

/** Calls `found` with the numbers of each box of `a` and each of `b` that intersect. It must not start another search. */
export function eachOverlap(a: Float64Array, aIds: number[], b: Float64Array, bIds: number[], found: Found): void {
  const limit = Math.min(aIds.length, bIds.length) > 8 ? LARGE * meanSize(b, bIds) : 0;
  const [small, large]: number[][] = [[], []];
  let size = 0;
  for (let n = 0; limit && n < bIds.length; n++) {
    const own = sizeAt(b, bIds[n]! * 6);
    (own <= limit ? small : large)!.push(bIds[n]!);
    if (own <= limit && own > size) size = own;
  }
  if (!size) return aIds.forEach((i) => testEach(a, i, b, bIds, found));
  const grid = new Grid(b, small!, size, 2 * size + Math.min(meanSize(a, aIds), 4 * size));
  for (let n = 0; n < aIds.length; n++) grid.search(a, aIds[n]!, found);
  if (large!.length) eachOverlap(a, aIds, b, large!, found);
}
