import { boundsOf } from '../engine/geometry.js';
import { AT } from '../engine/stand-ins.js';
import type { Box3, Geometry } from '../engine/types.js';

/** A geometry's box as centre x, y, z and half size x, y, z. */
export function extentOf(geometry: Geometry): Float64Array {
  const { min, max } = boundsOf(geometry);
  return Float64Array.of(max.x + min.x, max.y + min.y, max.z + min.z, max.x - min.x, max.y - min.y, max.z - min.z).map(
    (sum) => sum / 2,
  );
}

/**
 * Writes `m`, less `origin`, as one instance's matrix, and grows `bounds` around the instance.
 * `flip` is -1 in a mirrored cell: the cell's own matrix holds the mirror, which is how the engine
 * learns to turn the winding, and this takes it out again.
 */
export function writeInstance(
  out: Float32Array,
  slot: number,
  m: ArrayLike<number>,
  origin: Float64Array,
  flip: number,
  extent: Float64Array,
  bounds: Box3,
): void {
  const at = slot * 16;
  const xx = (out[at] = m[0]! * flip);
  const xy = (out[at + 1] = m[1]!);
  const xz = (out[at + 2] = m[2]!);
  const yx = (out[at + 4] = m[4]! * flip);
  const yy = (out[at + 5] = m[5]!);
  const yz = (out[at + 6] = m[6]!);
  const zx = (out[at + 8] = m[8]! * flip);
  const zy = (out[at + 9] = m[9]!);
  const zz = (out[at + 10] = m[10]!);
  const tx = (out[at + 12] = (m[12]! - origin[0]!) * flip);
  const ty = (out[at + 13] = m[13]! - origin[1]!);
  const tz = (out[at + 14] = m[14]! - origin[2]!);
  out[at + 15] = 1;

  const x = xx * extent[0]! + yx * extent[1]! + zx * extent[2]! + tx;
  const y = xy * extent[0]! + yy * extent[1]! + zy * extent[2]! + ty;
  const z = xz * extent[0]! + yz * extent[1]! + zz * extent[2]! + tz;
  const dx = Math.abs(xx) * extent[3]! + Math.abs(yx) * extent[4]! + Math.abs(zx) * extent[5]!;
  const dy = Math.abs(xy) * extent[3]! + Math.abs(yy) * extent[4]! + Math.abs(zy) * extent[5]!;
  const dz = Math.abs(xz) * extent[3]! + Math.abs(yz) * extent[4]! + Math.abs(zz) * extent[5]!;
  const reach = Math.max(Math.abs(x - tx) + dx, Math.abs(y - ty) + dy, Math.abs(z - tz) + dz);
  if (reach > origin[3]!) origin[3] = reach;
  grow(bounds, x, y, z, dx, dy, dz);
}

/** Like `writeInstance`, for an instance whose position alone has changed, to `above` × `numbers[at]`. */
export function shiftInstance(
  out: Float32Array,
  slot: number,
  above: number[],
  numbers: Float64Array,
  at: number,
  origin: Float64Array,
  flip: number,
  bounds: Box3,
): void {
  const x = numbers[at]!;
  const y = numbers[at + 1]!;
  const z = numbers[at + 2]!;
  const tx = (out[slot * 16 + 12] = (above[0]! * x + above[4]! * y + above[8]! * z + above[12]! - origin[0]!) * flip);
  const ty = (out[slot * 16 + 13] = above[1]! * x + above[5]! * y + above[9]! * z + above[13]! - origin[1]!);
  const tz = (out[slot * 16 + 14] = above[2]! * x + above[6]! * y + above[10]! * z + above[14]! - origin[2]!);
  grow(bounds, tx, ty, tz, origin[3]!, origin[3]!, origin[3]!);
}

/** By comparisons, so that one object at NaN cannot spoil the box of its cell. */
function grow({ min, max }: Box3, x: number, y: number, z: number, dx: number, dy: number, dz: number): void {
  if (x - dx < min.x) min.x = x - dx;
  if (y - dy < min.y) min.y = y - dy;
  if (z - dz < min.z) min.z = z - dz;
  if (x + dx > max.x) max.x = x + dx;
  if (y + dy > max.y) max.y = y + dy;
  if (z + dz > max.z) max.z = z + dz;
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
