import leven from 'leven';
import { cleanName, type Data } from '../../common/data.js';
import { nearest } from '../../common/errors.js';
import type { PoolOptions } from './pool-options.js';

/** What one object's custom properties say. Text is left as `AuthoredText`. A feature adds the fields of its own keys. */
export interface Spec {
  prefab?: string;
  archetype?: string;
  collider?: boolean;
  params?: Data;
  traits?: Data;
  pool?: PoolOptions;
  prewarm?: boolean;
  /** Ranges of frames by their names, as they were typed. They mean something only in a template. */
  clips?: Data;
}

/** One custom property, as a feature reads it. */
export interface AuthoredKey {
  /** As the artist spelt it. */
  key: string;
  /** For a key such as `name.option`: which of the definition's options it is. */
  option: string | undefined;
  /** 3ds Max exports every value as text, and Blender a flag as 0 or 1. */
  value: unknown;
}

/** An authoring key of a feature. Letter case does not matter in its name. */
export interface KeyDefinition {
  name: string;
  /** The words that may follow the name and a dot. */
  options?: readonly string[];
  /**
   * In place of `options`, for a name that scenes may use for keys of their own: whether a key with these words after the
   * name is the feature's. Any other means nothing, and is no mistake. The words, joined by dots, are the `option`.
   */
  claims?(words: string[]): boolean;
  /** Writes to the spec. A `PrefabError` that it throws becomes a problem of the object. */
  read(spec: Spec, authored: AuthoredKey): void;
  /** Whether a near miss is reported as a misspelling. That does not suit a name that is like ordinary words. */
  catchesTypos?: boolean;
  /** Whether the entities of a template have the key too. */
  isKeptOnCopies?: boolean;
  /** Finds the key's value in an object's name, for exporters that write no custom properties. */
  findInName?(objectName: string): string | undefined;
}

/** What the name of a custom property means. */
export type Meaning =
  | { kind: 'prefab' | 'archetype' | 'collider' | 'other' }
  | { kind: 'feature'; definition: KeyDefinition; option?: string }
  | { kind: 'pool'; option: (typeof POOL_KEYS)[number] }
  | { kind: 'a' | 't'; path: string[] }
  | { kind: 'clip'; name: string }
  | { kind: 'misspelt'; meant: string };

/** `id` is the same for two spellings of one key. */
export type Key = Meaning & { id: string };

const NAMES = ['prefab', 'archetype'] as const;
const POOL_KEYS = ['size', 'prewarm', 'max', 'whenFull'] as const;
const COLLIDERS = ['collider', 'physics', 'rigidbody', 'collision'];
/** The first words of the core's keys that have more words. After the first three, letter case matters. */
const PREFIXES = ['a', 't', 'clip', 'pool'];
const MOST_REMEMBERED = 1000;

const sortedLetters = (word: string) => [...word].sort().join('');

/** The authoring keys of the core and of the features in use. */
export class Keys {
  /** The keys whose value can be in an object's name. */
  inNames: KeyDefinition[] = [];
  /** By their names in lower case. */
  #definitions = new Map<string, KeyDefinition>();
  /** A scene repeats a few keys many thousands of times. */
  #remembered = new Map<string, Key>();

  constructor(definitions: readonly KeyDefinition[] = []) {
    for (const definition of definitions) this.define(definition);
  }

  define(definition: KeyDefinition): void {
    this.#definitions.set(definition.name.toLowerCase(), definition);
    this.inNames = [...this.#definitions.values()].filter(({ findInName }) => findInName);
    this.#remembered.clear();
  }

  meaningOf(key: string): Key {
    let meaning = this.#remembered.get(key);
    if (meaning) return meaning;
    const [first = '', ...path] = key.split(this.#separatorIn(key)).map(cleanName);
    const head = first.toLowerCase();
    const id = [head, ...path].join('.');
    meaning = { ...this.#classify(head, path), id: PREFIXES.slice(0, 3).includes(head) ? id : id.toLowerCase() };
    if (this.#remembered.size > MOST_REMEMBERED) this.#remembered.clear();
    this.#remembered.set(key, meaning);
    return meaning;
  }

  /** Maya allows no dot in the name of an attribute, so two underscores stand for one. */
  #separatorIn(key: string): string {
    const prefix = /^\s*(\w+?)__[^.]*$/.exec(key)?.[1]!.toLowerCase() ?? '';
    const { options, claims } = this.#definitions.get(prefix) ?? {};
    return PREFIXES.includes(prefix) || options || claims ? '__' : '.';
  }

  #classify(head: string, path: string[]): Meaning {
    if (COLLIDERS.includes(head)) return { kind: 'collider' };
    if ((head === 'a' || head === 't') && path.length) return { kind: head, path };
    if (head === 'clip' && path.length) return { kind: 'clip', name: path.join('.') };

    const word = [head, ...path].join('.').toLowerCase();
    const isOption = (option: string) => `${head}.${option.toLowerCase()}` === word;
    const name = NAMES.find((each) => each === word);
    if (name) return { kind: name };
    const poolOption = head === 'pool' && POOL_KEYS.find(isOption);
    if (poolOption) return { kind: 'pool', option: poolOption };

    const definition = this.#definitions.get(head);
    if (definition?.claims)
      return definition.claims(path)
        ? { kind: 'feature', definition, option: path.join('.') }
        : this.#guessMisspelling(word);
    if (definition && !path.length) return { kind: 'feature', definition };
    if (!definition?.options) return this.#guessMisspelling(word);
    const { options } = definition;
    const option = options.find(isOption);
    if (option) return { kind: 'feature', definition, option };
    return { kind: 'misspelt', meant: `${definition.name}.${nearest(path.join('.'), options) ?? options[0]}` };
  }

  #guessMisspelling(word: string): Meaning {
    const ofFeatures = [...this.#definitions.values()].flatMap(({ name, catchesTypos }) => (catchesTypos ? name : []));
    const spellings = [...NAMES, ...ofFeatures, ...POOL_KEYS.map((option) => `pool.${option}`)];
    const meant = nearest(word, spellings) ?? (word.startsWith('pool.') ? 'pool.size' : undefined);
    // Two edits also turn "prefab" into ordinary words such as "prefix".
    const isOrdinary = meant === 'prefab' && leven(word, meant) > 1 && sortedLetters(word) !== sortedLetters(meant);
    return meant && !isOrdinary ? { kind: 'misspelt', meant } : { kind: 'other' };
  }
}
