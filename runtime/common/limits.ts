import { fail, show } from './errors.js';

/** Far above real use, and low enough that a slip of the keyboard cannot freeze the tab. */
export const LIMITS = {
  keyDepth: 32,
  nesting: 32,
  poolSize: 50_000,
  entities: 200_000,
  rowCopies: 10_000,
  instances: 5_000_000,
  /** The baked clips of one archetype. */
  bakedMegabytes: 32,
} as const;

export function checkCount(what: string, count: unknown, limit: number): number {
  if (typeof count !== 'number' || !Number.isInteger(count) || count < 0) {
    fail('bad-value', `${what} must be a whole number from 0 up, not ${show(count)}.`);
  }
  if (count > limit) fail('limit', `${what} is ${count}; the limit is ${limit}. Use a smaller number.`);
  return count;
}
