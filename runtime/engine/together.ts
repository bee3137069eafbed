import type { Object3D } from './types.js';

/**
 * A new object has a kilobyte of vectors, matrices and arrays, and the garbage collector moves them all
 * next to it. A loop over many objects then misses the processor's cache at each one. But V8 first moves
 * what long-lived arrays point to, in their order, so objects that wait here while it runs end up side by
 * side. That about halves the time of a loop that sets their positions.
 */
const waiting = new Array<object | undefined>(1 << 16).fill(undefined);
/** Long enough for the rest of a load, in which the collector runs again. */
const WAIT_MS = 1000;
let count = 0;

export function keepTogether(object: Object3D): void {
  if (!count) setTimeout(letGo, WAIT_MS);
  for (const each of [object, object.position, object.quaternion, object.rotation])
    waiting[count++ % waiting.length] = each;
}

export function letGo(): void {
  waiting.fill(undefined, 0, count);
  count = 0;
}
