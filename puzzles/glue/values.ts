/** Puzzle values are loosely typed, and an empty input is null. */
import { isZUp } from '../../runtime/engine/graph/props.js';
import type { Object3D, Quaternion, Vector3 } from '../../runtime/index.js';

/** A mistake in a puzzle's inputs. It becomes a problem, as the runtime's own errors do. */
export function refuse(code: string, message: string): never {
  throw Object.assign(new Error(message), { name: 'PrefabError', code });
}

export function toText(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value).trim().normalize() : '';
}

/** The texts in a list, or those between the commas or on the lines of one text. */
export function toNames(value: unknown): string[] {
  return (Array.isArray(value) ? value : toText(value).split(/[,\n]/)).map(toText).filter(Boolean);
}

export function toNumber(value: unknown, what: string): number | undefined {
  if (value == null || value === '') return undefined;
  const number = typeof value === 'string' || typeof value === 'number' ? Number(value) : NaN;
  return Number.isNaN(number) ? refuse('bad-value', `${what} must be a number, not ${JSON.stringify(value)}.`) : number;
}

/** A list of dictionaries is one. */
export function toDictionary(value: unknown): Record<string, unknown> | undefined {
  if (Array.isArray(value))
    return Object.fromEntries(value.flatMap((each) => Object.entries(toDictionary(each) ?? {})));
  return value == null || value === '' ? undefined : (value as Record<string, unknown>);
}

/** Stock puzzles leave a coordinate empty as ''. */
export function isVector(value: unknown): value is (number | '')[] {
  return (
    Array.isArray(value) &&
    value.length >= 2 &&
    value.some((each) => typeof each === 'number') &&
    value.every((each) => each === '' || Number.isFinite(Number(each)))
  );
}

/** From the coordinates of the artist's program to the engine's. */
export function toEngine(scene: Object3D | null, vector: (number | '')[]): number[] {
  const [x = 0, y = 0, z = 0] = vector.map(Number);
  return isZUp(scene) ? [x, z, 0 - y] : [x, y, z];
}

export function fromEngine(scene: Object3D | null, { x, y, z }: Vector3): number[] {
  return isZUp(scene) ? [x, 0 - z, y] : [x, y, z];
}

/** Degrees about the artist's X, then Y, then Z, as the engine's quaternion. */
export function toRotation(scene: Object3D, degrees: (number | '')[]): Quaternion {
  const rotation = scene.quaternion.clone().set(0, 0, 0, 1);
  for (let i = 0; i < 3; i++) {
    const axis = scene.position.clone().fromArray(
      toEngine(
        scene,
        [0, 1, 2].map((each) => +(each === i)),
      ),
    );
    rotation.premultiply(rotation.clone().setFromAxisAngle(axis, (Number(degrees[i] ?? 0) * Math.PI) / 180));
  }
  return rotation;
}

/** One factor, or one for each of the artist's axes. */
export function toScale(scene: Object3D | null, value: unknown): number | number[] | undefined {
  if (!Array.isArray(value)) return toNumber(value, 'The scale');
  const [x, y, z] = [0, 1, 2].map((i) => toNumber(value[i], 'The scale') ?? 1) as [number, number, number];
  return isZUp(scene) ? [x, z, y] : [x, y, z];
}

/** The value at a dotted path, with the engine's vectors as lists. */
export function readPath(root: unknown, path: string[]): unknown {
  let value = root;
  for (const part of path) {
    const key = Array.isArray(value) && /^[xyzw]$/.test(part) ? 'xyzw'.indexOf(part) : part.trim();
    value = typeof value === 'object' && value && !(key in Object.prototype) ? Reflect.get(value, key) : undefined;
  }
  const vector = value as Partial<Vector3 & Object3D> | null | undefined;
  return vector?.isObject3D ? vector.name : typeof vector?.toArray === 'function' ? vector.toArray() : value;
}
