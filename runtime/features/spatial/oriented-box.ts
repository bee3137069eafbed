import type { Box3 } from '../../engine/types.js';

/** A turned box in the world: its three half edges, its centre, and how far that has moved since the last frame. */
export type OrientedBox = number[];

const CENTRE = 9;
const MOVE = 12;

/** A flat mesh, or a point, is this thick, and things that are this near each other touch. */
const SKIN = 1e-5;

export const createBox = (): OrientedBox => Array.from({ length: 15 }, () => NaN);

/** A box as its centre and half size. */
export function halvesOf({ min, max }: Box3): number[] {
  const low = min.toArray();
  const high = max.toArray();
  return [
    ...low.map((value, i) => (value + high[i]!) / 2),
    ...low.map((value, i) => Math.max((high[i]! - value) / 2, SKIN)),
  ];
}

/** Moves a box to where the matrix `m` puts `halves`. A new box has not moved. */
export function placeBox(box: OrientedBox, halves: number[], m: number[]): void {
  for (let axis = 0; axis < 3; axis++) {
    // prettier-ignore
    const a = m[axis]!, b = m[axis + 4]!, c = m[axis + 8]!;
    const centre = a * halves[0]! + b * halves[1]! + c * halves[2]! + m[axis + 12]!;
    box[axis] = a * halves[3]!;
    box[axis + 3] = b * halves[4]!;
    box[axis + 6] = c * halves[5]!;
    box[MOVE + axis] = centre - box[CENTRE + axis]! || 0;
    box[CENTRE + axis] = centre;
  }
}

export function forgetMove(box: OrientedBox): void {
  box.fill(0, MOVE);
}

/** Carries a box along with the matrix `m`, so that this way is no part of its next move. */
export function moveWith(box: OrientedBox, m: number[]): void {
  const [x, y, z] = box.slice(CENTRE) as [number, number, number];
  for (let axis = 0; axis < 3; axis++)
    box[CENTRE + axis] = m[axis]! * x + m[axis + 4]! * y + m[axis + 8]! * z + m[axis + 12]!;
}

/** Grows the upright box at `at` around all that a box has swept. */
export function encloseSweep(box: OrientedBox, bounds: Float64Array, at: number): void {
  for (let axis = 0; axis < 3; axis++) {
    const half = Math.abs(box[axis]!) + Math.abs(box[axis + 3]!) + Math.abs(box[axis + 6]!) + SKIN;
    const middle = box[CENTRE + axis]! - box[MOVE + axis]! / 2;
    const reach = half + Math.abs(box[MOVE + axis]!) / 2;
    if (middle - reach < bounds[at + axis]!) bounds[at + axis] = middle - reach;
    if (middle + reach > bounds[at + axis + 3]!) bounds[at + axis + 3] = middle + reach;
  }
}

/** When in a frame, from 0 to 1, two things begin to touch, and when they part. */
export interface Span {
  from: number;
  to: number;
}

const along = (box: OrientedBox, at: number, x: number, y: number, z: number) =>
  box[at]! * x + box[at + 1]! * y + box[at + 2]! * z;

const reachOf = (box: OrientedBox, x: number, y: number, z: number) =>
  Math.abs(along(box, 0, x, y, z)) + Math.abs(along(box, 3, x, y, z)) + Math.abs(along(box, 6, x, y, z));

/**
 * The separating axis test, for boxes that have moved in straight lines and are turned as they are now. Each two of the
 * six edges give an axis. Returns false if they never touched in this frame. Boxes within `margin` of each other touch; with
 * a negative one, they must overlap by that much.
 */
export function sweep(a: OrientedBox, b: OrientedBox, span: Span, margin = SKIN): boolean {
  let from = 0;
  let to = 1;
  for (let i = 0; i < 18; i += 3) {
    const p = i < 9 ? a : b;
    const u = i % 9;
    for (let j = i + 3; j < 18; j += 3) {
      const q = j < 9 ? a : b;
      const v = j % 9;
      const x = p[u + 1]! * q[v + 2]! - p[u + 2]! * q[v + 1]!;
      const y = p[u + 2]! * q[v]! - p[u]! * q[v + 2]!;
      const z = p[u]! * q[v + 1]! - p[u + 1]! * q[v]!;
      const reach = reachOf(a, x, y, z) + reachOf(b, x, y, z) + margin * (Math.abs(x) + Math.abs(y) + Math.abs(z));
      const gap = along(a, CENTRE, x, y, z) - along(b, CENTRE, x, y, z);
      const speed = along(a, MOVE, x, y, z) - along(b, MOVE, x, y, z);
      if (speed) {
        const first = 1 - (gap + reach) / speed;
        const second = 1 - (gap - reach) / speed;
        from = Math.max(from, Math.min(first, second));
        to = Math.min(to, Math.max(first, second));
      }
      if (!(from <= to) || (!speed && !(Math.abs(gap) <= reach))) return false;
    }
  }
  span.from = from;
  span.to = to;
  return true;
}
