/** The numbers of watched objects, and the stand-ins through which scripts read and write them. */

/** Only the position has changed. */
export const SHIFTED = 1;
export const MOVED = 2;
export const CHANGED = 4;

/** Owners are told of writes for so many objects together. */
export const PAGE_SIZE = 64;
/** As many as a small integer has bits. */
export const PAGES = 30;
/** Large, so that scattered movers find their block in the processor's cache. One object keeps its block's 300 KB alive. */
export const BLOCK_SIZE = PAGES * PAGE_SIZE;
export const STRIDE = 4;
const PLANE = BLOCK_SIZE * STRIDE;
/** Where the first object's values lie in a block. Like values are side by side, so that moving reads few cache lines. */
export const AT = {
  position: 0,
  quaternion: PLANE,
  scale: 2 * PLANE,
  objectColor: 3 * PLANE,
  layers: 3 * PLANE + 3,
  rotation: 4 * PLANE,
};

/** The state of objects that were made together, in a row, so that moving many of them need not visit each. */
export class Block {
  readonly numbers = new Float64Array(5 * PLANE);
  /** For each object, the kinds of write since an owner last cleared them. */
  readonly dirty = new Uint8Array(BLOCK_SIZE);
  /** Set by an owner that has drawn the object from its numbers alone. Its matrices are made when they are next read. */
  readonly stale = new Uint8Array(BLOCK_SIZE);
  /** Whether a setting may have been written since `resetIfEdited`. */
  readonly edited = new Uint8Array(BLOCK_SIZE).fill(1);
  /** Whether the quaternion is newer than the Euler angles. */
  readonly turned = new Uint8Array(BLOCK_SIZE);
  owners: { wake(page: number): void }[] = [];
  /** A bit for each page that the owners have been woken for since one of them last looked. */
  awake = 0;
  size = 0;

  mark(index: number, bits: number): void {
    this.dirty[index]! |= bits;
    if (bits === CHANGED) this.edited[index] = 1;
    const page = (index / PAGE_SIZE) | 0;
    if (this.awake & (1 << page)) return;
    this.awake |= 1 << page;
    for (let i = 0; i < this.owners.length; i++) this.owners[i]!.wake(page);
  }
}

let newest: Block | undefined;

/** One object's place in a block. */
export class Watch {
  readonly block = newest && newest.size < BLOCK_SIZE ? newest : (newest = new Block());
  readonly index = this.block.size++;

  mark(bits: number): void {
    this.block.mark(this.index, bits);
  }
}

/** Stands in for a vector, colour or layer mask, whose numbers are edited in place. */
class Numbers {
  #numbers: Float64Array;
  #at: number;
  #block: Block;
  #index: number;
  #bits: number;

  constructor({ block, index }: Watch, at: number, bits: number) {
    this.#numbers = block.numbers;
    this.#at = index * STRIDE + at;
    this.#block = block;
    this.#index = index;
    this.#bits = bits;
  }

  static readonly accessors = [0, 1, 2].map((i): PropertyDescriptor & ThisType<Numbers> => ({
    enumerable: true,
    get() {
      return this.#numbers[this.#at + i];
    },
    set(value: number) {
      if (this.#numbers[this.#at + i] === value) return;
      this.#numbers[this.#at + i] = value;
      this.#block.mark(this.#index, this.#bits);
    },
  }));
}

export type MakeStandIn = (watch: Watch, value: object, mayBeHeld: boolean) => object;

/** Returns a function that makes a watched stand-in for an instance of the class with this prototype. */
export function standIns(prototype: object, keys: string[]): (at: number, bits: number) => MakeStandIn {
  const StandIn = class extends Numbers {};
  Object.setPrototypeOf(StandIn.prototype, prototype);
  Reflect.deleteProperty(StandIn.prototype, 'constructor');

  return (at, bits) => (watch, value, mayBeHeld) => {
    const old = value as Record<string, number>;
    const standIn = new StandIn(watch, at, bits) as unknown as Record<string, unknown>;
    if (old.isColor) standIn.isColor = true;
    for (let i = 0; i < keys.length; i++) {
      watch.block.numbers[watch.index * STRIDE + at + i] = old[keys[i]!]!;
      // Own and enumerable, as the originals are, so that spreading and JSON still work.
      Object.defineProperty(standIn, keys[i]!, Numbers.accessors[i]!);
    }
    if (mayBeHeld && !(value instanceof StandIn)) alias(old, standIn, keys);
    return standIn;
  };
}

/** A script or an animation may hold the old value; it goes on working. */
export function alias(old: object, standIn: Record<string, unknown>, keys: readonly string[]): void {
  for (const key of keys)
    Object.defineProperty(old, key, { get: () => standIn[key], set: (number) => (standIn[key] = number) });
}
