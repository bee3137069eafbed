/** A second way to hear of writes to watched objects, for code that asks now and then and not in each frame. */
import type { Object3D } from '../types.js';
import { CHUNK_SIZE, written } from './chunk.js';
import { WATCH, type Watched } from './traps.js';

/** Has the next write to a watched object noted. Returns false for an object that is not watched. */
export function noteNextWrite(object: Watched): boolean {
  const watch = object[WATCH];
  if (watch) (watch.chunk.awaited ??= new Array<object | undefined>(CHUNK_SIZE).fill(undefined))[watch.index] = object;
  return watch !== undefined;
}

/** Takes back `noteNextWrite`, which keeps the object alive. */
export function forgetWrites(object: Watched): void {
  const watch = object[WATCH];
  if (watch?.chunk.awaited) watch.chunk.awaited[watch.index] = undefined;
}

export function takeWritten(): Object3D | undefined {
  return written.pop() as Object3D | undefined;
}
