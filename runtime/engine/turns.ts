/**
 * Stand-ins for a watched object's `quaternion` and `rotation`. The engine computes Euler angles at each
 * write to a quaternion; here that waits until they are used, which for most objects is never.
 */
import { alias, AT, type Block, MOVED, STRIDE, type Watch } from './stand-ins.js';
import type { Engine, Euler, Object3D, Quaternion } from './types.js';

type Fields = Record<string, unknown>;

/** The script build mangles these fields, so they are told apart by their types. */
const keysOf = (value: object, type: string) =>
  Object.keys(value).filter((key) => typeof (value as Fields)[key] === type);

/** Gives a watched object its stand-ins. */
export type ReplaceTurns = (object: Object3D, watch: Watch, mayBeHeld: boolean) => void;

/** Gives nothing if the engine's classes are not as expected. */
export function turnStandIns(v3d: Engine): ReplaceTurns | undefined {
  const { quaternion, rotation } = new v3d.Object3D();
  const parts = keysOf(quaternion, 'number');
  const angles = keysOf(rotation, 'number');
  const [order = ''] = keysOf(rotation, 'string');
  const [onChange = ''] = keysOf(rotation, 'function');
  if (parts.length !== 4 || angles.length !== 3 || !order || !onChange) return undefined;

  class Turn {
    #block: Block;
    #index: number;

    constructor({ block, index }: Watch) {
      this.#block = block;
      this.#index = index;
    }

    [onChange]() {
      this.#block.turned[this.#index] = 1;
      this.#block.mark(this.#index, MOVED);
    }

    static accessor(i: number): PropertyDescriptor {
      return {
        get(this: Turn) {
          return this.#block.numbers[this.#index * STRIDE + AT.quaternion + i];
        },
        set(this: Turn, value: number) {
          this.#block.numbers[this.#index * STRIDE + AT.quaternion + i] = value;
        },
      };
    }
  }

  class Angles {
    #block: Block;
    #index: number;
    #quaternion: Quaternion;
    #order: string;

    constructor({ block, index }: Watch, turn: Turn, order: string) {
      this.#order = order;
      this.#block = block;
      this.#index = index;
      this.#quaternion = turn as unknown as Quaternion;
    }

    /** Brings the angles up to date, and returns where they are among the numbers. */
    #update(): number {
      if (this.#block.turned[this.#index]) {
        this.#block.turned[this.#index] = 0;
        (this as unknown as Euler).setFromQuaternion(this.#quaternion, undefined, false);
      }
      return this.#index * STRIDE + AT.rotation;
    }

    [onChange]() {
      this.#quaternion.setFromEuler(this as unknown as Euler, false);
      this.#block.mark(this.#index, MOVED);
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
        get(this: Angles) {
          return this.#block.numbers[this.#update() + i];
        },
        set(this: Angles, value: number) {
          this.#block.numbers[this.#update() + i] = value;
        },
      };
    }
  }

  const replacers = (
    [
      [Turn, 'quaternion', quaternion, parts],
      [Angles, 'rotation', rotation, angles],
    ] as const
  ).map(([{ prototype, accessor }, name, sample, numbers]) => {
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
    return (object: Object3D, standIn: object, mayBeHeld: boolean) => {
      const old = object[name] as unknown as Fields;
      if (mayBeHeld) {
        alias(old, standIn as Fields, keys);
        old[onChange] = ((standIn as Fields)[onChange] as () => void).bind(standIn);
      }
      Object.defineProperty(object, name, { value: standIn });
    };
  });

  return (object, watch, mayBeHeld) => {
    const { rotation } = object;
    const { numbers } = watch.block;
    const at = watch.index * STRIDE;
    object.quaternion.toArray(numbers, at + AT.quaternion);
    numbers[at + AT.rotation] = rotation.x;
    numbers[at + AT.rotation + 1] = rotation.y;
    numbers[at + AT.rotation + 2] = rotation.z;
    const turn = new Turn(watch);
    replacers[0]!(object, turn, mayBeHeld);
    replacers[1]!(object, new Angles(watch, turn, rotation.order), mayBeHeld);
  };
}
