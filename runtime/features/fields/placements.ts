import { mortonSort } from '../../common/morton.js';
import type { Box3, Matrix4 } from '../../engine/types.js';
import { dot } from '../instancing/index.js';
import { Bvh } from '../spatial/index.js';
import type { Transforms } from './transforms.js';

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

function gather(points: Float32Array, ids: Uint32Array): Float32Array {
  if (ids.length * 3 === points.length) return points;
  const own = new Float32Array(ids.length * 3);
  for (let i = 0; i < ids.length; i++)
    for (let axis = 0; axis < 3; axis++) own[i * 3 + axis] = points[ids[i]! * 3 + axis]!;
  return own;
}

function matricesOf({ points, complete }: Transforms, ids: Uint32Array): Float32Array {
  const matrices = new Float32Array(ids.length * 16);
  for (let slot = 0; slot < ids.length; slot++) {
    const from = ids[slot]! * 3;
    matrices[slot * 16 + 12] = points[from]!;
    matrices[slot * 16 + 13] = points[from + 1]!;
    matrices[slot * 16 + 14] = points[from + 2]!;
    matrices[slot * 16 + 15] = 1;
  }
  for (let slot = 0; slot < ids.length; slot++) complete(ids[slot]!, matrices, slot * 16);
  return matrices;
}

/** Where the copies of one model stand: their matrices in the order of a tree, so that each node of it is one range. */
export class Placements {
  readonly count: number;
  /** Mirrored copies have their mirror taken out, as the engine turns the winding only for a whole mesh. */
  readonly matrices: Float32Array;
  /** For each slot, the copy's number in its field. */
  readonly ids: Uint32Array;
  readonly tree: Bvh;
  readonly bounds: Box3;
  /** The least and the greatest scale of any copy. */
  readonly scales: [number, number] = [Infinity, 0];
  /** The slots that have been hidden or shown, in that order. */
  readonly changes: number[] = [];
  /** By slot, the axes that a hidden copy had. */
  #hidden = new Map<number, Float32Array>();
  /** The slots, in the order of their ids. */
  #byId: Uint32Array | undefined;

  /** Takes the copies `ids`, in rising order, of a field. `box` is the model's; `flip` is -1 for mirrored copies. */
  constructor(
    transforms: Transforms,
    ids: Uint32Array,
    readonly box: Box3,
    readonly flip: number,
  ) {
    const { order, codes } = mortonSort(gather(transforms.points, ids));
    this.count = ids.length;
    this.ids = ids.length * 3 === transforms.points.length ? order : order.map((i) => ids[i]!);
    const m = matricesOf(transforms, this.ids);
    this.matrices = m;
    for (let at = 0; flip < 0 && at < m.length; at += 4) m[at]! *= -1;
    this.tree = new Bvh(codes, LEAF_SIZE, (from, to, boxes, at) => this.#measure(from, to, boxes, at));
    this.bounds = box.clone();
    this.bounds.min.fromArray(this.tree.boxes, 0);
    this.bounds.max.fromArray(this.tree.boxes, 3);
  }

  /** Writes the box around a range of copies, and notes their scales. */
  #measure(from: number, to: number, boxes: Float64Array, out: number): void {
    const { matrices: m, scales } = this;
    const { min, max } = this.box;
    // prettier-ignore
    const x = (max.x + min.x) / 2, y = (max.y + min.y) / 2, z = (max.z + min.z) / 2, dx = max.x - x, dy = max.y - y, dz = max.z - z;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = from * 16 + axis; at < to * 16; at += 16) {
        // prettier-ignore
        const a = m[at]!, b = m[at + 4]!, c = m[at + 8]!;
        const centre = a * x + b * y + c * z + m[at + 12]!;
        const half = Math.abs(a) * dx + Math.abs(b) * dy + Math.abs(c) * dz;
        if (centre - half < low) low = centre - half;
        if (centre + half > high) high = centre + half;
      }
      // A little more, for the rounding of a hit on a flat mesh.
      const margin = low <= high ? (high - low) * 1e-6 + 1e-7 : 0;
      boxes[out + axis] = low - margin;
      boxes[out + axis + 3] = high + margin;
    }
    let least = Infinity;
    let greatest = 0;
    for (let at = from * 16; at < to * 16; at += 16) {
      const scale = Math.max(dot(m, at, at), dot(m, at + 4, at + 4), dot(m, at + 8, at + 8));
      if (scale < least) least = scale;
      if (scale > greatest) greatest = scale;
    }
    scales[0] = Math.min(scales[0], Math.sqrt(least));
    scales[1] = Math.max(scales[1], Math.sqrt(greatest));
  }

  /** -1 for a copy that is not among these. */
  slotOf(id: number): number {
    const { ids } = this;
    const byId = (this.#byId ??= sortByValue(ids));
    let low = 0;
    let high = byId.length - 1;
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
    if (this.#hidden.size) this.#hidden.get(slot)?.forEach((value, i) => (elements[i] = value));
    for (let at = 0; at < 16; at += 4) elements[at]! *= this.flip;
    return target;
  }
}
