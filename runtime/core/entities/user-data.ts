import { copyData, type Data, isData } from '../../common/data.js';

/** Stands for the next of the objects that `containersOf` lists. Arrays and vectors never match, and are copied. */
const NESTED = Symbol('nested');

function containersOf(data: Data): Data[] {
  const all = [data];
  for (const each of all) for (const value of Object.values(each)) if (isData(value)) all.push(value);
  return all;
}

/**
 * An object's `userData` when new. A copy that nobody has edited serves the next life too: in a large
 * pool a new one would outlive the garbage collector's young generation, which costs more than comparing.
 */
export class PristineData {
  #data: Data;
  /** Empty for data that contains itself, which is copied only at the top, and each time. */
  #contents: { keys: string[]; values: unknown[] }[] = [];

  constructor(given: unknown) {
    const data = (typeof given === 'object' && given ? given : {}) as Data;
    try {
      this.#data = copyData(data);
    } catch {
      this.#data = { ...data };
      return;
    }
    this.#contents = containersOf(this.#data).map((each) => {
      const keys = Object.keys(each);
      return { keys, values: keys.map((key) => (isData(each[key]) ? NESTED : each[key])) };
    });
  }

  /** How many places it takes in `given`. */
  get size(): number {
    return this.#contents.length;
  }

  /** From `at` on, `given` records the objects of the last copy, as a script may put equal ones in their place. */
  restore(given: Data[], at: number): Data {
    if (!this.size) return { ...this.#data };
    const last = given[at];
    // Most parts have none, and a character has many parts.
    if (!last && !this.#contents[0]!.keys.length) given[at] = {};
    else if (!last || !this.#isUnedited(given, at))
      containersOf(copyData(this.#data)).forEach((each, i) => (given[at + i] = each));
    // Deleting the key would make the object a slow one.
    else if (last.__traits) last.__traits = undefined;
    return given[at]!;
  }

  #isUnedited(given: Data[], at: number): boolean {
    for (let i = 0, next = at + 1; i < this.size; i++) {
      const { keys, values } = this.#contents[i]!;
      const each = given[at + i]!;
      let n = 0;
      // Much quicker than `Reflect.ownKeys`.
      for (const key in each) {
        const wanted = values[n] === NESTED ? given[next++] : values[n];
        if (n < keys.length ? key !== keys[n] || each[key] !== wanted : i > 0 || key !== '__traits') return false;
        n++;
      }
      if (n < keys.length || Object.getOwnPropertyNames(each).length > n) return false;
      if (Object.getOwnPropertySymbols(each).length || !Object.isExtensible(each)) return false;
    }
    return true;
  }
}
