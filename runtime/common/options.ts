/**
 * The one way to declare and check options.
 *
 * @example
 * const OPTIONS = { speed: numberIn(0), mode: oneOf(['walk', 'run']), onFinish: checkFunction };
 * checkOptions('move', given, OPTIONS);
 */
import { type Data, isData } from './data.js';
import { didYouMean, fail, type ProblemCode, show } from './errors.js';

/** Throws if a value is wrong. `name` is what the message calls the value. */
export type Check = (name: string, value: unknown) => unknown;
export type OptionChecks = Readonly<Record<string, Check>>;

/**
 * Refuses an unknown option, and runs the check of each one that is not `undefined`. Messages call an option by `owner`,
 * the separator and its key.
 */
export function checkOptions(owner: string, options: unknown, checks: OptionChecks, separator = ': '): void {
  if (typeof options !== 'object' || !options || Array.isArray(options))
    fail('bad-argument', `${owner} takes an object of options, not ${show(options)}.`);
  for (const key in options) {
    if (!Object.hasOwn(checks, key)) {
      const known = Object.keys(checks);
      fail(
        'bad-argument',
        `${owner} has no option ${show(key)}.${didYouMean(key, known) || ` Use ${known.join(', ')}.`}`,
      );
    }
    const check = checks[key]!;
    const value = (options as Data)[key];
    if (value !== undefined && check !== anyValue) check(owner + separator + key, value);
  }
}

/** `wanted` completes the sentence "It must be …". */
export function mustBe(
  wanted: string,
  accepts: (value: unknown) => boolean,
  code: ProblemCode = 'bad-argument',
): Check {
  return (name, value) => accepts(value) || fail(code, `${name} must be ${wanted}, not ${show(value)}.`);
}

/** For a flag that takes any value, and for an option that is checked where it is converted. */
export const anyValue: Check = () => {};

export const checkFunction = mustBe('a function', (value) => typeof value === 'function');
export const checkData = mustBe('a plain object', (value) => value === undefined || isData(value));

export function orNull(check: Check): Check {
  return (name, value) => value === null || check(name, value);
}

export function oneOf(choices: readonly string[], code?: ProblemCode): Check {
  const quoted = choices.map(show);
  return mustBe(
    `${quoted.slice(0, -1).join(', ')} or ${quoted.at(-1)}`,
    (value) => choices.includes(value as string),
    code,
  );
}

/** A finite number, within bounds if they are given. */
export function numberIn(least = -Infinity, most = Infinity, code?: ProblemCode): Check {
  const bounds = least === -Infinity ? '' : ` from ${least} ${most < Infinity ? `to ${most}` : 'up'}`;
  const accepts = (value: unknown) => Number.isFinite(value) && (value as number) >= least && (value as number) <= most;
  return mustBe(`a number${bounds}`, accepts, code);
}
