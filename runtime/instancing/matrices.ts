import { boundsOf } from '../engine/geometry.js';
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
  // Comparisons, so that one object at NaN cannot spoil the box of its cell.
  const { min, max } = bounds;
  if (x - dx < min.x) min.x = x - dx;
  if (y - dy < min.y) min.y = y - dy;
  if (z - dz < min.z) min.z = z - dz;
  if (x + dx > max.x) max.x = x + dx;
  if (y + dy > max.y) max.y = y + dy;
  if (z + dz > max.z) max.z = z + dz;
}
