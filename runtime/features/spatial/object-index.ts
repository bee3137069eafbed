import type { Object3D } from '../../engine/types.js';
import { forgetWrites, noteNextWrite, takeWritten } from '../../engine/watching/changes.js';
import { jointOf } from '../../engine/watching/joints.js';
import type { Watcher } from '../../engine/watching/watcher.js';
import type { Distance } from './boxes.js';
import { buildOver } from './bvh.js';

const LEAF_SIZE = 8;
/** A search of a fresh tree tests about this many boxes. */
const USUAL_TESTS = 32;
/** A rebuild costs about as much as testing each box this often, plus a fixed part. */
const REBUILD_COST = 8;
const REBUILD_OVERHEAD = 8000;

/** One object in one index. */
export interface Entry {
  readonly object: Object3D;
  readonly index: ObjectIndex;
  /** Entries that joined earlier have lower numbers. */
  readonly order: number;
  /** Where its box is; -1 once it has left. */
  slot: number;
  moved: boolean;
}

const ENTRIES = Symbol('entries');
type Indexed = Object3D & { [ENTRIES]?: Entry[] };

/** Has the boxes of an object, and of all below it, measured again before the next search. */
export function touchSubtree(object: Indexed): void {
  const entries = object[ENTRIES];
  for (let i = 0; entries && i < entries.length; i++) entries[i]!.index.touch(entries[i]!);
  for (let i = 0; i < object.children.length; i++) touchSubtree(object.children[i]!);
}

/** Notes an object's own transform in `seen`, and returns whether it differs from what was there. */
function hasMoved(
  { matrixAutoUpdate, matrix, position: p, quaternion: q, scale: s }: Object3D,
  seen: number[],
): boolean {
  const now = matrixAutoUpdate ? [p.x, p.y, p.z, q.x, q.y, q.z, q.w, s.x, s.y, s.z] : matrix.elements;
  let moved = false;
  for (let i = 0; i < now.length; i++) {
    moved ||= !Object.is(seen[i], now[i]);
    seen[i] = now[i]!;
  }
  return moved;
}

/**
 * The world boxes of objects that come, go and move. A move only grows the tree's nodes, and a newcomer waits in a list
 * behind it. The tree is built again once searches have wasted as much time as that takes.
 */
export class ObjectIndex {
  size = 0;
  #watcher: Watcher;
  #measure: (object: Object3D, boxes: Float64Array, at: number) => void;
  #anchorOf: (object: Object3D) => Object3D;
  #entries: (Entry | undefined)[] = [];
  #boxes = new Float64Array(6 * 64);
  #tree = buildOver(this.#boxes, [], LEAF_SIZE).tree;
  #moved: Entry[] = [];
  /** Objects and ancestors whose writes cannot be watched, such as posed bones and the scene, with their last transforms. */
  #polled = new Map<Object3D, number[]>();
  #joined = 0;
  #changed = false;
  #wasted = 0;

  /** `measure` writes an object's box. `anchorOf` gives the object that the box moves with, whose world matrix is up to date by then. */
  constructor(
    watcher: Watcher,
    measure: (object: Object3D, boxes: Float64Array, at: number) => void,
    anchorOf = (object: Object3D) => object,
  ) {
    this.#anchorOf = anchorOf;
    this.#watcher = watcher;
    this.#measure = measure;
  }

  #entryOf(object: Indexed): Entry | undefined {
    return object[ENTRIES]?.find(({ index }) => index === this);
  }

  add(object: Indexed): void {
    if (this.#entryOf(object)) return;
    // A rebuild frees the slots of objects that have left. Searches trigger one, but an app may make none.
    if (this.#entries.length > 2 * this.size + REBUILD_OVERHEAD) this.#compact();
    const entry = { object, index: this, order: this.#joined++, slot: this.#entries.length, moved: false };
    this.#entries.push(entry);
    object[ENTRIES] = object[ENTRIES]?.concat(entry) ?? [entry];
    this.size++;
    this.touch(entry);
  }

  delete(object: Indexed): void {
    const entry = this.#entryOf(object);
    if (!entry) return;
    object[ENTRIES] = object[ENTRIES]!.filter((each) => each !== entry);
    this.#entries[entry.slot] = undefined;
    entry.slot = -1;
    this.size--;
    this.#changed = true;
  }

  touch(entry: Entry): void {
    if (!entry.moved) this.#moved.push(entry);
    entry.moved = true;
  }

  /** An object has lost its parent, or one of its ancestors has. */
  detached(object: Object3D): void {
    this.#polled.delete(object);
  }

  objects(): Object3D[] {
    return this.#entries.flatMap((entry) => entry?.object ?? []);
  }

  clear(): void {
    for (const object of this.objects()) {
      for (let at: Object3D | null = object; at; at = at.parent) forgetWrites(at);
      this.delete(object);
    }
  }

  #poll = (seen: number[], object: Object3D): void => {
    if (hasMoved(object, seen)) touchSubtree(object);
  };

  #follow(object: Object3D): void {
    const isWatched =
      object.matrixAutoUpdate && this.#watcher.watch(object) && noteNextWrite(object) && !jointOf(object);
    if (!isWatched && !this.#polled.has(object)) hasMoved(object, this.#polled.set(object, []).get(object)!);
  }

  #update(): void {
    for (let object; (object = takeWritten());) touchSubtree(object);
    this.#polled.forEach(this.#poll);
    if (this.#boxes.length < this.#entries.length * 6) {
      const boxes = new Float64Array(this.#entries.length * 12);
      boxes.set(this.#boxes);
      this.#boxes = boxes;
    }
    // Siblings come in runs, and share the work on their ancestors.
    let parent: Object3D | null = null;
    for (let entry; (entry = this.#moved.pop());) {
      const { object, slot } = entry;
      entry.moved = false;
      if (slot < 0) continue;
      const anchor = this.#anchorOf(object);
      if (anchor !== object) noteNextWrite(object);
      if (anchor.parent !== parent) {
        parent = anchor.parent;
        parent?.updateWorldMatrix(true, false);
        for (let at = parent; at; at = at.parent) this.#follow(at);
      }
      anchor.updateWorldMatrix(false, false);
      this.#follow(anchor);
      this.#measure(object, this.#boxes, slot * 6);
      if (slot < this.#tree.count) this.#tree.grow(slot, this.#boxes, slot * 6);
      this.#changed = true;
    }
  }

  #compact(): void {
    this.#update();
    this.#rebuild();
  }

  #rebuild(): void {
    const entries = this.#entries.filter((entry) => entry !== undefined);
    const slots = entries.map(({ slot }) => slot);
    const { tree, order, sorted } = buildOver(this.#boxes, slots, LEAF_SIZE, 64);
    this.#tree = tree;
    this.#boxes = sorted;
    this.#entries = Array.from(order, (i, slot) => {
      entries[i]!.slot = slot;
      return entries[i]!;
    });
    this.#changed = false;
    this.#wasted = 0;
  }

  /** Gives `found` each entry whose box is within the limit, roughly nearest first. It returns the limit from then on. */
  search(distance: Distance, limit: number, found: (entry: Entry, distance: number) => number): void {
    this.#update();
    const isOutgrown = this.#entries.length > 2 * this.#tree.count + USUAL_TESTS * LEAF_SIZE;
    if (isOutgrown || (this.#changed && this.#wasted > REBUILD_COST * this.size + REBUILD_OVERHEAD)) this.#rebuild();
    const entries = this.#entries;
    const boxes = this.#boxes;
    let misses = -USUAL_TESTS;
    const search = {
      limit,
      distance,
      visit(from: number, to: number) {
        misses += to - from;
        for (let slot = from; slot < to; slot++) {
          const away = entries[slot] ? distance(boxes, slot * 6) : Infinity;
          if (away <= search.limit && away < Infinity) search.limit = found(entries[slot]!, away);
        }
      },
    };
    this.#tree.search(search);
    search.visit(this.#tree.count, entries.length);
    if (misses > 0) this.#wasted += misses;
  }
}
