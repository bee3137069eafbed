/**
 * An ordered set of objects, each of which carries its own index in it. Adding and deleting
 * need no hash lookup, and removals leave gaps that are compacted now and then.
 */
export class IntrusiveSet<T extends object> {
  size = 0;
  #key: symbol;
  #places: (T | undefined)[] = [];
  #items: T[] | undefined;

  /** An object can be in only one of the sets that share `key`. */
  constructor(key: symbol) {
    this.#key = key;
  }

  /** A dense array of the items. It is rebuilt after a change, never edited, and must not be edited. */
  get items(): T[] {
    return (this.#items ??= this.#places.filter((item) => item !== undefined));
  }

  add(item: T): void {
    if (this.#places[(item as Placed)[this.#key] ?? 0] === item) return;
    if (this.#places.length > 4 * this.size + 64) {
      this.#places = this.items.slice();
      this.#places.forEach((each, place) => ((each as Placed)[this.#key] = place));
    }
    (item as Placed)[this.#key] = this.#places.push(item) - 1;
    this.size++;
    this.#items = undefined;
  }

  delete(item: T): void {
    const place = (item as Placed)[this.#key] ?? 0;
    if (this.#places[place] !== item) return;
    this.#places[place] = this.#items = undefined;
    this.size--;
  }
}

type Placed = Record<symbol, number | undefined>;
