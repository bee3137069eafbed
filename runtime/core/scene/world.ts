import { Emitter } from '../../common/emitter.js';
import type { Lod } from '../../features/detail/lod.js';
import { type Problem, Problems } from '../../common/problems.js';
import { isSceneReady } from '../../engine/app/hooks.js';
import { isProbe } from '../../engine/app/probes.js';
import { followHead } from '../../engine/app/xr.js';
import { collectResources, type Resources } from '../../engine/app/resources.js';
import { listenToGraph, subtree } from '../../engine/graph/graph.js';
import type { App, Engine, Object3D } from '../../engine/types.js';
import { Characters } from '../../features/characters/characters.js';
import type { Definitions } from '../entities/definitions.js';
import { entityRecord } from '../entities/entity.js';
import { Playback } from '../../features/animation/playback.js';
import { Removals } from '../entities/removals.js';
import { Store } from '../entities/store.js';
import { Systems } from '../entities/systems.js';
import type { EntityEvents, TraitHolder } from '../entities/trait-holder.js';
import { Simplifier } from '../../features/detail/simplifier.js';
import { createField } from '../../features/fields/field.js';
import type { LocateFile } from '../../features/workers/decoder-files.js';
import { Loading } from '../../features/loading/loading.js';
import { wasStripped } from '../../features/loading/stripped.js';
import type { ScatterHost } from '../../features/scatter/scatter.js';
import { Scatters } from '../../features/scatter/registry.js';
import { Pointer } from '../../features/pointer/pointer.js';
import { Spatial } from '../../features/spatial/spatial.js';
import type { Bitmaps } from './bitmaps.js';
import { ResourceDisposer } from './disposer.js';
import { SceneInstancing } from '../../features/instancing/scene-instancing.js';
import { takeNotes } from './parser-notes.js';
import { Scattering } from '../../features/scatter/authored-scatters.js';
import type { Settings } from './settings.js';
import { Specs } from './specs.js';
import { applyTint } from '../../features/tint/painting.js';
import { Steps } from './steps.js';
import { Staging } from './staging.js';

export interface Events extends EntityEvents {
  /** A loaded or appended scene's markers have spawned. */
  ready(root: Object3D, app: App): void;
  problem(problem: Problem): void;
}

export function createEmitter(): Emitter<Events> {
  return new Emitter<Events>([
    'spawn',
    'release',
    'traitAdded',
    'traitRemoved',
    'placed',
    'cancelled',
    'arrived',
    'ready',
    'problem',
  ]);
}

/** What all the apps of a page have in common. */
export interface Shared {
  v3d: Engine;
  definitions: Definitions;
  settings: Settings;
  events: Emitter<Events>;
  bitmaps: Bitmaps;
  locate: LocateFile;
}

/** Everything that the runtime keeps for one app. It outlives the app's scenes. */
export class World implements ScatterHost {
  readonly v3d: Engine;
  readonly definitions: Definitions;
  readonly events = createEmitter();
  readonly problems = new Problems((problem) => this.#send('problem', [problem], (error) => console.error(error)));
  readonly store: Store;
  readonly staging: Staging;
  readonly systems: Systems;
  readonly instancing: SceneInstancing;
  readonly loading: Loading;
  readonly removals: Removals;
  readonly scatters = new Scatters(this);
  readonly playback = new Playback();
  readonly steps = new Steps();
  readonly spatial: Spatial;
  readonly pointer: Pointer;
  readonly characters: Characters;
  readonly simplifier: Simplifier;
  /** The scene that has been taken in. */
  scene: Object3D | undefined;
  /** What to undo when the app is disposed. */
  readonly cleanups: (() => void)[] = [];
  #shared: Shared;
  #specs = new Specs(this.problems);
  #disposer: ResourceDisposer;

  constructor(
    shared: Shared,
    readonly app: App,
  ) {
    const { v3d, bitmaps } = shared;
    this.#shared = shared;
    this.v3d = v3d;
    this.definitions = shared.definitions;
    this.characters = new Characters(v3d, app);
    this.characters.enabled = shared.settings.instancing !== 'off';
    this.#disposer = new ResourceDisposer(bitmaps, (except) => this.resourcesInUse(except));
    this.store = new Store(this, {
      furnish: (entity, restored) => this.staging.furnish(entity, restored),
      released: (entity) => this.instancing.released(entity),
      dropped: (geometry) => this.#disposer.doubt(geometry),
      discarded: ({ object }) => this.#disposer.letGo(object),
    });
    this.staging = new Staging(this, this.store, this.#specs, new Scattering(this, this.scatters));
    this.systems = new Systems(this.store.queries, this.problems);
    this.removals = new Removals(this, this.store);
    this.spatial = new Spatial(v3d, app);
    this.pointer = new Pointer(v3d, app);
    this.simplifier = new Simplifier(v3d, app, this.problems, shared.locate);
    this.instancing = new SceneInstancing(v3d, app, this.#specs, this.simplifier);
    this.loading = new Loading(v3d, app, {
      locate: shared.locate,
      makeCells: (primitives, instances) => createField(v3d, primitives, instances),
      extend: (parser) => takeNotes(v3d, parser, shared.settings, bitmaps),
      failed: (url, { code, message }) => this.problems.add(code, url, message),
      busy: (change) => bitmaps.busy(change),
    });
    this.cleanups.push(
      listenToGraph(this.removals),
      listenToGraph(this.scatters),
      () => this.loading.dispose(),
      () => this.simplifier.dispose(),
      () => this.spatial.clear(),
      () => this.steps.dispose(),
      () => this.pointer.dispose(),
    );
    // The engine stops calling these while the app is paused.
    app.renderCallbacks?.push((dt) => this.update(dt));
  }

  update(dt: number): void {
    followHead(this.app);
    this.removals.settle();
    this.pointer.update();
    this.playback.update(dt);
    this.steps.run('before');
    this.store.traits.update(dt);
    this.systems.update(dt);
    this.steps.run('after');
  }

  /** Takes in a scene that was there before `install`, or that a script has put in place itself. */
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
    this.#specs.remembering(() => this.#stage(root));
    this.#send('ready', [root, app], (error) => this.problems.caught(root.name, error, 'A "ready" listener'));
  }

  #stage(root: Object3D): void {
    if (this.#shared.settings.autoScan) this.scan(root);
    else for (const name of this.definitions.archetypes.keys()) this.staging.registered(name);
    if (wasStripped(root)) {
      const message =
        'This Verge3D export was written again by a tool that drops its lights, world and node materials, so it draws black. Compress the original with "npx verge3d-prefab compress" instead.';
      this.problems.add('repacked', root.name || 'The scene', message);
    }
    this.applySettings();
    this.instancing.update();
  }

  /**
   * Verge3D's exporter leaves custom properties out by default. That is no fault in an app that only loads files or
   * instances, so it is pointed out only when the app looks for an archetype, or the user opens the inspector.
   */
  explainMissingProps(): void {
    const { scene } = this;
    if (!scene || !this.#shared.settings.autoScan) return;
    if (!this.staging.lacksProps(scene) || this.store.availableNames().length > 0) return;
    const message =
      'This export has no custom properties, so it has no templates or markers. If you tagged objects in Blender, tick "Export Custom Props" in the Verge3D settings and export again.';
    this.problems.add('no-custom-props', scene.name, message);
  }

  get instancingMode(): Settings['instancing'] {
    return this.#shared.settings.instancing;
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
    for (const scatter of this.scatters.all()) scatter.applyLod();
    // It may have become instanced.
    this.#noticeEntities(name);
  }

  get lod(): Lod | undefined {
    return this.#shared.settings.lod;
  }

  instance(entity: Object3D, lod: Lod): void {
    this.instancing.tag(entity, 'scatter', lod);
  }

  instanceArchetype(name: string, key: string): void {
    const archetype = this.store.declare(name);
    if (archetype.instKey !== undefined) return;
    archetype.chosenKey = key;
    archetype.compose();
    this.#noticeEntities(name);
  }

  #noticeEntities(name: string): void {
    for (const { object } of this.store.declare(name).pool.liveEntities()) this.instancing.notice(object);
  }

  /** Objects that had the trait as plain data get an instance of it. */
  traitDefined(name: string): void {
    for (const archetype of this.store.archetypes.values()) archetype.compose();
    for (const holder of this.store.holders()) this.store.traits.upgrade(holder, name);
  }

  applySettings(): void {
    this.characters.setEnabled(this.#shared.settings.instancing !== 'off');
    this.instancing.set(this.scene, this.#shared.settings);
    this.simplifier.retry();
    for (const scatter of this.scatters.all()) scatter.applyLod();
  }

  /** Without `unload`, the scene is replaced and the user may still hold it, so its resources stay. */
  unload(root: Object3D, unload?: () => void): void {
    if (entityRecord(root)) return void this.release(root);
    const whole = root === this.scene || root === this.app.scene;
    this.staging.forget(whole ? undefined : root);
    this.scatters.forget(whole ? undefined : root);
    if (whole) {
      this.scene = undefined;
      this.applySettings();
      this.spatial.clear();
      this.store.reset();
      this.problems.forget();
    }
    if (unload) this.#disposer.unload(root, unload);
    else this.#disposer.forget();
    if (!whole) this.instancing.sweep();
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

  entitiesOf(archetype: string) {
    return this.store.queries.get({ archetype });
  }

  tintChanged(holder: TraitHolder): void {
    applyTint(holder);
  }

  release(object: Object3D): boolean {
    const entity = entityRecord(object);
    return entity?.host === this && this.store.release(entity);
  }

  emit(type: keyof EntityEvents, holder: TraitHolder, trait?: string): void {
    if (!this.events.has(type) && !this.#shared.events.has(type)) return;
    const { object, life } = holder;
    const { name } = object;
    const onError = (error: unknown) => this.problems.caught(name, error, `A "${type}" listener`);
    this.#send(
      type,
      (trait === undefined ? [object] : [object, trait]) as [Object3D],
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
    this.#shared.events.emit(type, args, onError, holds);
    this.events.emit(type, args, onError, holds);
  }
}
