/** Proxies through which scripts read and write a watched object's vectors, colour and layers. */
import { type Chunk, STRIDE, type Watch } from './chunk.js';

/** Takes the place of a vector, colour or layer mask, whose numbers are edited in place. */
class Numbers {
  #numbers: Float64Array;
  #at: number;
  #chunk: Chunk;
  #index: number;
  #bits: number;

  constructor({ chunk, index }: Watch, at: number, bits: number) {
    this.#numbers = chunk.numbers;
    this.#at = index * STRIDE + at;
    this.#chunk = chunk;
    this.#index = index;
    this.#bits = bits;
  }

  static readonly accessors = [0, 1, 2].map((i): PropertyDescriptor & ThisType<Numbers> => ({
    enumerable: true,
    get() {
      return this.#numbers[this.#at + i];
    },
    set(value: number) {
      if (this.#numbers[this.#at + i] === value) return;
      this.#numbers[this.#at + i] = value;
      this.#chunk.mark(this.#index, this.#bits);
    },
  }));
}

export type MakeProxy = (watch: Watch, value: object, mayBeHeld: boolean) => object;

/** Returns a function that makes a watched proxy for an instance of the class with this prototype. */
export function vectorProxies(prototype: object, keys: string[]): (at: number, bits: number) => MakeProxy {
  const VectorProxy = class extends Numbers {};
  Object.setPrototypeOf(VectorProxy.prototype, prototype);
  Reflect.deleteProperty(VectorProxy.prototype, 'constructor');

  return (at, bits) => (watch, value, mayBeHeld) => {
    const old = value as Record<string, number>;
    const proxy = new VectorProxy(watch, at, bits) as unknown as Record<string, unknown>;
    if (old.isColor) proxy.isColor = true;
    for (let i = 0; i < keys.length; i++) {
      watch.chunk.numbers[watch.index * STRIDE + at + i] = old[keys[i]!]!;
      // Own and enumerable, as the originals are, so that spreading and JSON still work.
      Object.defineProperty(proxy, keys[i]!, Numbers.accessors[i]!);
    }
    if (mayBeHeld && !(value instanceof VectorProxy)) alias(old, proxy, keys);
    return proxy;
  };
}

const PROXY = Symbol('proxy');
type Aliased = { [PROXY]?: Record<string, unknown> };
/** By key. All aliases share them, as two closures for each number of each object would outweigh the object. */
const forwarders: Record<string, PropertyDescriptor & ThisType<Aliased>> = {};

/** A script or an animation may hold the old value; it goes on working. */
export function alias(old: Aliased, proxy: Record<string, unknown>, keys: readonly string[]): void {
  Object.defineProperty(old, PROXY, { value: proxy, configurable: true });
  for (const key of keys) Object.defineProperty(old, key, (forwarders[key] ??= forwarder(key)));
}

function forwarder(key: string): PropertyDescriptor & ThisType<Aliased> {
  return {
    get() {
      return this[PROXY]![key];
    },
    set(value) {
      this[PROXY]![key] = value;
    },
  };
}
