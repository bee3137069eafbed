const ids = new WeakMap<object, number>();
let lastId = 0;

/** A list of numbers that is written again and again, and tells whether it came out as it did the time before. */
export class Snapshot {
  #values = new Float64Array(64);
  #length = -1;
  #next = 0;
  #differs = false;

  begin(): void {
    this.#next = 0;
    this.#differs = false;
  }

  add(value: number): void {
    if (this.#next === this.#values.length) this.#grow();
    if (!Object.is(this.#values[this.#next], value)) {
      this.#values[this.#next] = value;
      this.#differs = true;
    }
    this.#next++;
  }

  addAll(values: ArrayLike<number>): void {
    for (let i = 0; i < values.length; i++) this.add(values[i]!);
  }

  addIdentity(object: object | null | undefined): void {
    let id = object ? ids.get(object) : 0;
    if (id === undefined) {
      id = ++lastId;
      ids.set(object!, id);
    }
    this.add(id);
  }

  /** Adds each number and flag of an object, so that no list of the engine's settings can miss one. */
  addFields(object: object): void {
    for (const value of Object.values(object))
      if (typeof value === 'number' || typeof value === 'boolean') this.add(Number(value));
  }

  /** For something that cannot be compared, and so counts as a change each time. */
  addUnknown(): void {
    this.#differs = true;
    // The list then has another length than one without it, so the end of such a thing is a change too.
    this.add(0);
  }

  /** Returns true if anything differs from the time before. */
  end(): boolean {
    const differs = this.#differs || this.#length !== this.#next;
    this.#length = this.#next;
    return differs;
  }

  #grow(): void {
    const values = new Float64Array(2 * this.#values.length);
    values.set(this.#values);
    this.#values = values;
  }
}
