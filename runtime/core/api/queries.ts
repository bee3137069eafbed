import type { Filter, Query } from '../entities/queries.js';
import type { Events } from '../scene/world.js';
import type { Section } from './section.js';
import type { TraitName, With } from './types.js';

export interface QueriesMethods {
  query<const K extends TraitName = never>(filter?: Filter<K>): Query<With<K>>;
  /** Runs a function each frame for each match. Returns a function that stops it. */
  system<const K extends TraitName = never>(filter: Filter<K>, run: (entity: With<K>, dt: number) => void): () => void;
  /** Returns a function that removes the listener. */
  on<K extends keyof Events>(event: K, listener: Events[K]): () => void;
}

export const queriesApi: Section<QueriesMethods> = {
  methods: {
    query(filter = {}) {
      this.adopt();
      this.removals.settle();
      const matches = this.store.queries.get(filter);
      if (filter.archetype !== undefined && !matches.size) this.explainMissingProps();
      return matches as never;
    },
    system(filter, run) {
      return this.systems.add(filter, run as never);
    },
    on(event, listener) {
      return this.events.on(event, listener);
    },
  },
};
