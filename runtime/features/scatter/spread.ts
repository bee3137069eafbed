import type { Transforms } from '../fields/index.js';
import { Random, sine } from './exact.js';
import type { Spread } from './options.js';
import { type Surface, TRIANGLE_SIZE } from './surface.js';

/** Where copies stand, and the number of an archetype for each. */
export interface Copies {
  transforms: Transforms;
  kinds: Uint16Array;
}

/** It gives up when so many tries in a row have placed under a hundredth of those that the density let through, or under ten. */
const ROUND = 50_000;

/** The places that are taken, in a hash grid of cells twice as wide as the spacing. */
class Occupied {
  #heads: Int32Array;
  #next: Int32Array;
  #points: Float32Array;
  #spacing: number;

  constructor(points: Float32Array, spacing: number) {
    this.#next = new Int32Array(points.length / 3);
    this.#heads = new Int32Array(2 << (32 - Math.clz32(this.#next.length))).fill(-1);
    this.#points = points;
    this.#spacing = spacing;
  }

  #bucket(x: number, y: number, z: number): number {
    return (Math.imul(x, 73856093) ^ Math.imul(y, 19349663) ^ Math.imul(z, 83492791)) & (this.#heads.length - 1);
  }

  /** Takes a place for the copy `id`, unless another is too near. */
  take(id: number, x: number, y: number, z: number): boolean {
    const m = this.#points;
    const spacing = this.#spacing;
    const width = 2 * spacing;
    // prettier-ignore
    const cx = Math.floor(x / width - 0.5), cy = Math.floor(y / width - 0.5), cz = Math.floor(z / width - 0.5);
    for (let i = 0; i < 8; i++) {
      for (
        let other = this.#heads[this.#bucket(cx + (i & 1), cy + ((i >> 1) & 1), cz + (i >> 2))]!;
        other >= 0;
        other = this.#next[other]!
      ) {
        // prettier-ignore
        const dx = m[other * 3]! - x, dy = m[other * 3 + 1]! - y, dz = m[other * 3 + 2]! - z;
        if (dx * dx + dy * dy + dz * dz < spacing * spacing) return false;
      }
    }
    const bucket = this.#bucket(Math.floor(x / width), Math.floor(y / width), Math.floor(z / width));
    this.#next[id] = this.#heads[bucket]!;
    this.#heads[bucket] = id;
    return true;
  }
}

/** Writes axes that are turned about up by `degrees`, scaled, and then tilted so that up is along (x, y, z). */
function writeAxes(m: Float32Array, at: number, x: number, y: number, z: number, degrees: number, scale: number): void {
  const half = sine(degrees / 2);
  const cos = (1 - 2 * half * half) * scale;
  const sin = 2 * half * sine(90 - Math.abs(degrees) / 2) * scale;
  // The shortest turn from up to that direction; half a turn about z, where it points down.
  const k = y > -0.999999 ? 1 / (1 + y) : 0;
  const xx = k ? 1 - x * x * k : -1;
  const xz = -x * z * k;
  const zz = 1 - z * z * k;
  m[at] = cos * xx - sin * xz;
  m[at + 1] = sin * z - cos * x;
  m[at + 2] = cos * xz - sin * zz;
  m[at + 4] = x * scale;
  m[at + 5] = y * scale;
  m[at + 6] = z * scale;
  m[at + 8] = sin * xx + cos * xz;
  m[at + 9] = -sin * x - cos * z;
  m[at + 10] = sin * xz + cos * zz;
}

export function pickKind(weights: number[], share: number): number {
  let left = 0;
  for (let i = 0; i < weights.length; i++) left += weights[i]!;
  left *= share;
  let kind = 0;
  while (kind < weights.length - 1 && (left -= weights[kind]!) >= 0) kind++;
  return kind;
}

/**
 * Throws darts at a surface until `count` have stuck, or there is no room. A greater count keeps the places of a smaller
 * one, and no option but those that refuse places moves a copy.
 */
function throwDarts(surface: Surface, { count, seed, spacing, align }: Spread) {
  const points = new Float32Array(count * 3);
  const triangles = new Uint32Array(align ? count : 0);
  const random = new Random(seed);
  const occupied = spacing > 0 ? new Occupied(points, spacing) : undefined;
  const t = surface.triangles;
  /** Throws the darts of one round, and returns whether to go on. */
  const round = (darts: number) => {
    const before = id;
    let passed = 0;
    for (let dart = 0; dart < darts && id < count; dart++) {
      const triangle = surface.triangleAt(random.next());
      const a = random.next();
      const b = random.next();
      // Points beyond the triangle are folded back, without a branch that would go either way at random.
      const fold = +(a + b > 1);
      const u = Math.abs(fold - a);
      const v = Math.abs(fold - b);
      if (random.next() >= surface.densityAt(triangle, u, v)) continue;
      passed++;
      const from = triangle * TRIANGLE_SIZE;
      const at = id * 3;
      for (let axis = 0; axis < 3; axis++)
        points[at + axis] = t[from + axis]! + u * t[from + 3 + axis]! + v * t[from + 6 + axis]!;
      if (occupied && !occupied.take(id, points[at]!, points[at + 1]!, points[at + 2]!)) continue;
      if (align) triangles[id] = triangle;
      id++;
    }
    return id < count && id - before >= Math.max(10, passed / 100);
  };
  let id = 0;
  for (let darts = ROUND - 1; surface.area > 0 && round(darts);) darts = ROUND;
  return { points: points.subarray(0, id * 3), triangles };
}

export function spread(surface: Surface, weights: number[], options: Spread): Copies {
  const { seed, turn, align } = options;
  const [least, greatest] = options.scale as [number, number];
  const { points, triangles } = throwDarts(surface, options);
  const t = surface.triangles;
  // Three numbers for each copy: its turn, its size and its kind.
  const looks = new Random(~seed);
  const kinds = new Uint16Array(points.length / 3);
  for (let id = 0; weights.length > 1 && id < kinds.length; id++) kinds[id] = pickKind(weights, looks.at(id * 3 + 2));
  const complete: Transforms['complete'] = (id, out, at) => {
    const degrees = (looks.at(id * 3) - 0.5) * turn;
    const size = least + looks.at(id * 3 + 1) * (greatest - least);
    if (!align) return writeAxes(out, at, 0, 1, 0, degrees, size);
    const from = triangles[id]! * TRIANGLE_SIZE;
    // prettier-ignore
    const x = align * t[from + 9]!, y = 1 - align + align * t[from + 10]!, z = align * t[from + 11]!;
    const length = Math.sqrt(x * x + y * y + z * z);
    if (length) writeAxes(out, at, x / length, y / length, z / length, degrees, size);
    else writeAxes(out, at, 0, 1, 0, degrees, size);
  };
  return { transforms: { points, complete, isMirrored: () => false }, kinds };
}
