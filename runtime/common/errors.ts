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
  | 'missing-feature'
  | 'limit'
  | 'scatter-full'
  | 'bad-argument'
  | 'no-scene'
  | 'callback-error'
  | 'stock-puzzle'
  | 'bad-save'
  | 'not-saved'
  | 'not-loaded'
  | 'load-failed'
  | 'repacked'
  | 'over-budget'
  | 'sync';

class OwnPrefabError extends Error {
  override readonly name = 'PrefabError';

  constructor(
    readonly code: ProblemCode,
    message: string,
  ) {
    super(message);
  }
}

const classes = globalThis as Record<symbol, typeof OwnPrefabError | undefined>;
const CLASS_KEY = Symbol.for('verge3d-prefab PrefabError');
classes[CLASS_KEY] ??= Object.defineProperty(OwnPrefabError, 'name', { value: 'PrefabError' });

/** The class of all our errors. The first bundle on a page defines it for the others, so that `instanceof` works. */
export const PrefabError = classes[CLASS_KEY];
export type PrefabError = OwnPrefabError;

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
    if (distance < least) {
      best = candidate;
      least = distance;
    }
  }
  return best;
}

export function didYouMean(name: string, known: Iterable<string>): string {
  const guess = nearest(name, known);
  return guess === undefined ? '' : ` Did you mean ${show(guess)}?`;
}

/** The message of a `missing-feature` problem. */
export function needsFeature(subject: string, feature: string): string {
  return (
    `${subject} needs the feature "${feature}", which this app has left out. In Puzzles, choose "all features" in ` +
    `"set up prefabs". In a script, import ${feature} from "verge3d-prefab/features", and pass it to install.`
  );
}
