import type { Spread } from '../common/scatter-options.js';
import { Random, sine } from './exact.js';
import { type Surface, TRIANGLE_SIZE } from './surface.js';

/** Copies in a row: a matrix and the number of an archetype for each. */
export interface Copies {
  matrices: Float32Array;
  kinds: Uint16Array;
}

/** It gives up when so many tries in a row have placed under a hundredth of those that the density let through, or under ten. */
const ROUND = 50_000;

/** The places that are taken, in a hash grid of cells twice as wide as the spacing. */
class Occupied {
  #heads: Int32Array;
  #next: Int32Array;
  #matrices: Float32Array;
  #spacing: number;

  constructor(matrices: Float32Array, spacing: number) {
    this.#next = new Int32Array(matrices.length / 16);
    this.#heads = new Int32Array(2 << (32 - Math.clz32(this.#next.length))).fill(-1);
    this.#matrices = matrices;
    this.#spacing = spacing;
  }

  #bucket(x: number, y: number, z: number): number {
    return (Math.imul(x, 73856093) ^ Math.imul(y, 19349663) ^ Math.imul(z, 83492791)) & (this.#heads.length - 1);
  }

  /** Takes a place for the copy `id`, unless another is too near. */
  take(id: number, x: number, y: number, z: number): boolean {
    const m = this.#matrices;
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
        const dx = m[other * 16 + 12]! - x, dy = m[other * 16 + 13]! - y, dz = m[other * 16 + 14]! - z;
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
  m[at + 15] = 1;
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
export function spread(surface: Surface, weights: number[], options: Spread): Copies {
  const { count, seed, spacing, scale, turn, align } = options;
  const [matrices, kinds] = [new Float32Array(count * 16), new Uint16Array(count)];
  const [places, looks] = [new Random(seed), new Random(~seed)];
  const occupied = spacing > 0 ? new Occupied(matrices, spacing) : undefined;
  const t = surface.triangles;
  let [id, tries, passed, before] = [0, 0, 0, 0];
  while (id < count && surface.area > 0) {
    if (++tries % ROUND === 0) {
      if (id - before < Math.max(10, passed / 100)) break;
      [passed, before] = [0, id];
    }
    const triangle = surface.triangleAt(places.next());
    let u = places.next();
    let v = places.next();
    if (u + v > 1) {
      u = 1 - u;
      v = 1 - v;
    }
    if (places.next() >= surface.densityAt(triangle, u, v)) continue;
    passed++;
    const from = triangle * TRIANGLE_SIZE;
    const at = id * 16;
    for (let axis = 0; axis < 3; axis++)
      matrices[at + 12 + axis] = t[from + axis]! + u * t[from + 3 + axis]! + v * t[from + 6 + axis]!;
    if (occupied && !occupied.take(id, matrices[at + 12]!, matrices[at + 13]!, matrices[at + 14]!)) continue;

    // prettier-ignore
    const x = align * t[from + 9]!, y = 1 - align + align * t[from + 10]!, z = align * t[from + 11]!;
    const length = Math.sqrt(x * x + y * y + z * z);
    const degrees = (looks.next() - 0.5) * turn;
    const size = scale[0]! + looks.next() * (scale[1]! - scale[0]!);
    if (length) writeAxes(matrices, at, x / length, y / length, z / length, degrees, size);
    else writeAxes(matrices, at, 0, 1, 0, degrees, size);
    kinds[id++] = pickKind(weights, looks.next());
  }
  return { matrices: matrices.subarray(0, id * 16), kinds: kinds.subarray(0, id) };
}
