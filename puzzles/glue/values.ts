/** Puzzle values are loosely typed, and an empty input is null. */
import type { Object3D, Vector3 } from '../../runtime/index.js';

/** A mistake in a puzzle's inputs. It becomes a problem, as the runtime's own errors do. */
export function refuse(code: string, message: string): never {
  throw Object.assign(new Error(message), { name: 'PrefabError', code });
}

export function toText(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value).trim().normalize() : '';
}

export function toNumber(value: unknown, what: string): number | undefined {
  if (value == null || value === '') return undefined;
  const number = typeof value === 'string' || typeof value === 'number' ? Number(value) : NaN;
  return Number.isNaN(number) ? refuse('bad-value', `${what} must be a number, not ${JSON.stringify(value)}.`) : number;
}

export function toDictionary(value: unknown): Record<string, unknown> | undefined {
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
  return scene?.userData.coordSystem === 'Z_UP_RIGHT' ? [x, z, 0 - y] : [x, y, z];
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
