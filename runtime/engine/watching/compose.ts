import type { Object3D } from '../types.js';
import { AT, STRIDE } from './chunk.js';
import { WATCH, type Watched } from './traps.js';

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

/** Returns a function that writes `above` × an object's own transform, and leaves the object's matrices alone. */
export function composerOf(object: Object3D): (out: number[], above: number[]) => void {
  const watch = (object as Watched)[WATCH];
  if (watch && object.matrixAutoUpdate) {
    const { numbers } = watch.chunk;
    const at = watch.index * STRIDE;
    return (out, above) => {
      if (watch.joint) watch.poser!.settle(watch.joint);
      composeUnder(out, above, numbers, at);
    };
  }
  const local = object.matrix.clone();
  return (out, above) => {
    const { position, quaternion, scale, matrixAutoUpdate } = object;
    multiplyAffine(
      out,
      above,
      (matrixAutoUpdate ? local.compose(position, quaternion, scale) : object.matrix).elements,
    );
  };
}

export function multiplyAffine(out: number[], a: number[], b: number[]): number[] {
  for (let row = 0; row < 3; row++) {
    // prettier-ignore
    const x = a[row]!, y = a[row + 4]!, z = a[row + 8]!, w = a[row + 12]!;
    for (let n = 0; n < 16; n += 4) out[row + n] = x * b[n]! + y * b[n + 1]! + z * b[n + 2]! + w * b[n + 3]!;
  }
  return out;
}
