import { checkName, copyData, type Data, isData } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import {
  anyValue,
  type Check,
  checkData,
  checkFunction,
  checkOptions,
  mustBe,
  type OptionChecks,
} from '../../common/options.js';
import { isObject } from '../../engine/graph/graph.js';
import type { App, Object3D } from '../../engine/types.js';
import { Keys } from '../markers/keys.js';
import { checkPoolOptions, type PoolOptions } from '../markers/pool-options.js';

/** A feature adds its own options of `register` here. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface ArchetypeOptions {}

export interface ArchetypeDefinition<Params = Data> extends ArchetypeOptions {
  defaults?: Params;
  traits?: Data;
  /** What its entities are copies of: a scene object, or its name. */
  template?: Object3D | string;
  /** Builds the object, where there is no template. */
  create?(app: App, params: Params, traits: Data): Object3D;
  onObtain?(entity: Object3D, params: Params): void;
  onRelease?(entity: Object3D): void;
  pool?: PoolOptions;
}

/** What the runtime calls on a trait that is an object. Everything is optional. */
export interface TraitInstance {
  requires?: readonly string[];
  update?(dt: number): void;
  destroy?(): void;
  /** The state to save. Without it, the instance's own plain fields are saved. */
  save?(): unknown;
  load?(state: never): void;
}

export interface TraitDefinition<Params = Data, Instance = unknown> {
  defaults?: Params;
  /** The parameter that a single value sets, as `t.lifetime = 3` sets `seconds`. */
  primary?: string;
  /** Traits that the entity must have first. */
  requires?: readonly string[];
  /** Without `create`, the trait's value is its parameters. */
  create?(entity: Object3D, params: Params, app: App): Instance;
  /**
   * Whether a value is this trait's parameters. Any other value stays a plain one. This lets a feature take a name that
   * programs already use for values of their own. By default, every value is.
   */
  claims?(value: unknown): boolean;
}

export function claims(definition: TraitDefinition, value: unknown): boolean {
  return definition.claims?.(value) ?? true;
}

const TRAIT_OPTIONS: OptionChecks = {
  defaults: checkData,
  primary: anyValue,
  requires: checkNames,
  create: checkFunction,
  claims: checkFunction,
};

/** An object with methods, or of a class, as opposed to plain data. */
export function isInstance(value: unknown): value is TraitInstance {
  if (typeof value !== 'object' || !value || Array.isArray(value)) return false;
  return !isData(value) || Object.values(value).some((field) => typeof field === 'function');
}

/** As `isInstance`, but a function is no method where the trait has a parameter of that name, as `placeable` has `check`. */
export function isInstanceOfTrait(definition: TraitDefinition | undefined, value: unknown): value is TraitInstance {
  if (!isInstance(value) || !isData(value) || !definition?.create) return isInstance(value);
  const isParameter = (key: string) => (definition.defaults as Data | undefined)?.[key] === null;
  return Object.entries(value).some(([key, field]) => typeof field === 'function' && !isParameter(key));
}

/** What holds for all apps: the archetypes, traits and authoring keys that code has defined. */
export class Definitions {
  readonly archetypes = new Map<string, ArchetypeDefinition>();
  readonly traits = new Map<string, TraitDefinition>();
  readonly keys = new Keys();
  readonly archetypeOptions: Record<string, Check> = {
    defaults: checkData,
    traits: checkData,
    template: mustBe('a scene object or its name', (value) => typeof value === 'string' || isObject(value)),
    create: checkFunction,
    onObtain: checkFunction,
    onRelease: checkFunction,
    pool: anyValue,
  };
  /** Traits that every entity has. They are made when first asked for. */
  readonly intrinsic = new Map<string, (entity: Object3D) => object>();

  register(name: string, definition: ArchetypeDefinition): string {
    name = checkName('An archetype', name);
    const what = `register(${show(name)})`;
    checkOptions(what, definition, this.archetypeOptions);
    const { defaults, traits, pool } = definition;
    for (const [trait, value] of Object.entries(traits ?? {})) {
      if (isInstance(value))
        fail('bad-argument', `${what}: all entities would share the one ${show(trait)} instance. Use defineTrait.`);
    }
    this.archetypes.set(name, {
      ...definition,
      defaults: copyData(defaults),
      traits: copyData(traits),
      pool: pool && checkPoolOptions(pool),
    });
    return name;
  }

  defineTrait(name: string, definition: TraitDefinition): string {
    name = checkName('A trait', name);
    const what = `defineTrait(${show(name)})`;
    if (this.intrinsic.has(name))
      fail('bad-argument', `${what}: every entity has this trait already. Choose another name.`);
    checkOptions(what, definition, TRAIT_OPTIONS);
    const requires = checkNames(`${what}: requires`, definition.requires);
    this.traits.set(name, { ...definition, requires, defaults: copyData(definition.defaults) });
    return name;
  }
}

export function checkNames(what: string, names: unknown): string[] {
  if (names === undefined) return [];
  if (!Array.isArray(names)) fail('bad-argument', `${what} must be a list of trait names, not ${show(names)}.`);
  return names.map((name) => checkName(`${what}: a trait`, name));
}
