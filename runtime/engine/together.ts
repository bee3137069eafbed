import type { Object3D } from './types.js';

const ROOM = 1 << 14;
/**
 * A new object has a kilobyte of vectors, matrices and arrays, and the garbage collector moves them all
 * next to it. A loop over many objects then misses the processor's cache at each one. But V8 first moves
 * what long-lived arrays point to, in their order, so the things that wait in one of these lists while it
 * runs end up side by side. That about halves the time of a loop that sets positions.
 */
const waiting = [0, 1, 2, 3].map(() => new Array<object | undefined>(ROOM).fill(undefined));
/** Long enough for the rest of a load, in which the collector runs again. */
const WAIT_MS = 1000;
let count = 0;

export function keepTogether(object: Object3D): void {
  if (!count) setTimeout(letGo, WAIT_MS);
  const at = count++ % ROOM;
  [object, object.position, object.quaternion, object.rotation].forEach((each, i) => (waiting[i]![at] = each));
}

export function letGo(): void {
  for (const list of waiting) list.fill(undefined, 0, count);
  count = 0;
}
