import { Emitter } from '../../common/emitter.js';
import { fail } from '../../common/errors.js';
import { hookApp, knownApps } from '../../engine/app/hooks.js';
import { isObject, isWithin } from '../../engine/graph/graph.js';
import type { App, Engine, Object3D } from '../../engine/types.js';
import { Definitions } from '../entities/definitions.js';
import type { Filter } from '../entities/queries.js';
import type { SystemFunction } from '../entities/systems.js';
import { holderOf } from '../entities/trait-holder.js';
import { Bitmaps } from './bitmaps.js';
import { type Events, type Shared, World } from './world.js';

/** The worlds of all the apps of a page, kept in step with the apps as they load, unload and are disposed. */
export class Worlds {
  readonly shared: Shared;
  /** From the least to the most recent to load a scene. */
  #byApp = new Map<App, World>();
  #disposed = new WeakSet<App>();
  #systems = new Set<{ filter: Filter; run: SystemFunction; stops: Map<World, () => void> }>();
  #current: App | undefined;

  constructor(v3d: Engine) {
    this.shared = {
      v3d,
      definitions: new Definitions(),
      traitHooks: new Map(),
      settings: { autoScan: true },
      events: new Emitter<Events>(['spawn', 'release', 'traitAdded', 'traitRemoved', 'ready', 'problem']),
      bitmaps: new Bitmaps(v3d, () => this.all().map((world) => world.resourcesInUse())),
      features: new Set(),
      stateClasses: [],
      saveSections: new Map(),
    };
    hookApp(v3d, {
      willLoad: (app) => app.renderer && this.of(app),
      loaded: (app, root) => this.#loaded(app, root),
      unload: (app, root, unload) => (this.#byApp.has(app) ? this.#byApp.get(app)!.unload(root, unload) : unload?.()),
      render: (app) => app.renderer && this.#enter(app).adopt(),
      dispose: (app) => this.#dispose(app),
    });
  }

  all(): World[] {
    return [...this.#byApp.values()];
  }

  isDisposed(app: App): boolean {
    return this.#disposed.has(app);
  }

  of(app: App): World {
    if (this.isDisposed(app)) fail('bad-argument', 'This app has been disposed. Make a new one.');
    const world = this.#enter(app);
    world.adopt();
    return world;
  }

  /** The world that an object is in. For any other value, that of the app that last loaded a scene. */
  about(value: unknown): World | undefined {
    const byApp = this.#byApp;
    if (byApp.size > 1 && isObject(value)) {
      const owner = holderOf(value)?.host.app ?? [...byApp.keys()].find(({ scene }) => scene && isWithin(value, scene));
      if (owner && byApp.has(owner)) return byApp.get(owner);
    }
    if (!this.#current) for (const app of knownApps(this.shared.v3d)) this.of(app);
    return this.#current && byApp.get(this.#current);
  }

  /** Runs a system in every world, present and future. Returns a function that stops it. */
  addSystem(filter: Filter, run: SystemFunction): () => void {
    const system = { filter, run, stops: new Map(this.all().map((world) => [world, world.systems.add(filter, run)])) };
    this.#systems.add(system);
    return () => {
      this.#systems.delete(system);
      for (const stop of system.stops.values()) stop();
    };
  }

  #enter(app: App): World {
    let world = this.#byApp.get(app);
    if (world) return world;
    world = new World(this.shared, app);
    this.#byApp.set(app, world);
    for (const { filter, run, stops } of this.#systems) stops.set(world, world.systems.add(filter, run));
    if (!this.#current?.scene) this.#current = app;
    return world;
  }

  #loaded(app: App, root: Object3D): void {
    const world = this.#byApp.get(app);
    if (!world) return;
    this.#byApp.delete(app);
    this.#byApp.set((this.#current = app), world);
    world.loaded(root);
  }

  #dispose(app: App): void {
    const world = this.#byApp.get(app);
    world?.dispose();
    for (const { stops } of this.#systems) stops.delete(world!);
    this.#byApp.delete(app);
    this.#disposed.add(app);
    if (this.#current === app) this.#current = [...this.#byApp.keys()].pop();
  }
}
