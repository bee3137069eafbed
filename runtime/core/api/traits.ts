import { checkName, cleanName } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import type { Object3D } from '../../engine/types.js';
import type { TraitHooks } from '../entities/trait-holder.js';
import { holderOf } from '../entities/trait-holder.js';
import { holderFor } from './arguments.js';
import type { Section } from './section.js';
import type { TraitName, TraitOf, With } from './types.js';

export interface TraitsMethods {
  /** Returns the trait's value: for a defined trait, the instance that was made. */
  addTrait<K extends TraitName>(object: Object3D, name: K, value?: unknown): TraitOf<K>;
  removeTrait(object: Object3D, name: TraitName): boolean;
  hasTrait<K extends TraitName>(object: Object3D | null | undefined, name: K): object is With<K>;
  getTrait<K extends TraitName>(object: With<NoInfer<K>>, name: K): TraitOf<K>;
  getTrait<K extends TraitName>(object: Object3D | null | undefined, name: K): TraitOf<K> | undefined;
  /** The names of the traits that are in use, or that an archetype or `defineTrait` mentions. */
  traitNames(): string[];
  /** The hooks of the features' traits, by trait name, for code that is built on this API. */
  traitHooks(): ReadonlyMap<string, TraitHooks>;
}

export const traitsApi: Section<TraitsMethods> = {
  methods: {
    addTrait(object, name, value = true) {
      return this.store.traits.add(holderFor(this, 'addTrait', object), name, value) as never;
    },
    removeTrait(object, name) {
      const holder = holderOf(object);
      name = checkName('A trait', name);
      if (this.definitions.intrinsic.has(name))
        fail('bad-argument', `The trait ${show(name)} is built in and cannot be removed.`);
      return holder?.host === this && this.store.traits.remove(holder, name);
    },
    hasTrait: ((object: Object3D, name: string) =>
      typeof name === 'string' && (holderOf(object)?.has(cleanName(name)) ?? false)) as TraitsMethods['hasTrait'],
    getTrait(object: Object3D, name: string) {
      const holder = holderOf(object);
      return (holder && typeof name === 'string' ? this.store.traits.get(holder, name) : undefined) as never;
    },
    traitHooks() {
      return this.traitHooks;
    },
    traitNames() {
      const sources = [this.definitions, ...this.store.archetypes.values(), ...this.store.holders()];
      const waiting = [...this.staging.spawner.waiting].flatMap(({ spec }) => Object.keys(spec.traits ?? {}));
      return [...new Set([...sources.flatMap(({ traits }) => [...traits.keys()]), ...waiting])]
        .filter((name) => !this.definitions.intrinsic.has(name))
        .sort();
    },
  },
  withoutApp: { removeTrait: () => false, hasTrait: () => false, getTrait: () => undefined, traitNames: () => [] },
};
