/** Tests of affine matrices, given as 16 numbers by column. */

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
