import { fail, show } from '../../common/errors.js';
import type { TraitDefinition } from '../../core/entities/definitions.js';

/** A list of items, up to a capacity. An item is any value; text and plain data can be saved. */
export class Inventory<Item = unknown> {
  capacity: number;
  #items: Item[] = [];

  constructor(capacity: number) {
    this.capacity = checkCapacity(capacity);
  }

  get size(): number {
    return this.#items.length;
  }

  get isFull(): boolean {
    return this.size >= this.capacity;
  }

  /** Returns false, and adds nothing, if it is full. */
  add(item: Item): boolean {
    if (this.isFull) return false;
    this.#items.push(item);
    return true;
  }

  /** Removes one such item. Returns false if there is none. */
  remove(item: Item): boolean {
    const at = this.#items.indexOf(item);
    if (at >= 0) this.#items.splice(at, 1);
    return at >= 0;
  }

  has(item: Item): boolean {
    return this.#items.includes(item);
  }

  list(): Item[] {
    return this.#items.slice();
  }

  save(): { capacity: number; items: Item[] } {
    return { capacity: this.capacity, items: this.list() };
  }

  load({ capacity, items }: { capacity: number; items: Item[] }): void {
    if (!Array.isArray(items)) fail('bad-value', `inventory.items must be a list, not ${show(items)}.`);
    this.capacity = checkCapacity(capacity);
    this.#items = items.slice();
  }
}

function checkCapacity(capacity: unknown): number {
  return typeof capacity === 'number' && capacity >= 0
    ? capacity
    : fail('bad-value', `inventory.capacity must be a number from 0 up, not ${show(capacity)}.`);
}

export const inventoryTrait: TraitDefinition<{ capacity: number }, Inventory> = {
  defaults: { capacity: 10 },
  create: (_entity, { capacity }) => new Inventory(capacity),
};
