import { checkName, copyData, type Data, isData } from '../../common/data.js';
import { checkFunction, checkOptions, fail, show } from '../../common/errors.js';
import { checkLod, type Lod } from '../../features/detail/lod.js';
import { checkPoolOptions, type PoolOptions } from './pool-options.js';
import { isObject } from '../../engine/graph/graph.js';
import type { App, Object3D } from '../../engine/types.js';

export interface ArchetypeDefinition<Params = Data> {
  defaults?: Params;
  traits?: Data;
  /** What its entities are copies of: a scene object, or its name. */
  template?: Object3D | string;
  /** Builds the object, where there is no template. */
  create?(app: App, params: Params, traits: Data): Object3D;
  onObtain?(entity: Object3D, params: Params): void;
  onRelease?(entity: Object3D): void;
  pool?: PoolOptions;
  /** Draw all live entities in one batch per mesh. */
  instanced?: boolean;
  /** Level of detail, which implies `instanced`. A number is the error allowed, in pixels. */
  lod?: Lod;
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
}

/** Built-in traits whose names a program may have used for plain values of its own. */
export const LATE_TRAITS = new WeakSet<object>();

/** Whether a definition is for this value. A late one is only for its own parameters. */
export function claims(definition: TraitDefinition, value: unknown): boolean {
  const isOwn = (key: string) => Object.hasOwn(definition.defaults!, key.split('.')[0]!);
  return !LATE_TRAITS.has(definition.create ?? definition) || (isData(value) && Object.keys(value).some(isOwn));
}

export function checkData(what: string, value: unknown): void {
  if (value !== undefined && !isData(value))
    fail('bad-argument', `${what} must be a plain object, not ${show(value)}.`);
}

/** An object with methods, or of a class, as opposed to plain data. */
export function isInstance(value: unknown): value is TraitInstance {
  if (typeof value !== 'object' || !value || Array.isArray(value)) return false;
  return !isData(value) || Object.values(value).some((field) => typeof field === 'function');
}

/** What holds for all apps: archetypes and traits defined in code. */
export class Definitions {
  readonly archetypes = new Map<string, ArchetypeDefinition>();
  readonly traits = new Map<string, TraitDefinition>();
  /** Traits that every entity has. They are made when first asked for. */
  readonly intrinsic = new Map<string, (entity: Object3D) => object>();

  register(name: string, definition: ArchetypeDefinition): string {
    name = checkName('An archetype', name);
    const what = `register(${show(name)})`;
    checkOptions(what, definition, [
      'defaults',
      'traits',
      'template',
      'create',
      'onObtain',
      'onRelease',
      'pool',
      'instanced',
      'lod',
    ]);
    const { defaults, traits, template, pool } = definition;
    if (definition.lod !== undefined) checkLod(`${what}: lod`, definition.lod);
    checkData(`${what}: defaults`, defaults);
    checkData(`${what}: traits`, traits);
    for (const key of ['create', 'onObtain', 'onRelease'] as const) {
      if (definition[key] !== undefined) checkFunction(`${what}: ${key}`, definition[key]);
    }
    if (template !== undefined && typeof template !== 'string' && !isObject(template)) {
      fail('bad-argument', `${what}: template must be a scene object or its name, not ${show(template)}.`);
    }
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
    checkOptions(what, definition, ['defaults', 'primary', 'requires', 'create']);
    checkData(`${what}: defaults`, definition.defaults);
    if (definition.create !== undefined) checkFunction(`${what}: create`, definition.create);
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
