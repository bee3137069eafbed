import { type Data } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { checkCount, LIMITS } from '../../common/limits.js';
import { anyValue, type Check, checkData, checkOptions, mustBe, orNull } from '../../common/options.js';
import { toNumbers, type VectorInput } from '../../core/entities/placement.js';
import { isObject } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';

/** An object, which the row then follows, or its name, or a point in the world. */
export type Place = Object3D | string | VectorInput;

/** In `set`, null takes an option back. */
export interface RowOptions {
  /** The ends of a straight row. A grid begins at `from`, and has the axes of that object. */
  from?: Place | null;
  to?: Place | null;
  /** A curve of the scene, an object whose children are the corners, or a list of places. */
  along?: Object3D | string | readonly Place[] | null;
  /** How many copies a grid has along x, y and z. */
  grid?: VectorInput | null;
  /** So many copies, spread evenly from end to end. With `spacing` too, at most so many. */
  count?: number | null;
  /** The distance from one copy to the next. For a grid it may be one for each axis. */
  spacing?: number | VectorInput | null;
  /** Whether `spacing` shrinks a little, so that the last copy stands at the end. */
  fit?: boolean;
  /** Whether each copy turns its x axis along the row. True by default. */
  turn?: boolean;
  overrides?: Data;
  traits?: Data;
}

const checkPlace: Check = (name, value) => typeof value === 'string' || isObject(value) || toNumbers(name, value, 3);
const checkPositive = mustBe(
  'a number above 0',
  (value) => Number.isFinite(value) && (value as number) > 0,
  'bad-value',
);
const checkCopies: Check = (name, value) => checkCount(name, value, LIMITS.rowCopies);

const CHECKS = {
  from: orNull(checkPlace),
  to: orNull(checkPlace),
  along: orNull((name, value) => (Array.isArray(value) ? value : [value]).forEach((each) => checkPlace(name, each))),
  grid: orNull((name, value) => toNumbers(name, value, 3).forEach((each) => checkCopies(name, each))),
  count: orNull(checkCopies),
  spacing: orNull((name, value) =>
    typeof value === 'object' ? toNumbers(name, value, 3) : checkPositive(name, value),
  ),
  fit: anyValue,
  turn: anyValue,
  overrides: checkData,
  traits: checkData,
};

/** The options after a change. A new count takes the place of the spacing, and the other way round, unless both are given. */
export function changeOptions(name: string, before: RowOptions, given: RowOptions): RowOptions {
  const owner = `The row ${show(name)}`;
  checkOptions(owner, given, CHECKS);
  const changes: RowOptions = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const isOnlyOne = before.count == null || before.spacing == null;
  const replaced = isOnlyOne && (changes.count ?? changes.spacing) != null ? { count: null, spacing: null } : {};
  const entries = Object.entries({ ...before, ...replaced, ...changes }).filter(([, value]) => value !== null);
  const options: RowOptions = Object.fromEntries(entries);

  const { from, to, along, grid, count, spacing } = options;
  if ([to, along, grid].filter((each) => each !== undefined).length !== 1 || (to && !from))
    fail('bad-argument', `${owner} needs one shape: "from" and "to", or "along", or "grid".`);
  if (spacing === undefined && (grid || count === undefined))
    fail('bad-argument', `${owner} needs ${grid ? 'a "spacing"' : 'a "count" or a "spacing"'}.`);
  if (typeof spacing === 'object' && !grid)
    fail('bad-argument', `${owner} is no grid, so its spacing must be one number.`);
  return options;
}
