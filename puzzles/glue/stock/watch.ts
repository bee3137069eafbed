/** Stock puzzles register what they set up by pushing it onto a list. */

/** Calls `assigned` with a field's value, now and whenever it gets another. */
export function watchField<T>(holder: object, key: string, assigned: (value: T) => T | void): void {
  let current: T | undefined;
  const set = (value: T | undefined) => {
    if (value !== current) current = (value && assigned(value)) || value;
  };
  set(Reflect.get(holder, key) as T | undefined);
  Reflect.defineProperty(holder, key, { get: () => current, set, enumerable: true, configurable: true });
}

/** Puts a method in place of an object's. Returns a function that ends that, also if another has been put on top since. */
export function override<T extends object, K extends keyof T>(object: T, key: K, method: T[K]): () => void {
  const before = Object.getOwnPropertyDescriptor(object, key);
  const original = object[key];
  let current = method;
  const value = (...args: unknown[]): unknown => Reflect.apply(current as () => unknown, object, args);
  Object.defineProperty(object, key, { value, configurable: true, writable: true });
  return () => {
    current = original;
    if (object[key] !== value) return;
    if (before) Object.defineProperty(object, key, before);
    else delete object[key];
  };
}

/** Calls `added` for each item that is pushed. Returns a function that stops it. */
export function watchPushes<T>(list: T[], added: (item: T) => void): () => void {
  const { push } = list;
  return override(list, 'push', (...items) => {
    const length = push.apply(list, items);
    for (const item of items) added(item);
    return length;
  });
}

export const NOTHING = () => {};

/**
 * A release often comes from inside the stock loop over the very list, which a removal would make skip an item. So an
 * item is made inert where it is, and taken out once that loop is over.
 */
export class Sweeper {
  #doomed = new Map<unknown[], Set<unknown>>();

  remove<T>(list: T[], item: T): void {
    if (!this.#doomed.size) queueMicrotask(() => this.sweep());
    this.#doomed.set(list, (this.#doomed.get(list) ?? new Set()).add(item));
  }

  sweep(): void {
    for (const [list, items] of this.#doomed) {
      let kept = 0;
      for (const item of list) if (!items.has(item)) list[kept++] = item;
      list.length = kept;
    }
    this.#doomed.clear();
  }
}
