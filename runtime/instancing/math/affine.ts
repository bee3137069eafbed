/** Tests and products of affine matrices, given as 16 numbers by column. */
import { AT } from '../../engine/watching/chunk.js';

export const dot = (m: ArrayLike<number>, a: number, b: number) =>
  m[a]! * m[b]! + m[a + 1]! * m[b + 1]! + m[a + 2]! * m[b + 2]!;

/** The engine's instanced normals assume axes at right angles. */
export function isSheared(m: ArrayLike<number>, at = 0): boolean {
  const x = dot(m, at, at);
  const y = dot(m, at + 4, at + 4);
  const z = dot(m, at + 8, at + 8);
  const xy = dot(m, at, at + 4);
  const xz = dot(m, at, at + 8);
  const yz = dot(m, at + 4, at + 8);
  return xy * xy > 1e-6 * x * y || xz * xz > 1e-6 * x * z || yz * yz > 1e-6 * y * z;
}

/** The factor by which a matrix scales all lengths alike; 0 if it does not. */
export function evenScaleOf(m: ArrayLike<number>): number {
  const x = dot(m, 0, 0);
  return Math.abs(x - dot(m, 4, 4)) + Math.abs(x - dot(m, 8, 8)) < 1e-4 * x && !isSheared(m) ? Math.sqrt(x) : 0;
}

export function isMirrored(m: ArrayLike<number>, at = 0): boolean {
  return (
    m[at]! * (m[at + 5]! * m[at + 10]! - m[at + 6]! * m[at + 9]!) -
      m[at + 4]! * (m[at + 1]! * m[at + 10]! - m[at + 2]! * m[at + 9]!) +
      m[at + 8]! * (m[at + 1]! * m[at + 6]! - m[at + 2]! * m[at + 5]!) <
    0
  );
}

/** `out` = `above` × the transform in a watched object's numbers. Both matrices are affine. */
export function composeUnder(out: number[], above: number[], numbers: Float64Array, at: number): void {
  const x = numbers[at + AT.quaternion]!;
  const y = numbers[at + AT.quaternion + 1]!;
  const z = numbers[at + AT.quaternion + 2]!;
  const w = numbers[at + AT.quaternion + 3]!;
  const sx = numbers[at + AT.scale]!;
  const sy = numbers[at + AT.scale + 1]!;
  const sz = numbers[at + AT.scale + 2]!;
  const xx = (1 - 2 * (y * y + z * z)) * sx;
  const xy = 2 * (x * y + w * z) * sx;
  const xz = 2 * (x * z - w * y) * sx;
  const yx = 2 * (x * y - w * z) * sy;
  const yy = (1 - 2 * (x * x + z * z)) * sy;
  const yz = 2 * (y * z + w * x) * sy;
  const zx = 2 * (x * z + w * y) * sz;
  const zy = 2 * (y * z - w * x) * sz;
  const zz = (1 - 2 * (x * x + y * y)) * sz;
  for (let row = 0; row < 3; row++) {
    const a = above[row]!;
    const b = above[row + 4]!;
    const c = above[row + 8]!;
    out[row] = a * xx + b * xy + c * xz;
    out[row + 4] = a * yx + b * yy + c * yz;
    out[row + 8] = a * zx + b * zy + c * zz;
    out[row + 12] = a * numbers[at]! + b * numbers[at + 1]! + c * numbers[at + 2]! + above[row + 12]!;
  }
}
