import { Bucket } from '../../common/bucket.js';
import { checkName } from '../../common/data.js';
import { anyValue, checkOptions, type OptionChecks } from '../../common/options.js';
import type { Object3D } from '../../engine/types.js';
import { checkNames } from './definitions.js';
import type { Host, TraitHolder } from './trait-holder.js';

export interface Filter<K extends string = string> {
  archetype?: string;
  with?: readonly K[];
  without?: readonly string[];
}

/** The objects that match a filter, oldest first, kept up to date. It may change while it is walked. */
export interface Query<T = Object3D> extends Iterable<T> {
  readonly size: number;
  has(object: Object3D): boolean;
}

/** A changing set of objects, oldest first, that tells one listener who joins and leaves. */
export interface LiveSet {
  readonly size: number;
  readonly items: Object3D[];
  listener: { add(object: Object3D): void; delete(object: Object3D): void } | undefined;
}

export const FILTER_OPTIONS: OptionChecks = { archetype: anyValue, with: anyValue, without: anyValue };

export function checkFilter(filter: Filter): Filter & { with: string[]; without: string[] } {
  checkOptions('A query', filter, FILTER_OPTIONS);
  return {
    archetype: filter.archetype === undefined ? undefined : checkName('A query: archetype', filter.archetype),
    with: checkNames('A query: with', filter.with).sort(),
    without: checkNames('A query: without', filter.without).sort(),
  };
}

class Matches extends Bucket<Object3D> implements LiveSet {
  listener: LiveSet['listener'];

  constructor(
    readonly filter: ReturnType<typeof checkFilter>,
    readonly findsPreviews: boolean,
  ) {
    super();
  }

  review(holder: TraitHolder): void {
    const { filter } = this;
    let fits = holder.listed && (filter.archetype === undefined || filter.archetype === holder.archetypeName);
    fits &&= !holder.isPreview || this.findsPreviews;
    for (const name of filter.with) fits &&= holder.has(name);
    for (const name of filter.without) fits &&= !holder.has(name);
    const change = fits ? 'add' : 'delete';
    this[change](holder.object);
    this.listener?.[change](holder.object);
  }
}

function file(index: Map<string, Matches[]>, key: string, matches: Matches): void {
  index.set(key, [...(index.get(key) ?? []), matches]);
}

/** One app's queries, indexed so that a spawn or a change of trait touches only those that it can affect. */
export class Queries {
  #host: Host;
  #holders: () => Iterable<TraitHolder>;
  #byFilter = new Map<string, Matches>();
  #mentioning = new Map<string, Matches[]>();
  /** Each query is filed under one thing that all its matches have: its archetype, else a trait, else nothing. */
  #byArchetype = new Map<string, Matches[]>();
  #byTrait = new Map<string, Matches[]>();
  #general: Matches[] = [];

  constructor(host: Host, holders: () => Iterable<TraitHolder>) {
    this.#host = host;
    this.#holders = holders;
  }

  get(given: Filter): Bucket<Object3D> & LiveSet {
    const filter = checkFilter(given);
    const key = JSON.stringify(filter);
    let matches = this.#byFilter.get(key);
    if (matches) return matches;

    matches = new Matches(
      filter,
      filter.with.some((name) => this.#host.traitHooks.get(name)?.findsPreviews),
    );
    this.#byFilter.set(key, matches);
    for (const name of [...filter.with, ...filter.without]) file(this.#mentioning, name, matches);
    const trait = filter.with.find((name) => !this.#host.definitions.intrinsic.has(name));
    if (filter.archetype !== undefined) file(this.#byArchetype, filter.archetype, matches);
    else if (trait !== undefined) file(this.#byTrait, trait, matches);
    else this.#general.push(matches);
    for (const holder of this.#holders()) matches.review(holder);
    return matches;
  }

  setListed(holder: TraitHolder, listed: boolean): void {
    holder.listed = listed;
    if (this.#byFilter.size === 0) return;
    review(this.#general, holder);
    if (holder.archetypeName !== undefined) review(this.#byArchetype.get(holder.archetypeName), holder);
    for (const name of holder.traits.keys()) review(this.#byTrait.get(name), holder);
  }

  traitChanged(holder: TraitHolder, name: string): void {
    review(this.#mentioning.get(name), holder);
  }
}

function review(queries: Matches[] | undefined, holder: TraitHolder): void {
  if (queries) for (const matches of queries) matches.review(holder);
}
