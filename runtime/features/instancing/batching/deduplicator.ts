import { Bucket } from '../../../common/bucket.js';

/** A set of equal geometries or materials, all drawn with the canonical one. */
export interface Duplicates<T> {
  id: number;
  canonical: T;
  hash: unknown;
}

/** One geometry or material, and how many tracked meshes have it. */
export interface RefCounted<T> {
  item: T;
  /** Unset when it must be sorted again. */
  set: Duplicates<T> | undefined;
  users: number;
}

let nextId = 0;

/** Sorts separate but equal things into sets of duplicates, as Shift+D copies are. */
export class Deduplicator<T> {
  readonly refs = new Bucket<RefCounted<T>>();
  /** How many refs have no user. */
  unused = 0;
  #byItem = new Map<T, RefCounted<T>>();
  #byHash = new Map<unknown, Duplicates<T>[]>();
  #hashOf: (item: T) => unknown;
  #equal: (canonical: T, item: T) => boolean;

  constructor(hashOf: (item: T) => unknown, equal: (canonical: T, item: T) => boolean) {
    this.#hashOf = hashOf;
    this.#equal = equal;
  }

  /** Moves one user from `before` to `item`, or to nothing. */
  exchange(before: RefCounted<T> | undefined, item?: T): RefCounted<T> | undefined {
    if (before?.item === item) return before;
    if (before && --before.users === 0) this.unused++;
    if (item === undefined) return undefined;
    let ref = this.#byItem.get(item);
    if (!ref) {
      ref = { item, set: undefined, users: 0 };
      this.#byItem.set(item, ref);
      this.refs.add(ref);
    } else if (ref.users === 0) this.unused--;
    ref.users++;
    return ref;
  }

  duplicatesOf(ref: RefCounted<T>): Duplicates<T> {
    return ref.set ?? this.#sort(ref);
  }

  #sort(ref: RefCounted<T>): Duplicates<T> {
    const hash = this.#hashOf(ref.item);
    const sets = this.#byHash.get(hash) ?? [];
    ref.set = sets.find(({ canonical }) => this.#equal(canonical, ref.item));
    if (!ref.set) {
      this.#byHash.set(hash, sets);
      sets.push((ref.set = { id: nextId++, canonical: ref.item, hash }));
    }
    return ref.set;
  }

  /** Has an item sorted again. If it is the canonical one of its set, so are all its duplicates. */
  unsort(ref: RefCounted<T>): void {
    const { set } = ref;
    ref.set = undefined;
    if (set?.canonical !== ref.item) return;
    for (const other of this.refs.items) if (other.set === set) other.set = undefined;
    this.#forget(set);
  }

  #forget(set: Duplicates<T>): void {
    const sets = this.#byHash.get(set.hash)!.filter((other) => other !== set);
    if (sets.length) this.#byHash.set(set.hash, sets);
    else this.#byHash.delete(set.hash);
  }

  /** Forgets what no mesh has. Returns true if a set that is in use has lost its canonical item. */
  sweep(): boolean {
    const lost = new Set<Duplicates<T>>();
    for (const ref of this.refs.items) {
      if (ref.users) continue;
      this.refs.delete(ref);
      this.#byItem.delete(ref.item);
      if (ref.set?.canonical === ref.item) lost.add(ref.set);
    }
    this.unused = 0;
    for (const set of lost) this.#forget(set);
    const orphans = this.refs.items.filter(({ set }) => set && lost.has(set));
    for (const ref of orphans) ref.set = undefined;
    return orphans.length > 0;
  }
}
