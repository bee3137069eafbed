/** Boxes as six numbers in a row: the least x, y and z, then the greatest. */
import type { Box3, Vector3 } from '../../engine/types.js';

/** How far a search must go to reach a box; Infinity if it never does. */
export type Distance = (boxes: Float64Array, at: number) => number;

export function emptyBoxes(count: number): Float64Array {
  const boxes = new Float64Array(count * 6).fill(Infinity);
  for (let at = 3; at < boxes.length; at += 6) boxes[at] = boxes[at + 1] = boxes[at + 2] = -Infinity;
  return boxes;
}

/** Grows one box around another, and returns whether it changed. By comparisons, so that NaN spoils nothing. */
export function enclose(boxes: Float64Array, at: number, others: Float64Array, from: number): boolean {
  let grown = false;
  for (let axis = 0; axis < 3; axis++) {
    if (others[from + axis]! < boxes[at + axis]!) {
      boxes[at + axis] = others[from + axis]!;
      grown = true;
    }
    if (others[from + axis + 3]! > boxes[at + axis + 3]!) {
      boxes[at + axis + 3] = others[from + axis + 3]!;
      grown = true;
    }
  }
  return grown;
}

/** Writes the box around `box` after the affine matrix at `from` in `m`. */
export function transformBox(
  { min, max }: Box3,
  m: ArrayLike<number>,
  from: number,
  out: Float64Array,
  at: number,
): void {
  // prettier-ignore
  const x = (max.x + min.x) / 2, y = (max.y + min.y) / 2, z = (max.z + min.z) / 2,
    dx = max.x - x, dy = max.y - y, dz = max.z - z;
  for (let axis = 0; axis < 3; axis++) {
    // prettier-ignore
    const a = m[from + axis]!, b = m[from + axis + 4]!, c = m[from + axis + 8]!;
    const centre = a * x + b * y + c * z + m[from + axis + 12]!;
    // A little more, for the rounding of a hit on a flat mesh.
    const half = (Math.abs(a) * dx + Math.abs(b) * dy + Math.abs(c) * dz) * (1 + 1e-6) + 1e-7;
    out[at + axis] = centre - half;
    out[at + axis + 3] = centre + half;
  }
}

export function fromPoint({ x, y, z }: Pick<Vector3, 'x' | 'y' | 'z'>): Distance {
  return (boxes, at) => {
    const dx = Math.max(boxes[at]! - x, 0, x - boxes[at + 3]!);
    const dy = Math.max(boxes[at + 1]! - y, 0, y - boxes[at + 4]!);
    const dz = Math.max(boxes[at + 2]! - z, 0, z - boxes[at + 5]!);
    return Math.sqrt(dx * dx + dy * dy + dz * dz);
  };
}

/** In lengths of `direction`. */
export function alongRay({ x, y, z }: Vector3, direction: Vector3): Distance {
  // A huge factor in place of an infinite one, which would give NaN on a face.
  // prettier-ignore
  const ix = 1 / (direction.x || 1e-300), iy = 1 / (direction.y || 1e-300), iz = 1 / (direction.z || 1e-300),
    nx = ix < 0 ? 3 : 0, ny = iy < 0 ? 4 : 1, nz = iz < 0 ? 5 : 2, fx = 3 - nx, fy = 5 - ny, fz = 7 - nz;
  return (boxes, at) => {
    const near = Math.max(0, (boxes[at + nx]! - x) * ix, (boxes[at + ny]! - y) * iy, (boxes[at + nz]! - z) * iz);
    const far = Math.min((boxes[at + fx]! - x) * ix, (boxes[at + fy]! - y) * iy, (boxes[at + fz]! - z) * iz);
    return near <= far ? near : Infinity;
  };
}

export function intersect(a: Float64Array, at: number, b: ArrayLike<number>, from: number): boolean {
  return (
    a[at]! <= b[from + 3]! &&
    b[from]! <= a[at + 3]! &&
    a[at + 2]! <= b[from + 5]! &&
    b[from + 2]! <= a[at + 5]! &&
    a[at + 1]! <= b[from + 4]! &&
    b[from + 1]! <= a[at + 4]!
  );
}
