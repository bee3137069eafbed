import { Bucket } from '../common/bucket.js';

/** A set of equal geometries or materials, all drawn with the leader. */
export interface Kind<T> {
  id: number;
  leader: T;
  family: unknown;
}

/** One geometry or material, and how many tracked meshes have it. */
export interface Use<T> {
  item: T;
  /** Unset when it must be sorted again. */
  kind: Kind<T> | undefined;
  users: number;
}

let nextId = 0;

/** Sorts separate but equal things into kinds, as Shift+D copies are. */
export class Twins<T> {
  readonly uses = new Bucket<Use<T>>();
  /** How many uses have no user. */
  unused = 0;
  #byItem = new Map<T, Use<T>>();
  #families = new Map<unknown, Kind<T>[]>();
  #familyOf: (item: T) => unknown;
  #equal: (leader: T, item: T) => boolean;

  constructor(familyOf: (item: T) => unknown, equal: (leader: T, item: T) => boolean) {
    this.#familyOf = familyOf;
    this.#equal = equal;
  }

  /** Moves one user from `before` to `item`, or to nothing. */
  exchange(before: Use<T> | undefined, item?: T): Use<T> | undefined {
    if (before?.item === item) return before;
    if (before && --before.users === 0) this.unused++;
    if (item === undefined) return undefined;
    let use = this.#byItem.get(item);
    if (!use) {
      this.#byItem.set(item, (use = { item, kind: undefined, users: 0 }));
      this.uses.add(use);
    } else if (use.users === 0) this.unused--;
    use.users++;
    return use;
  }

  kindOf(use: Use<T>): Kind<T> {
    if (use.kind) return use.kind;
    const family = this.#familyOf(use.item);
    const kinds = this.#families.get(family) ?? [];
    use.kind = kinds.find(({ leader }) => this.#equal(leader, use.item));
    if (!use.kind) {
      this.#families.set(family, kinds);
      kinds.push((use.kind = { id: nextId++, leader: use.item, family }));
    }
    return use.kind;
  }

  /** Has a use sorted again. If it leads its kind, so are all its twins. */
  unsort(use: Use<T>): void {
    const { kind } = use;
    use.kind = undefined;
    if (kind?.leader !== use.item) return;
    for (const other of this.uses.items) if (other.kind === kind) other.kind = undefined;
    this.#forget(kind);
  }

  #forget(kind: Kind<T>): void {
    const kinds = this.#families.get(kind.family)!.filter((other) => other !== kind);
    if (kinds.length) this.#families.set(kind.family, kinds);
    else this.#families.delete(kind.family);
  }

  /** Forgets what no mesh has. Returns true if a kind that is in use has lost its leader. */
  sweep(): boolean {
    const lost = new Set<Kind<T>>();
    for (const use of this.uses.items) {
      if (use.users) continue;
      this.uses.delete(use);
      this.#byItem.delete(use.item);
      if (use.kind?.leader === use.item) lost.add(use.kind);
    }
    this.unused = 0;
    for (const kind of lost) this.#forget(kind);
    const orphans = this.uses.items.filter(({ kind }) => kind && lost.has(kind));
    for (const use of orphans) use.kind = undefined;
    return orphans.length > 0;
  }
}
