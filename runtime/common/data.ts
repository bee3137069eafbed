import { fail, show } from './errors.js';
import { LIMITS } from './limits.js';

export type Data = Record<string, unknown>;

/** One of the engine's small value classes: a vector, quaternion, Euler or colour. */
export interface VectorLike extends Data {
  clone(): VectorLike;
  toArray(): unknown[];
  fromArray(values: unknown[]): unknown;
}

export const VECTOR_TYPES = ['Vector2', 'Vector3', 'Vector4', 'Quaternion', 'Euler', 'Color'] as const;

export function vectorType(value: unknown): (typeof VECTOR_TYPES)[number] | undefined {
  return typeof value === 'object' && value
    ? VECTOR_TYPES.find((type) => (value as Data)['is' + type] === true)
    : undefined;
}

export function isVector(value: unknown): value is VectorLike {
  return vectorType(value) !== undefined;
}

export function isData(value: unknown): value is Data {
  if (typeof value !== 'object' || !value) return false;
  const proto: unknown = Object.getPrototypeOf(value);
  // The second test admits plain objects from another frame.
  return (
    proto === Object.prototype || !proto || (!Object.getPrototypeOf(proto) && Object.hasOwn(proto, 'isPrototypeOf'))
  );
}

export function isUnsafeKey(key: string): boolean {
  return key === '__proto__' || key === 'constructor' || key === 'prototype';
}

export function own(data: Data, key: string): unknown {
  return Object.hasOwn(data, key) ? data[key] : undefined;
}

/** The value at a dotted path. */
export function valueAt(data: unknown, path: string): unknown {
  const dot = path.indexOf('.');
  if (!isData(data) && !isVector(data)) return undefined;
  return dot < 0 ? own(data, path) : valueAt(own(data, path.slice(0, dot)), path.slice(dot + 1));
}

/** Names are compared without outer spaces and with accents composed, as systems store them differently. */
export function cleanName(name: string): string {
  return /^[!-~]*$/.test(name) ? name : name.trim().normalize('NFC');
}

export function checkName(what: string, name: unknown): string {
  const clean = typeof name === 'string' ? cleanName(name) : '';
  if (!clean) fail('bad-argument', `${what} needs a name as text, not ${show(name)}.`);
  if (isUnsafeKey(clean))
    fail('bad-key', `${what} cannot be named ${show(clean)}, which JavaScript reserves. Rename it.`);
  return clean;
}

export function checkDepth(depth: number): void {
  if (depth > LIMITS.keyDepth)
    fail('limit', `Data is nested more than ${LIMITS.keyDepth} deep, or contains itself. Flatten it.`);
}

/** Copies plain objects, arrays and vectors. Anything else, such as a scene object, is shared. */
export function copyData<T>(value: T, depth = 0): T {
  if (typeof value !== 'object' || !value) return value;
  checkDepth(depth);
  if (Array.isArray(value)) return value.map((item: unknown) => copyData(item, depth + 1)) as T;
  if (!isData(value)) return isVector(value) ? (value.clone() as T) : value;
  const copy: Data = {};
  for (const key in value) if (key !== '__proto__') copy[key] = copyData(value[key], depth + 1);
  return copy as T;
}
