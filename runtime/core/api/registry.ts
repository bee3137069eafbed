import { checkName } from '../../common/data.js';
import { type Check, checkData, checkFunction, checkOptions, mustBe, type OptionChecks } from '../../common/options.js';
import type { TraitDefinition } from '../entities/definitions.js';
import type { Report } from '../scene/report.js';
import { CORE_SETTINGS } from '../scene/settings.js';
import type { Events } from '../scene/world.js';
import type { Worlds } from '../scene/worlds.js';
import type { Feature } from './feature.js';
import type { Section } from './section.js';

const FEATURE_PARTS: OptionChecks = {
  name: checkName,
  requires: mustBe('a list of features', Array.isArray),
  patches: mustBe('a list of functions', Array.isArray),
  state: checkFunction,
  api: checkData,
  keys: mustBe('a list', Array.isArray),
  traits: checkData,
  events: mustBe('a list of names', Array.isArray),
  save: checkData,
  settings: checkData,
  defaultSettings: checkData,
  archetypeOptions: checkData,
  emptyReport: checkFunction,
};

/** Puts the parts of features into the tables that the core reads. */
export class FeatureRegistry {
  readonly settingChecks: Record<string, Check> = { ...CORE_SETTINGS };
  #worlds: Worlds;
  #addMethods: (section: Section<object>) => void;
  #patches = new Set<unknown>();
  #features: Feature[] = [];

  constructor(worlds: Worlds, addMethods: (section: Section<object>) => void) {
    this.#worlds = worlds;
    this.#addMethods = addMethods;
  }

  use(features: readonly Feature[]): void {
    const before = this.#features.length;
    try {
      for (const feature of features) this.#add(feature);
    } finally {
      const added = this.#features.slice(before);
      const traits = added.flatMap((feature) => Object.keys(feature.traits ?? {}));
      if (added.length) for (const world of this.#worlds.all()) world.featuresAdded(traits);
    }
  }

  #add(feature: Feature): void {
    const { shared } = this.#worlds;
    const { definitions } = shared;
    checkOptions('A feature', feature, FEATURE_PARTS);
    const name = checkName('A feature', feature.name);
    for (const required of feature.requires ?? []) this.#add(required);
    if (shared.features.has(name)) return;
    // This comes first, as it may refuse the feature.
    if (feature.api) this.#addMethods(feature.api);
    shared.features.add(name);
    this.#features.push(feature);

    for (const patch of feature.patches ?? []) {
      if (!this.#patches.has(patch)) patch(shared.v3d);
      this.#patches.add(patch);
    }
    for (const key of feature.keys ?? []) definitions.keys.define(key);
    for (const [trait, { definition, ...hooks }] of Object.entries(feature.traits ?? {})) {
      // A program's own trait of that name stays, as it does when the feature comes first.
      if (definition && !definitions.traits.has(trait)) definitions.defineTrait(trait, definition as TraitDefinition);
      shared.traitHooks.set(trait, hooks);
    }
    if (feature.state) shared.stateClasses.push(feature.state);
    if (feature.save) shared.saveSections.set(feature.save.key, feature.save);
    shared.events.addTypes((feature.events ?? []) as (keyof Events)[]);
    shared.settings = { ...feature.defaultSettings, ...shared.settings };
    Object.assign(this.settingChecks, feature.settings);
    Object.assign(definitions.archetypeOptions, feature.archetypeOptions);
  }

  emptyReport(): Report {
    const parts = this.#features.map((feature) => feature.emptyReport?.());
    return Object.assign({ archetypes: {}, pending: [], problems: [] }, ...parts) as Report;
  }
}
