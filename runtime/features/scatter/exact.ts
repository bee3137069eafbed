/**
 * A seed must give the same places everywhere and for good. Browsers agree on the four operations and on `sqrt`, but not
 * on `sin` or `hypot`. `test/fixtures/scatter.v1.json` records what this folder gives.
 */

export function hash(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  value = Math.imul(value ^ (value >>> 15), 0x735a2d97);
  return (value ^ (value >>> 15)) >>> 0;
}

/** SplitMix32: numbers from 0 up to 1, in turn or by their place in the sequence. */
export class Random {
  #start: number;
  #count = 0;

  constructor(seed: number) {
    this.#start = hash(seed | 0) | 0;
  }

  at(index: number): number {
    return hash((this.#start + Math.imul(index + 1, 0x9e3779b9)) | 0) / 2 ** 32;
  }

  next(): number {
    return this.at(this.#count++);
  }
}

/** For -90° to 90°, by its series, to about seven digits. */
export function sine(degrees: number): number {
  const x = degrees * (Math.PI / 180);
  const xx = x * x;
  return x * (1 - (xx / 6) * (1 - (xx / 20) * (1 - (xx / 42) * (1 - (xx / 72) * (1 - (xx / 110) * (1 - xx / 156))))));
}
