/** The numbers of watched objects, in typed arrays that many objects share, with their dirty flags. */

import type { Object3D, Sphere } from '../types.js';

/** Only the position has changed. */
export const TRANSLATED = 1;
/** The rotation or scale has changed, and perhaps the position. */
export const MOVED = 2;
/** A setting has changed, such as visibility or the material. */
export const CHANGED = 4;

/** A chunk is divided into ranges of this many objects, so that a frame scans only the ranges that were written. */
export const RANGE_SIZE = 64;
/** As many as a small integer has bits. */
export const RANGES = 30;
/** One object keeps its whole chunk of 300 KB alive. */
export const CHUNK_SIZE = RANGES * RANGE_SIZE;
export const STRIDE = 4;
const COLUMN = CHUNK_SIZE * STRIDE;
/** Where the first object's values lie in a chunk: a structure of arrays, with a column for each property. */
export const AT = {
  position: 0,
  quaternion: COLUMN,
  scale: 2 * COLUMN,
  objectColor: 3 * COLUMN,
  layers: 3 * COLUMN + 3,
  rotation: 4 * COLUMN,
};

export interface ChunkObserver {
  /** Called for the first write to a range since `Chunk.notified` was cleared. */
  rangeChanged(range: number): void;
}

/** The objects that have been written since `noteNextWrite`. */
export const written: object[] = [];

/** The state of objects that were made together, in a row, so that moving many of them need not visit each. */
export class Chunk {
  readonly numbers = new Float64Array(5 * COLUMN);
  /** For each object, the kinds of write since an observer last cleared them. */
  readonly dirty = new Uint8Array(CHUNK_SIZE);
  /** Set by an observer that has drawn the object from its numbers alone. Its matrices are made when they are next read. */
  readonly stale = new Uint8Array(CHUNK_SIZE);
  /** Whether a setting may have been written since `resetIfEdited`. */
  readonly edited = new Uint8Array(CHUNK_SIZE).fill(1);
  /** Whether the quaternion is newer than the Euler angles. */
  readonly turned = new Uint8Array(CHUNK_SIZE);
  observers: ChunkObserver[] = [];
  /** The objects whose next write goes to `written`. Most apps never have this. */
  awaited: (object | undefined)[] | undefined;
  /** A bit for each range that the observers have been told of since one of them last cleared this. */
  notified = 0;
  size = 0;

  /** `first` is the number of objects in all earlier chunks. */
  constructor(readonly first: number) {}

  mark(index: number, bits: number): void {
    this.dirty[index]! |= bits;
    if (bits === CHANGED) this.edited[index] = 1;
    if (this.awaited?.[index]) {
      written.push(this.awaited[index]);
      this.awaited[index] = undefined;
    }
    const range = (index / RANGE_SIZE) | 0;
    if (this.notified & (1 << range)) return;
    this.notified |= 1 << range;
    for (let i = 0; i < this.observers.length; i++) this.observers[i]!.rangeChanged(range);
  }
}

/** Animates the joints below one root without writing to them. A joint's numbers are worked out when they are read. */
export interface Poser {
  readonly root: Object3D;
  readonly meshes: readonly Object3D[];
  /** Holds those meshes in any pose, in the root's space, once that is known. */
  readonly reach: Sphere | undefined;
  /** A joint's matrix in the rest pose, in the root's space. */
  restOf(joint: number): number[];
  /** A joint is about to be read. */
  settle(joint: number): void;
  /** Something may have written to a joint. */
  check(joint: number): void;
  rootMoved(): void;
}

let newest: Chunk | undefined;

/** One object's place in a chunk. */
export class Watch {
  readonly chunk =
    newest && newest.size < CHUNK_SIZE ? newest : (newest = new Chunk(newest ? newest.first + CHUNK_SIZE : 0));
  readonly index = this.chunk.size++;
  poser: Poser | undefined;
  /** Its number in the poser's rig. It is 0 for the root, and for an object without a poser. */
  joint = 0;

  /** Counts all watched objects. */
  get serial(): number {
    return this.chunk.first + this.index;
  }

  mark(bits: number): void {
    this.chunk.mark(this.index, bits);
  }
}
