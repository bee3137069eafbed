/**
 * Object Info's random value is a hash of an object's UUID. So each mesh of a copy has a UUID that follows from its field
 * and its number, and the entity that it wakes into takes those on.
 */
import { continueHash, hashText } from '../../engine/shaders/instance-shader.js';
import { hash } from './exact.js';

const hex = (value: number) => value.toString(16).padStart(8, '0');

export class CopyIdentities {
  #tail: string;
  #tailHash: number;

  constructor(field: string, part: number) {
    const [a, b, c] = [0, 1, 2].map((i) => hex(hash(hashText(`${field} ${part} ${i}`)))) as [string, string, string];
    this.#tail = `-${a.slice(0, 4)}-${a.slice(4)}-${b.slice(0, 4)}-${b.slice(4)}${c}`;
    this.#tailHash = hashText(this.#tail);
  }

  uuidOf(id: number): string {
    return hex(hash(id)) + this.#tail;
  }

  /** What the engine makes of that UUID, without building it. */
  randomOf = (id: number): number => {
    let state = this.#tailHash;
    for (let digits = hash(id), i = 0; i < 8; i++, digits >>>= 4)
      state = continueHash(state, (digits & 15) + ((digits & 15) < 10 ? 48 : 87));
    return (state >>> 0) / 2 ** 32;
  };
}
