/**
 * An ordered set with constant-time add and delete that may change while it is walked. A walk sees
 * the items that were present when it began and have not left since, so nothing is visited twice.
 */
export class Bucket<T> implements Iterable<T> {
  /** For each item, the value of `#clock` when it joined. */
  #joined = new Map<T, number>();
  #clock = 0;
  #items: T[] | undefined;

  get size(): number {
    return this.#joined.size;
  }

  /** A dense array of the items. It is rebuilt after a change, never edited, and must not be edited. */
  get items(): T[] {
    return (this.#items ??= [...this.#joined.keys()]);
  }

  has(item: T): boolean {
    return this.#joined.has(item);
  }

  add(item: T): void {
    if (this.#joined.has(item)) return;
    this.#joined.set(item, ++this.#clock);
    this.#items = undefined;
  }

  delete(item: T): void {
    if (this.#joined.delete(item)) this.#items = undefined;
  }

  /** Calls `visit(item, argument)`. Passing the argument through spares a per-frame caller a closure. */
  each<A>(visit: (item: T, argument: A) => void, argument: A): void {
    const items = this.items;
    const began = this.#clock;
    for (let i = 0; i < items.length; i++) {
      const item = items[i]!;
      if (this.#items === items || this.#joined.get(item)! <= began) visit(item, argument);
    }
  }

  [Symbol.iterator](): Iterator<T> {
    const items = this.items;
    const began = this.#clock;
    const result = { value: undefined as T, done: false };
    let i = 0;
    return {
      next: () => {
        while (i < items.length) {
          result.value = items[i++]!;
          if (this.#items === items || this.#joined.get(result.value)! <= began) return result;
        }
        result.done = true;
        return result;
      },
    };
  }
}
