import { Emitter } from '../../common/emitter.js';
import { type Problem, Problems } from '../../common/problems.js';
import { isSceneReady } from '../../engine/app/hooks.js';
import { isProbe } from '../../engine/app/probes.js';
import { collectResources, type Resources } from '../../engine/app/resources.js';
import { followHead } from '../../engine/app/xr.js';
import { followLoads, loaderOf } from '../../engine/gltf/loader.js';
import { listenToGraph, subtree } from '../../engine/graph/graph.js';
import type { App, Disposable, Engine, Object3D } from '../../engine/types.js';
import type { Definitions } from '../entities/definitions.js';
import { entityRecord } from '../entities/entity.js';
import { Removals } from '../entities/removals.js';
import { Store } from '../entities/store.js';
import { Systems } from '../entities/systems.js';
import type { EntityEvents, Host, TraitHolder, TraitHooks } from '../entities/trait-holder.js';
import { noteTimeLeft } from '../traits/lifetime.js';
import type { Bitmaps } from './bitmaps.js';
import { ResourceDisposer } from './disposer.js';
import { type FeatureState, FeatureStates } from './feature-state.js';
import { takeNotes } from './parser-notes.js';
import type { Settings } from './settings.js';
import { Specs } from './specs.js';
import { Staging } from './staging.js';
import type { Entity } from '../entities/entity.js';

export interface Events extends EntityEvents {
  /** A loaded or appended scene's markers have spawned. */
  ready(root: Object3D, app: App): void;
  problem(problem: Problem): void;
}

/** The class of what a feature keeps for each app. Its instances may have the methods of `FeatureState`. */
export type StateClass<State = object> = new (world: World) => State;

/** The types of the sections of a save, by their keys. A feature adds its own here. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface SaveSections {}

/** A feature's own part of a save, under a top-level key. */
export interface SaveSection<Saved = unknown> {
  key: string;
  /** Gives JSON data, or nothing if the save needs no such section. `indexOf` gives an entity's place in the save. */
  write(world: World, indexOf: (entity: Entity) => number | undefined): Saved | undefined;
  /**
   * Checks the section, which is `undefined` if the save has none, and throws if it does not fit. It changes nothing, but
   * returns the function that does. That runs after the old entities are released, and before the saved ones spawn.
   */
  prepare(world: World, saved: unknown): () => void;
  /** A saved entity has been put in its place. None of the user's code has seen it yet. */
  restored?(world: World, entity: Entity, index: number): void;
}

/** What all the apps of a page have in common. */
export interface Shared {
  v3d: Engine;
  definitions: Definitions;
  traitHooks: Map<string, TraitHooks>;
  settings: Settings;
  events: Emitter<Events>;
  bitmaps: Bitmaps;
  /** The names of the features in use, the classes of their states, and their sections of a save by key. */
  features: Set<string>;
  stateClasses: StateClass[];
  saveSections: Map<string, SaveSection>;
}

/** Everything that the runtime keeps for one app. It outlives the app's scenes. */
export class World implements Host {
  readonly v3d: Engine;
  readonly definitions: Definitions;
  readonly traitHooks: ReadonlyMap<string, TraitHooks>;
  readonly events: Emitter<Events>;
  readonly problems = new Problems((problem) => this.#send('problem', [problem], (error) => console.error(error)));
  readonly states = new FeatureStates();
  readonly specs = new Specs(this);
  readonly store: Store;
  readonly staging: Staging;
  readonly systems: Systems;
  readonly removals: Removals;
  /** The scene whose keys have been read. */
  scene: Object3D | undefined;
  /** While true, time stands still for traits and systems. The features' steps run with a `dt` of 0. */
  isPaused = false;
  #disposer: ResourceDisposer;
  #stopListening: () => void;

  constructor(
    readonly shared: Shared,
    readonly app: App,
  ) {
    const { states } = this;
    this.v3d = shared.v3d;
    this.definitions = shared.definitions;
    this.traitHooks = shared.traitHooks;
    this.events = new Emitter(shared.events.types);
    this.#disposer = new ResourceDisposer(shared.bitmaps, (except) => this.resourcesInUse(except));
    this.store = new Store(this, {
      composed: (archetype) => states.tell('archetypeChanged', archetype),
      applyInnerKeys: (entity, restored) => this.staging.applyInnerKeys(entity, restored),
      spawning: (entity) => states.tell('spawning', entity),
      releasing: (entity) => states.tell('releasing', entity),
      released: (entity) => states.tell('released', entity),
      dropped: (geometry) => this.#disposer.noteLostUser(geometry),
      discarded: ({ object }) => this.#disposer.letGo(object),
    });
    this.staging = new Staging(this, this.store, this.specs, states);
    this.systems = new Systems(this.store.queries, this.problems);
    this.removals = new Removals(this, this.store);
    this.#stopListening = listenToGraph(this.removals);
    this.#createStates();
    this.#followLoads();
    // The engine stops calling these while the app is paused.
    app.renderCallbacks?.push((dt) => this.update(dt));
  }

  get settings(): Settings {
    return this.shared.settings;
  }

  /** What a feature keeps for this app. Ask only for a feature's own state, or for that of one that it requires. */
  get<State>(type: StateClass<State>): State {
    return this.states.get(type) as State;
  }

  /** Creates the states that this world lacks, and returns them. */
  #createStates(): FeatureState[] {
    const missing = this.shared.stateClasses.filter((type) => !this.states.get(type));
    for (const type of missing) this.states.add(type, new type(this));
    return missing.map((type) => this.get(type));
  }

  #followLoads(): void {
    const loader = loaderOf(this.app);
    const { bitmaps } = this.shared;
    if (!loader) return;
    followLoads(loader, {
      parsing: (parser) => {
        this.states.tell('extendParser', parser);
        takeNotes(parser, bitmaps);
      },
      busy: (change) => bitmaps.busy(change),
    });
  }

  /** Lets features that have just been added catch up with the scene. `traits` are the names of their traits. */
  featuresAdded(traits: string[]): void {
    this.events.addTypes(this.shared.events.types);
    const added = this.#createStates();
    if (!this.scene) return;
    this.problems.forget('missing-feature');
    this.staging.templates.reread(added);
    this.traitsDefined(traits);
    this.#stage(this.scene);
  }

  update(dt: number): void {
    followHead(this.app);
    this.removals.settle();
    const passed = this.isPaused ? 0 : dt;
    this.states.tell('beginFrame', passed);
    this.states.tell('beforeSystems', passed);
    if (!this.isPaused) {
      noteTimeLeft(this);
      this.store.traits.update(dt);
      this.systems.update(dt);
    }
    this.states.tell('afterSystems', passed);
  }

  afterTraits(step: () => void): void {
    this.store.traits.afterUpdate(step);
  }

  /** Reads a scene that was there before `install`, or that a script has put in place itself. */
  adopt(): void {
    const { scene } = this.app;
    if (scene && scene !== this.scene && isSceneReady(scene)) this.loaded(scene);
  }

  loaded(root: Object3D): void {
    const { app } = this;
    if (!app.scene || root === this.scene) return;
    if (app.scene !== this.scene) {
      if (this.scene) this.unload(this.scene);
      this.scene = app.scene;
      root = app.scene;
    }
    this.specs.remembering(() => this.#stage(root));
    this.#send('ready', [root, app], (error) => this.problems.caught(root.name, error, 'A "ready" listener'));
  }

  #stage(root: Object3D): void {
    if (this.settings.autoScan) this.scan(root);
    else for (const name of this.definitions.archetypes.keys()) this.staging.registered(name);
    this.states.tell('settingsChanged');
    this.states.tell('sceneLoaded', root);
  }

  /**
   * Verge3D's exporter leaves custom properties out by default. That is no fault in an app that has no templates, so it is
   * pointed out only when the app or its user looks for an archetype.
   */
  explainMissingProps(): void {
    const { scene } = this;
    if (!scene || !this.settings.autoScan) return;
    if (!this.staging.lacksProps(scene) || this.store.availableNames().length > 0) return;
    const message =
      'This export has no custom properties, so it has no templates or markers. If you tagged objects in Blender, tick "Export Custom Props" in the Verge3D settings and export again.';
    this.problems.add('no-custom-props', scene.name, message);
  }

  scan(root: Object3D): void {
    const changed = this.staging.scan(root);
    // Reflections were drawn while the templates and markers still showed.
    if (changed && this.scene && subtree(this.scene).some(isProbe)) this.app.updateReflectionProbes(this.scene);
  }

  registered(name: string): void {
    if (!this.scene) return;
    this.staging.registered(name);
    this.problems.forget('no-custom-props');
  }

  /** Objects that had one of these traits as plain data get an instance of it. */
  traitsDefined(names: string[]): void {
    for (const archetype of this.store.archetypes.values()) archetype.compose();
    for (const holder of this.store.holders()) for (const name of names) this.store.traits.upgrade(holder, name);
  }

  /** Without `unload`, the scene is replaced and the user may still hold it, so its resources stay. */
  unload(root: Object3D, unload?: () => void): void {
    if (entityRecord(root)) {
      this.release(root);
      return;
    }
    const part = root === this.scene || root === this.app.scene ? undefined : root;
    this.staging.forget(part);
    this.states.tell('unloading', part);
    if (!part) {
      this.scene = undefined;
      this.states.tell('settingsChanged');
      this.store.reset();
      this.problems.forget();
    }
    if (unload) this.#disposer.unload(root, unload);
    else this.#disposer.forget();
    this.states.tell('unloaded', part);
  }

  dispose(): void {
    this.#stopListening();
    this.states.tell('dispose');
  }

  /** Frees what only these objects use. They are in no scene. */
  letGo(root: Object3D): void {
    this.#disposer.letGo(root);
  }

  /** Frees a geometry, a material or a texture, unless something else uses it. */
  letGoOf(resource: Disposable): void {
    this.#disposer.noteLostUser(resource);
  }

  /** Fetches those of these archetypes that are on their way or in a file. Gives nothing if there is nothing to wait for. */
  fetchArchetypes(names: Iterable<string>): Promise<unknown> | undefined {
    const missing = [...new Set(names)].filter((name) => !this.store.archetypes.get(name)?.available);
    const loads = this.states
      .with('fetchArchetype')
      .flatMap((state) => missing.flatMap((name) => state.fetchArchetype(name) ?? []));
    return loads.length ? Promise.all(loads) : undefined;
  }

  resourcesInUse(except?: Object3D): Resources {
    const used: Resources = new Set();
    if (this.app.scene) collectResources(this.app.scene, used, except);
    for (const { template } of this.definitions.archetypes.values())
      if (typeof template === 'object') collectResources(template, used);
    for (const { pool, template } of this.store.archetypes.values()) {
      // A live entity's blueprint holds the materials that it gets back on release.
      const roots = [...pool.liveEntities(), ...pool.idleEntities()].flatMap(({ object, blueprint }) => [
        object,
        blueprint?.root,
      ]);
      for (const root of new Set([...roots, template?.blueprint.root])) if (root) collectResources(root, used);
    }
    return used;
  }

  release(object: Object3D): boolean {
    const entity = entityRecord(object);
    return entity?.host === this && this.store.release(entity);
  }

  emit(type: keyof EntityEvents, holder: TraitHolder, detail?: string | Object3D): void {
    if (!this.events.has(type) && !this.shared.events.has(type)) return;
    const { object, life } = holder;
    const { name } = object;
    const onError = (error: unknown) => this.problems.caught(name, error, `A "${type}" listener`);
    this.#send(
      type,
      (detail === undefined ? [object] : [object, detail]) as [Object3D],
      onError,
      () => holder.life === life,
    );
  }

  #send<K extends keyof Events>(
    type: K,
    args: Parameters<Events[K]>,
    onError: (error: unknown) => void,
    holds?: () => boolean,
  ): void {
    this.shared.events.emit(type, args, onError, holds);
    this.events.emit(type, args, onError, holds);
  }
}

/** The world of an entity, or of another object that has traits. */
export function worldOf(holder: TraitHolder): World {
  return holder.host as World;
}
