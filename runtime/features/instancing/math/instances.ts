import type { Box3 } from '../../../engine/types.js';

/** A box as centre x, y, z and half size x, y, z, then the distance to its furthest corner. */
export function extentOf({ min, max }: Box3): Float64Array {
  const centre = [max.x + min.x, max.y + min.y, max.z + min.z].map((sum) => sum / 2);
  const half = [max.x - min.x, max.y - min.y, max.z - min.z].map((size) => size / 2);
  return Float64Array.of(...centre, ...half, Math.hypot(...half.map((size, i) => size + Math.abs(centre[i]!))));
}

/** Instance matrices in a row, and the box around them. */
export interface InstanceArray {
  readonly matrices: Float32Array;
  /** The matrices are relative to this; see `originAt`. */
  readonly origin: Float64Array;
  /**
   * -1 where the instances are mirrored. The mesh's own matrix holds the mirror, which is how the engine
   * learns to turn the winding, and this takes it out again.
   */
  readonly flip: number;
  readonly bounds: Box3;
  /** The geometry's, from `extentOf`. */
  readonly extent: Float64Array;
}

/** Where the matrix of an object is written: a cell, or the buffer that cells share. */
export interface InstanceTarget extends InstanceArray {
  /** Notes that an instance has changed. */
  touch(index: number): void;
}

/** Writes `m` as one instance's matrix, and grows the box around it. */
export function writeInstance(
  { matrices: out, origin, flip, bounds, extent }: InstanceArray,
  slot: number,
  m: ArrayLike<number>,
): void {
  const at = slot * 16;
  const xx = m[0]! * flip;
  out[at] = xx;
  const xy = (out[at + 1] = m[1]!);
  const xz = (out[at + 2] = m[2]!);
  const yx = m[4]! * flip;
  out[at + 4] = yx;
  const yy = (out[at + 5] = m[5]!);
  const yz = (out[at + 6] = m[6]!);
  const zx = m[8]! * flip;
  out[at + 8] = zx;
  const zy = (out[at + 9] = m[9]!);
  const zz = (out[at + 10] = m[10]!);
  const tx = (m[12]! - origin[0]!) * flip;
  out[at + 12] = tx;
  const ty = m[13]! - origin[1]!;
  out[at + 13] = ty;
  const tz = m[14]! - origin[2]!;
  out[at + 14] = tz;
  out[at + 15] = 1;

  const x = xx * extent[0]! + yx * extent[1]! + zx * extent[2]! + tx;
  const y = xy * extent[0]! + yy * extent[1]! + zy * extent[2]! + ty;
  const z = xz * extent[0]! + yz * extent[1]! + zz * extent[2]! + tz;
  const dx = Math.abs(xx) * extent[3]! + Math.abs(yx) * extent[4]! + Math.abs(zx) * extent[5]!;
  const dy = Math.abs(xy) * extent[3]! + Math.abs(yy) * extent[4]! + Math.abs(zy) * extent[5]!;
  const dz = Math.abs(xz) * extent[3]! + Math.abs(yz) * extent[4]! + Math.abs(zz) * extent[5]!;
  const reach = Math.max(Math.abs(x - tx) + dx, Math.abs(y - ty) + dy, Math.abs(z - tz) + dz);
  if (reach > origin[3]!) origin[3] = reach;
  grow(bounds, x - dx, y - dy, z - dz, x + dx, y + dy, z + dz);
}

/** Sets an array's box around its first `count` instances, going by their positions alone. */
export function fitBounds({ matrices, origin, bounds }: InstanceArray, count: number): void {
  const reach = origin[3]!;
  bounds.makeEmpty();
  for (let at = 12; at < count * 16; at += 16) {
    const x = matrices[at]!;
    const y = matrices[at + 1]!;
    const z = matrices[at + 2]!;
    grow(bounds, x - reach, y - reach, z - reach, x + reach, y + reach, z + reach);
  }
}

/** By comparisons, so that one object at NaN cannot spoil the box of its cell. */
export function grow({ min, max }: Box3, x0: number, y0: number, z0: number, x1: number, y1: number, z1: number): void {
  if (x0 < min.x) min.x = x0;
  if (y0 < min.y) min.y = y0;
  if (z0 < min.z) min.z = z0;
  if (x1 > max.x) max.x = x1;
  if (y1 > max.y) max.y = y1;
  if (z1 > max.z) max.z = z1;
}
