import leven from 'leven';
import { cleanName } from '../../common/data.js';
import { nearest } from '../../common/errors.js';
import { SPREAD_OPTIONS } from '../../features/scatter/options.js';

/** What the name of a custom property means. */
export type Meaning =
  | { kind: 'prefab' | 'archetype' | 'instKey' | 'lod' | 'scatter' | 'instanceTable' | 'collider' | 'other' }
  | { kind: 'spread'; option: (typeof SPREAD_OPTIONS)[number] }
  | { kind: 'pool'; option: (typeof POOL_OPTIONS)[number] }
  | { kind: 'a' | 't'; path: string[] }
  | { kind: 'clip'; name: string }
  | { kind: 'misspelt'; meant: string };

/** `id` is the same for two spellings of one key. */
export type Key = Meaning & { id: string };

const NAMES = ['prefab', 'archetype', 'instKey'] as const;
/** Too like ordinary words for a near miss to be a misspelling. */
const EXACT_NAMES = ['lod', 'scatter', 'instanceTable'] as const;
const POOL_OPTIONS = ['size', 'prewarm', 'max', 'whenFull'] as const;
const COLLIDERS = ['collider', 'physics', 'rigidbody', 'collision'];
const SPELLINGS = [...NAMES, ...POOL_OPTIONS.map((option) => `pool.${option}`)];

const letters = (word: string) => [...word].sort().join('');

function classify(head: string, path: string[]): Meaning {
  if (COLLIDERS.includes(head)) return { kind: 'collider' };
  if ((head === 'a' || head === 't') && path.length) return { kind: head, path };

  if (head === 'clip' && path.length) return { kind: 'clip', name: path.join('.') };
  const word = [head, ...path].join('.').toLowerCase();
  const name = [...NAMES, ...EXACT_NAMES].find((each) => each.toLowerCase() === word);
  if (name) return { kind: name };
  const option = POOL_OPTIONS.find((each) => `pool.${each.toLowerCase()}` === word);
  if (option) return { kind: 'pool', option };

  if (head === 'scatter') {
    const spread = SPREAD_OPTIONS.find((each) => `scatter.${each.toLowerCase()}` === word);
    return spread
      ? { kind: 'spread', option: spread }
      : { kind: 'misspelt', meant: `scatter.${nearest(path.join('.'), SPREAD_OPTIONS) ?? 'count'}` };
  }

  const meant = nearest(word, SPELLINGS) ?? (head === 'pool' && path.length ? 'pool.size' : undefined);
  // Two edits also turn "prefab" into ordinary words such as "prefix".
  const ordinary = meant === 'prefab' && leven(word, meant) > 1 && letters(word) !== letters(meant);
  return meant && !ordinary ? { kind: 'misspelt', meant } : { kind: 'other' };
}

/** A scene repeats a few keys many thousands of times. */
const known = new Map<string, Key>();

export function readKey(key: string): Key {
  let meaning = known.get(key);
  if (!meaning) {
    if (known.size > 1000) known.clear();
    // Maya allows no dot in the name of an attribute.
    const separator = /^\s*(a|t|pool|scatter|clip)__[^.]*$/i.test(key) ? '__' : '.';
    const [first = '', ...path] = key.split(separator).map(cleanName);
    const head = first.toLowerCase();
    const id = [head, ...path].join('.');
    meaning = { ...classify(head, path), id: ['a', 't', 'clip'].includes(head) ? id : id.toLowerCase() };
    known.set(key, meaning);
  }
  return meaning;
}
