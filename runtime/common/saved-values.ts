/** Checks of the values in a save. `path` says where in the save a value is. */
import { type Data, isData } from './data.js';
import { didYouMean, fail, show } from './errors.js';
import { readNumber } from './text.js';

export function savedRecord(value: unknown, path: string, keys?: string[]): Data {
  if (!isData(value)) fail('bad-save', `${path} must be an object, not ${show(value)}.`);
  const unknown = keys && Object.keys(value).find((key) => !keys.includes(key));
  if (unknown !== undefined)
    fail('bad-save', `${path} has the unknown key ${show(unknown)}.${didYouMean(unknown, keys!)}`);
  return value;
}

export function savedNumber(value: unknown, path: string): number {
  if (typeof value === 'string') return readNumber(value, path, fail)!;
  return Number.isFinite(value) ? (value as number) : fail('bad-save', `${path} must be a number, not ${show(value)}.`);
}

export function savedNumbers(value: unknown, path: string, length: number): number[] {
  if (!Array.isArray(value) || value.length !== length)
    fail('bad-save', `${path} must be a list of ${length} numbers.`);
  return Array.from(value, (each, i) => savedNumber(each, `${path}.${i}`));
}
