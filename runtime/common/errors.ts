import leven from 'leven';

/** What went wrong. docs/troubleshooting.md has a section for each code. */
export type ProblemCode =
  | 'no-custom-props'
  | 'unknown-archetype'
  | 'unknown-key'
  | 'unknown-object'
  | 'bad-key'
  | 'bad-value'
  | 'key-conflict'
  | 'duplicate-template'
  | 'bad-template'
  | 'prefab-cycle'
  | 'missing-trait'
  | 'limit'
  | 'scatter-full'
  | 'bad-argument'
  | 'no-scene'
  | 'callback-error'
  | 'stock-puzzle'
  | 'bad-save'
  | 'not-saved'
  | 'load-failed'
  | 'repacked'
  | 'sync';

export class PrefabError extends Error {
  override readonly name = 'PrefabError';

  constructor(
    readonly code: ProblemCode,
    message: string,
  ) {
    super(message);
  }
}

/** Reports a fault. For scripts it throws; for scene data it records a problem and returns. */
export type Fault = (code: ProblemCode, message: string) => void;

export function fail(code: ProblemCode, message: string): never {
  throw new PrefabError(code, message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A value as it appears in a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? value.slice(0, 80) + '…' : value);
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value ? 'an object' : String(value);
}

/** The known name that `name` is most likely a typo of. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = name.length < 5 ? 2 : 3;
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const distance = leven(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

export function didYouMean(name: string, known: Iterable<string>): string {
  const guess = nearest(name, known);
  return guess === undefined ? '' : ` Did you mean ${show(guess)}?`;
}

/** Refuses an options object with a key that is not in `known`. */
export function checkOptions(what: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || !options || Array.isArray(options)) {
    fail('bad-argument', `${what} takes an object of options, not ${show(options)}.`);
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    fail('bad-argument', `${what} has no option ${show(key)}.${didYouMean(key, known) || ` Use ${known.join(', ')}.`}`);
  }
}

export function checkFunction(what: string, value: unknown): void {
  if (typeof value !== 'function') fail('bad-argument', `${what} must be a function, not ${show(value)}.`);
}
