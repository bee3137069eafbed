import type { Data } from './common/data.js';
import type { ProblemCode } from './common/errors.js';
import type { PoolOptions } from './common/pool-options.js';
import type { Problem } from './common/problems.js';
import type { ScreenPoint } from './engine/picking.js';
import type { Action, App, Object3D, Texture, Vector3 } from './engine/types.js';
import type { ArchetypeDefinition, TraitDefinition } from './entities/definitions.js';
import type { Placement } from './entities/placement.js';
import type { Filter, Query } from './entities/queries.js';
import type { InstancingReport } from './instancing/instancer.js';
import type { TextureOptions } from './loading/texture.js';
import type { SaveData, SavedTrait } from './saving/format.js';
import type { Settings } from './settings.js';
import type { Container } from './traits/container.js';
import type { Ghostable } from './traits/ghostable.js';
import type { Inventory } from './traits/inventory.js';
import type { Lifetime } from './traits/lifetime.js';
import type { Placeable, PlaceOptions } from './traits/placeable.js';
import type { Transform } from './traits/transform.js';
import type { Events } from './world.js';

/** Trait types by name. Add yours with `declare module 'verge3d-prefab' { interface Traits { burn: Burn } }`. */
export interface Traits {
  transform: Transform;
  container: Container;
  ghostable: Ghostable;
  placeable: Placeable;
  lifetime: Lifetime;
  inventory: Inventory;
}

/** Parameter types by archetype name. Add yours as for `Traits`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Archetypes {}

export type TraitName = keyof Traits | (string & {});
export type ArchetypeName = keyof Archetypes | (string & {});
export type TraitOf<K> = K extends keyof Traits ? Traits[K] : unknown;
export type ParamsOf<A> = A extends keyof Archetypes ? Archetypes[A] : Data;
export type Overrides<T> = { [K in keyof T]?: T[K] extends Data ? Overrides<T[K]> : T[K] } & {
  [dotted: `${string}.${string}`]: unknown;
};

declare const TRAITS: unique symbol;
declare const ARCHETYPE: unique symbol;

/** An object that is known to have these traits. */
export type With<K extends string> = Object3D & { readonly [TRAITS]: Record<K, true> };
export type Entity<A = string> = With<'transform' | 'container'> & { readonly [ARCHETYPE]: A };

export interface ObtainOptions<A = string> {
  overrides?: Overrides<ParamsOf<A>>;
  traits?: Data;
}

export interface PoolReport {
  live: number;
  idle: number;
  created: number;
}

export interface PoolStats extends PoolReport {
  /** The most that have been live at once. */
  peak: number;
  /** A `pool.size` that would have covered the peak, with a quarter to spare. */
  suggestedSize: number;
}

export interface Report {
  archetypes: Record<string, PoolReport>;
  /** The names of the markers that wait for their archetype. */
  pending: string[];
  instancing: InstancingReport;
  problems: Problem[];
}

export interface Pick {
  /** The object as the artist knows it. */
  object: Object3D;
  /** The entity that it is, or is part of. */
  entity: Entity | undefined;
  /** For GPU instances, the instance's number in the file. */
  instanceId: number | undefined;
  point: Vector3;
}

export interface AnimationOptions {
  /** By default, as the animation was authored. */
  loop?: boolean;
  speed?: number;
}

/** The methods that act on one app. docs/api.md describes each. */
export interface PrefabApp {
  readonly app: App;

  /** An entity at the origin, in no scene yet. Null if its pool is full. */
  obtain<A extends ArchetypeName>(archetype: A, options?: ObtainOptions<A>): Entity<A> | null;
  /** An entity that is obtained, placed and added. Null if its pool is full. */
  spawn<A extends ArchetypeName>(archetype: A, options?: ObtainOptions<A> & Placement): Entity<A> | null;
  /** Returns false if it was not a live entity. */
  release(entity: Object3D | null | undefined): boolean;
  /** Releases the live entities of an archetype, or all. Returns how many. */
  releaseAll(archetype?: ArchetypeName): number;
  /** Builds entities until at least `count` are idle. */
  prewarm(archetype: ArchetypeName, count: number): void;
  setPool(archetype: ArchetypeName, options: PoolOptions): void;
  stats(archetype: ArchetypeName): PoolStats;
  /** The archetypes that can spawn, or still have live entities. */
  archetypeNames(): string[];
  /** Makes a scene object a template, as the `prefab` key does. */
  define(archetype: string, template: Object3D, options?: { defaults?: Data; traits?: Data }): void;
  /** Reads the templates and markers below an object, by default the scene, that have not been read. */
  scan(root?: Object3D): void;

  /** The entity's own merged parameters. They may be edited. */
  params<A>(entity: Entity<A>): ParamsOf<A>;
  params(entity: Object3D): Data;
  /** Merges values into an entity's parameters, by the rules of overrides. */
  setParams(entity: Object3D, overrides: Data): void;
  archetypeOf(object: Object3D | null | undefined): string | undefined;
  /** The live entity that an object is, or is part of. */
  entityOf(object: Object3D | null | undefined): Entity | undefined;
  /** The marker that an entity was spawned at, and the entity whose template has that marker. */
  markerOf(entity: Object3D): { name: string; owner: Entity | undefined } | undefined;
  /** The entity's own animations, by their names in the scene file. */
  animations(entity: Object3D): Record<string, Action>;
  /** Plays one of the entity's animations from its start, or all of them. */
  playAnimation(entity: Object3D, name?: string, options?: AnimationOptions): void;
  stopAnimation(entity: Object3D, name?: string): void;

  /** Returns the trait's value: for a defined trait, the instance that was made. */
  addTrait<K extends TraitName>(object: Object3D, name: K, value?: unknown): TraitOf<K>;
  removeTrait(object: Object3D, name: TraitName): boolean;
  hasTrait<K extends TraitName>(object: Object3D | null | undefined, name: K): object is With<K>;
  getTrait<K extends TraitName>(object: With<NoInfer<K>>, name: K): TraitOf<K>;
  getTrait<K extends TraitName>(object: Object3D | null | undefined, name: K): TraitOf<K> | undefined;
  /** The names of the traits that are in use, or that an archetype or `defineTrait` mentions. */
  traitNames(): string[];

  query<const K extends TraitName = never>(filter?: Filter<K>): Query<With<K>>;
  /** Runs a function each frame for each match. Returns a function that stops it. */
  system<const K extends TraitName = never>(filter: Filter<K>, run: (entity: With<K>, dt: number) => void): () => void;
  /** Returns a function that removes the listener. */
  on<K extends keyof Events>(event: K, listener: Events[K]): () => void;

  /** Spawns an entity as a ghost under the pointer, or picks up one that exists. */
  startPlacing(what: ArchetypeName | Object3D, options?: PlaceOptions): With<'placeable'> | null;
  /** What is under a point of the window, such as a pointer event. */
  pick(point: ScreenPoint): Pick | undefined;

  save(): SaveData;
  /** Takes the data or its JSON text. Throws, and changes nothing, if it cannot be restored. */
  restore(data: SaveData | string): Entity[];
  /** One trait as JSON data, as a save holds it. */
  saveTrait(object: Object3D, name: TraitName): SavedTrait | undefined;
  loadTrait(object: Object3D, name: TraitName, saved: SavedTrait): void;

  /** Draws objects instanced, as the `instKey` key does. */
  instance(objects: Object3D | Object3D[], key?: string): void;
  /** How many instances a node of EXT_mesh_gpu_instancing has. */
  instanceCount(object: Object3D): number;
  /** A custom attribute, such as `_ID`, of one such instance. */
  instanceAttribute(object: Object3D, instanceId: number, name: string): number | number[] | undefined;
  loadTexture(url: string, options?: TextureOptions): Promise<Texture>;

  report(): Report;
  /** Lists a problem, for code that is built on this API. */
  addProblem(code: ProblemCode, object: string, message: string): void;
  showInspector(show?: boolean): void;
}

/** `v3d.prefab`. Its per-app methods act on the app that last loaded a scene; `on` and `system` hold for all apps. */
export interface Prefab extends PrefabApp {
  readonly version: string;
  register<A extends ArchetypeName>(name: A, definition: ArchetypeDefinition<ParamsOf<A>>): void;
  defineTrait<K extends TraitName, Params extends object = Data>(
    name: K,
    definition: TraitDefinition<Params, TraitOf<K>>,
  ): void;
  configure(settings: Settings): void;
  of(app: object): PrefabApp;
}
