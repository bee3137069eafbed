import type { Matrix4 } from '../../engine/types.js';
import { isMirrored } from '../instancing/index.js';

/** Where the copies of a field stand. Their matrices are made straight into the arrays that are drawn, as a million take 64 MB. */
export interface Transforms {
  /** Each copy's position. */
  points: Float32Array;
  /** Finishes a copy's matrix, which has its position and no axes. */
  complete(this: void, id: number, out: Float32Array, at: number): void;
  isMirrored(id: number): boolean;
}

/** From 16 numbers for each copy. */
export function fromMatrices(all: Float32Array): Transforms {
  const points = new Float32Array((all.length / 16) * 3);
  for (let at = 0, from = 12; at < points.length; at += 3, from += 16)
    for (let axis = 0; axis < 3; axis++) points[at + axis] = all[from + axis]!;
  return {
    points,
    complete(id, out, at) {
      for (let n = 0; n < 12; n += 4) for (let i = n; i < n + 3; i++) out[at + i] = all[id * 16 + i]!;
    },
    isMirrored: (id) => isMirrored(all, id * 16),
  };
}

/** Each copy's matrix, times one more. */
export function multiplied(transforms: Transforms, { elements: e }: Matrix4): Transforms {
  if (e.every((value, i) => value === (i % 5 ? 0 : 1))) return transforms;
  const mirrors = isMirrored(e);
  return {
    points: transforms.points,
    complete(id, out, at) {
      transforms.complete(id, out, at);
      for (let row = at; row < at + 3; row++) {
        // prettier-ignore
        const a = out[row]!, b = out[row + 4]!, c = out[row + 8]!, d = out[row + 12]!;
        for (let n = 0; n < 16; n += 4) out[row + n] = a * e[n]! + b * e[n + 1]! + c * e[n + 2]! + d * e[n + 3]!;
      }
    },
    isMirrored: (id) => transforms.isMirrored(id) !== mirrors,
  };
}
