import type { OptionChecks } from '../../common/options.js';
import type { Engine } from '../../engine/types.js';
import type { TraitDefinition } from '../entities/definitions.js';
import type { TraitHooks } from '../entities/trait-holder.js';
import type { KeyDefinition } from '../markers/keys.js';
import type { Report } from '../scene/report.js';
import type { Settings } from '../scene/settings.js';
import type { SaveSection, StateClass } from '../scene/world.js';
import type { Section } from './section.js';

/** A trait of a feature. Without a definition, its value is a plain one, and only its hooks make it special. */
export interface FeatureTrait extends TraitHooks {
  definition?: TraitDefinition<object>;
}

/** Everything that a feature adds to the runtime. docs/features.md shows how to write one. */
export interface FeatureParts<Methods = object, Required extends readonly Feature[] = readonly Feature[]> {
  /** A feature of a name that is in use is not added again. */
  name: string;
  /** These are added first. */
  requires?: Required;
  /** Changes to the engine. Each runs once for a page, however many features list it. */
  patches?: readonly ((v3d: Engine) => void)[];
  /** One instance is made for each app. `world.get(TheClass)` gives it. */
  state?: StateClass;
  /** Methods for `v3d.prefab` and for each app. */
  api?: Section<Methods>;
  keys?: readonly KeyDefinition[];
  traits?: Record<string, FeatureTrait>;
  events?: readonly string[];
  save?: SaveSection;
  /** Its options of `configure`, and their values at first. */
  settings?: OptionChecks;
  defaultSettings?: Settings;
  /** Its options of `register`. */
  archetypeOptions?: OptionChecks;
  /** Its part of a report while there is no app. */
  emptyReport?(): Partial<Report>;
}

declare const METHODS: unique symbol;

/** `Methods` are those that it brings: its own, and those of the features that it requires. */
export interface Feature<Methods = object> extends FeatureParts<object> {
  readonly [METHODS]?: Methods;
}

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** The methods that a union of features brings. */
export type MethodsOf<Features> = Intersection<Features extends Feature<infer Methods> ? Methods : never>;

/**
 * Returns its argument, with a type that knows the methods that the feature brings.
 *
 * @example
 * const greeting = defineFeature({ name: 'greeting', api: { methods: { greet: () => 'Hello' } } });
 * prefab.use(greeting).greet();
 */
/* @__NO_SIDE_EFFECTS__ */
export function defineFeature<
  const Name extends string,
  Methods = object,
  const Required extends readonly Feature[] = [],
>(
  parts: FeatureParts<Methods, Required> & { name: Name },
): Feature<Methods & MethodsOf<Required[number]>> & { name: Name } {
  return parts as never;
}
