/** The hot loops of a scene in motion: from the numbers of objects that keep moving, straight to their instances. */
import { AT, CHANGED, CHUNK_SIZE, MOVED, STRIDE, TRANSLATED } from '../../../engine/watching/chunk.js';
import { evenScaleOf, isMirrored, isSheared } from '../math/affine.js';
import { grow } from '../math/instances.js';
import type { TrackedChunk } from '../tracking/tracked-chunk.js';
import { type SlotTable, slotTableOf } from './instance.js';

/** So many objects in a row may belong elsewhere before the rest of a chunk is left to a later call. */
const PATIENCE = 8;

/**
 * Draws a chunk's object `from`, if it is dynamic and still fits its batch, and those after it with the same
 * parent and target. Returns the index of the first object that may still have a change to apply.
 */
export function writeDynamic(tracked: TrackedChunk, from: number): number {
  const { dirty } = tracked.chunk;
  const table = slotTableOf(tracked.chunk);
  const parent = tracked.dynamicParents[from];
  if (!table.targets[from] || !parent || dirty[from]! >= CHANGED) return from;
  const above = parent.object.matrixWorld.elements;
  if (dirty[from] !== TRANSLATED) writeAxes(tracked, table, from, above);
  return dirty[from] === TRANSLATED ? writePositions(tracked, table, from, above) : from;
}

/** Writes the axes, and leaves the positions to `writePositions`. It leaves marked what may have become sheared or mirrored. */
function writeAxes(tracked: TrackedChunk, table: SlotTable, from: number, above: number[]): void {
  const { numbers, dirty } = tracked.chunk;
  const { dynamicParents } = tracked;
  const { targets, indices } = table;
  const parent = dynamicParents[from];
  const target = targets[from]!;
  const { matrices, origin, flip, extent } = target;
  const even = evenScaleOf(above);
  const sign = isMirrored(above) ? -flip : flip;
  // prettier-ignore
  const xx = above[0]! * flip, yx = above[4]! * flip, zx = above[8]! * flip,
    xy = above[1]!, yy = above[5]!, zy = above[9]!,
    xz = above[2]!, yz = above[6]!, zz = above[10]!;
  // No instance of scale 1 reaches further, however it is turned.
  const radius = extent[6]! * (even || Math.hypot(xx, yx, zx, xy, yy, zy, xz, yz, zz));
  let largest = 0;
  for (let i = from, last = from; i < CHUNK_SIZE && i - last <= PATIENCE; i++) {
    if ((dirty[i]! & ~TRANSLATED) !== MOVED || targets[i] !== target || dynamicParents[i] !== parent) continue;
    const q = i * STRIDE + AT.quaternion;
    const s = i * STRIDE + AT.scale;
    // prettier-ignore
    const x = numbers[q]!, y = numbers[q + 1]!, z = numbers[q + 2]!, w = numbers[q + 3]!,
      sx = numbers[s]!, sy = numbers[s + 1]!, sz = numbers[s + 2]!;
    if (!(sign * sx * sy * sz > 0 && Math.abs(x * x + y * y + z * z + w * w - 1) < 1e-4)) continue;
    const to = indices[i]! << 4;
    let a = (1 - 2 * (y * y + z * z)) * sx;
    let b = 2 * (x * y + w * z) * sx;
    let c = 2 * (x * z - w * y) * sx;
    matrices[to] = xx * a + yx * b + zx * c;
    matrices[to | 1] = xy * a + yy * b + zy * c;
    matrices[to | 2] = xz * a + yz * b + zz * c;
    a = 2 * (x * y - w * z) * sy;
    b = (1 - 2 * (x * x + z * z)) * sy;
    c = 2 * (y * z + w * x) * sy;
    matrices[to | 4] = xx * a + yx * b + zx * c;
    matrices[to | 5] = xy * a + yy * b + zy * c;
    matrices[to | 6] = xz * a + yz * b + zz * c;
    a = 2 * (x * z + w * y) * sz;
    b = 2 * (y * z - w * x) * sz;
    c = (1 - 2 * (x * x + y * y)) * sz;
    matrices[to | 8] = xx * a + yx * b + zx * c;
    matrices[to | 9] = xy * a + yy * b + zy * c;
    matrices[to | 10] = xz * a + yz * b + zz * c;
    if (!even && isSheared(matrices, to)) continue;
    if (Math.abs(sx) > largest) largest = Math.abs(sx);
    if (Math.abs(sy) > largest) largest = Math.abs(sy);
    if (Math.abs(sz) > largest) largest = Math.abs(sz);
    dirty[i] = TRANSLATED;
    last = i;
  }
  if (radius * largest > origin[3]!) origin[3] = radius * largest;
}

/** Writes the positions, and grows the box around them. */
function writePositions(tracked: TrackedChunk, table: SlotTable, from: number, above: number[]): number {
  const { numbers, dirty, stale } = tracked.chunk;
  const { dynamicParents } = tracked;
  const { targets, indices } = table;
  const parent = dynamicParents[from];
  const target = targets[from]!;
  const { matrices, origin, flip, bounds } = target;
  // prettier-ignore
  const xx = above[0]! * flip, yx = above[4]! * flip, zx = above[8]! * flip, tx = (above[12]! - origin[0]!) * flip,
    xy = above[1]!, yy = above[5]!, zy = above[9]!, ty = above[13]! - origin[1]!,
    xz = above[2]!, yz = above[6]!, zz = above[10]!, tz = above[14]! - origin[2]!;
  // An instance that stays within these distances of the box's centre leaves the box as it is.
  const { min, max } = bounds;
  const reach = origin[3]!;
  // prettier-ignore
  const cx = (max.x + min.x) / 2, cy = (max.y + min.y) / 2, cz = (max.z + min.z) / 2,
    dx = max.x - cx - reach, dy = max.y - cy - reach, dz = max.z - cz - reach;
  let left = CHUNK_SIZE;
  let i = from;
  for (let last = from; i < CHUNK_SIZE && i - last <= PATIENCE; i++) {
    const bits = dirty[i];
    if (bits !== TRANSLATED || targets[i] !== target || dynamicParents[i] !== parent) {
      if (bits && i < left) left = i;
      continue;
    }
    const a = numbers[i * STRIDE]!;
    const b = numbers[i * STRIDE + 1]!;
    const c = numbers[i * STRIDE + 2]!;
    const index = indices[i]!;
    const x = xx * a + yx * b + zx * c + tx;
    matrices[(index << 4) | 12] = x;
    const y = xy * a + yy * b + zy * c + ty;
    matrices[(index << 4) | 13] = y;
    const z = xz * a + yz * b + zz * c + tz;
    matrices[(index << 4) | 14] = z;
    if (!(Math.abs(x - cx) <= dx && Math.abs(y - cy) <= dy && Math.abs(z - cz) <= dz))
      grow(bounds, x - reach, y - reach, z - reach, x + reach, y + reach, z + reach);
    target.touch(index);
    dirty[i] = 0;
    stale[i] = 1;
    last = i;
  }
  return Math.min(left, i);
}
