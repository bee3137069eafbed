/**
 * Proxies for a watched object's `quaternion` and `rotation`. The engine computes Euler angles at each
 * write to a quaternion; here that waits until they are used, which for most objects is never.
 */
import type { Engine, Euler, Object3D, Quaternion } from '../types.js';
import { AT, type Chunk, MOVED, STRIDE, type Watch } from './chunk.js';
import { alias } from './vector-proxies.js';

type Fields = Record<string, unknown>;

/** The script build mangles these fields, so they are told apart by their types. */
const keysOf = (value: object, type: string) =>
  Object.keys(value).filter((key) => typeof (value as Fields)[key] === type);

/** Makes the proxies for a watch, with the rotation of `from`. */
export type MakeRotation = (
  from: Object3D,
  watch: Watch,
  mayBeHeld: boolean,
) => { quaternion: object; rotation: object };

/** Gives nothing if the engine's classes are not as expected. */
export function rotationProxies(v3d: Engine): MakeRotation | undefined {
  const { quaternion, rotation } = new v3d.Object3D();
  const parts = keysOf(quaternion, 'number');
  const angles = keysOf(rotation, 'number');
  const [order = ''] = keysOf(rotation, 'string');
  const [onChange = ''] = keysOf(rotation, 'function');
  if (parts.length !== 4 || angles.length !== 3 || !order || !onChange) return undefined;

  class QuaternionProxy {
    #chunk: Chunk;
    #index: number;

    constructor({ chunk, index }: Watch) {
      this.#chunk = chunk;
      this.#index = index;
    }

    [onChange]() {
      this.#chunk.turned[this.#index] = 1;
      this.#chunk.mark(this.#index, MOVED);
    }

    /** `rotateY` and its like end here. The engine's own method would go through an accessor for each number. */
    multiply({ x: bx, y: by, z: bz, w: bw }: Quaternion): this {
      const { numbers } = this.#chunk;
      const at = this.#index * STRIDE + AT.quaternion;
      const ax = numbers[at]!;
      const ay = numbers[at + 1]!;
      const az = numbers[at + 2]!;
      const aw = numbers[at + 3]!;
      numbers[at] = ax * bw + aw * bx + ay * bz - az * by;
      numbers[at + 1] = ay * bw + aw * by + az * bx - ax * bz;
      numbers[at + 2] = az * bw + aw * bz + ax * by - ay * bx;
      numbers[at + 3] = aw * bw - ax * bx - ay * by - az * bz;
      this.#chunk.turned[this.#index] = 1;
      this.#chunk.mark(this.#index, MOVED);
      return this;
    }

    static accessor(i: number): PropertyDescriptor {
      return {
        get(this: QuaternionProxy) {
          return this.#chunk.numbers[this.#index * STRIDE + AT.quaternion + i];
        },
        set(this: QuaternionProxy, value: number) {
          this.#chunk.numbers[this.#index * STRIDE + AT.quaternion + i] = value;
          // Some of the engine's methods write these without calling back.
          if (i === 3) this.#chunk.mark(this.#index, MOVED);
        },
      };
    }
  }

  class EulerProxy {
    #chunk: Chunk;
    #index: number;
    #quaternion: Quaternion;
    #order: string;

    constructor({ chunk, index }: Watch, turn: QuaternionProxy, order: string) {
      this.#order = order;
      this.#chunk = chunk;
      this.#index = index;
      this.#quaternion = turn as unknown as Quaternion;
    }

    /** Brings the angles up to date, and returns where they are among the numbers. */
    #update(): number {
      if (this.#chunk.turned[this.#index]) {
        this.#chunk.turned[this.#index] = 0;
        (this as unknown as Euler).setFromQuaternion(this.#quaternion, undefined, false);
      }
      return this.#index * STRIDE + AT.rotation;
    }

    [onChange]() {
      this.#quaternion.setFromEuler(this as unknown as Euler, false);
      this.#chunk.mark(this.#index, MOVED);
    }

    get [order]() {
      return this.#order;
    }

    set [order](value: string) {
      this.#update();
      this.#order = value;
    }

    static accessor(i: number): PropertyDescriptor {
      return {
        get(this: EulerProxy) {
          return this.#chunk.numbers[this.#update() + i];
        },
        set(this: EulerProxy, value: number) {
          this.#chunk.numbers[this.#update() + i] = value;
        },
      };
    }
  }

  const aliases = (
    [
      [QuaternionProxy, quaternion, parts],
      [EulerProxy, rotation, angles],
    ] as const
  ).map(([{ prototype, accessor }, sample, numbers]) => {
    const keys = [...numbers, ...keysOf(sample, 'string')];
    numbers.forEach((key, i) => Object.defineProperty(prototype, key, accessor(i)));
    Reflect.deleteProperty(prototype, 'constructor');
    Object.assign(Object.setPrototypeOf(prototype, Object.getPrototypeOf(sample) as object), {
      [keysOf(sample, 'boolean')[0]!]: true,
      // The fields are inherited, so JSON would have none.
      toJSON(this: Quaternion) {
        return this.clone();
      },
    });
    return (old: object, proxy: object) => {
      alias(old, proxy as Fields, keys);
      (old as Fields)[onChange] = ((proxy as Fields)[onChange] as () => void).bind(proxy);
    };
  });

  return ({ quaternion, rotation }, watch, mayBeHeld) => {
    const { numbers } = watch.chunk;
    const at = watch.index * STRIDE;
    quaternion.toArray(numbers, at + AT.quaternion);
    numbers[at + AT.rotation] = rotation.x;
    numbers[at + AT.rotation + 1] = rotation.y;
    numbers[at + AT.rotation + 2] = rotation.z;
    const turn = new QuaternionProxy(watch);
    const angles = new EulerProxy(watch, turn, rotation.order);
    if (mayBeHeld) {
      aliases[0]!(quaternion, turn);
      aliases[1]!(rotation, angles);
    }
    return { quaternion: turn, rotation: angles };
  };
}
