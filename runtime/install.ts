import type { Prefab, PrefabApp } from './api.js';
import { createAppApi } from './app-api.js';
import { checkFunction, fail, show } from './common/errors.js';
import { hookApp, knownApps } from './engine/app-hooks.js';
import { hookCulling } from './engine/cell-mesh.js';
import { hookGeometry } from './engine/geometry.js';
import { hookGraph, isObject, isWithin } from './engine/graph.js';
import type { App, Engine } from './engine/types.js';
import { type ArchetypeDefinition, Definitions, type TraitDefinition } from './entities/definitions.js';
import { checkFilter, type Filter } from './entities/queries.js';
import { subjectOf } from './entities/subject.js';
import type { SystemFunction } from './entities/systems.js';
import { Bitmaps } from './janitor.js';
import type { LocateFile } from './loading/decoder-files.js';
import { applySettings, locateDecoder } from './settings.js';
import { defineBuiltInTraits } from './traits/index.js';
import { VERSION } from './version.js';
import { createEmitter, type Shared, World } from './world.js';

/** Registered, so that a second copy of the runtime on the page finds the first. */
const INSTALLED = Symbol.for('verge3d-prefab');

type PerApp = Exclude<keyof PrefabApp, 'app' | 'on' | 'system'>;

/** For each per-app method: what it gives while there is no app. Without an answer, it throws. */
const WITHOUT_APP: Record<PerApp, (() => unknown) | null> = {
  obtain: null, spawn: null, prewarm: null, setPool: null, stats: null, define: null, scan: null, params: null, setParams: null,
  animations: null, playAnimation: null, stopAnimation: null, addTrait: null, query: null, startPlacing: null, save: null, restore: null,
  loadTrait: null, instance: null, instanceCount: null, instanceAttribute: null, loadTexture: null, addProblem: null, showInspector: null,
  release: () => false,
  removeTrait: () => false,
  hasTrait: () => false,
  releaseAll: () => 0,
  traitNames: () => [],
  archetypeNames: () => [],
  archetypeOf: () => {},
  entityOf: () => {},
  markerOf: () => {},
  getTrait: () => {},
  saveTrait: () => {},
  pick: () => {},
  report: () => ({ archetypes: {}, pending: [], instancing: { batches: 0, instanced: 0, drawCallsSaved: 0, skipped: [] }, problems: [] }),
}; // prettier-ignore

/** Hooks the engine, once, and returns the API. `decoders` says where the decoders are unless the user does. */
export function installWith(namespace: object, decoders: LocateFile): Prefab {
  const v3d = namespace as Engine;
  const proto = (v3d as Partial<Engine> | undefined)?.App?.prototype as (App & { [INSTALLED]?: Prefab }) | undefined;
  if (!proto)
    fail(
      'bad-argument',
      `install needs the Verge3D namespace, not ${show(namespace)}. Load v3d.js first, or use: import * as v3d from 'verge3d'.`,
    );
  const prefab = (proto[INSTALLED] ??= createPrefab(v3d, decoders));
  // A module's namespace cannot be extended.
  if (Object.isExtensible(namespace)) Object.assign(namespace, { prefab });
  return prefab;
}

function createPrefab(v3d: Engine, decoders: LocateFile): Prefab {
  /** From the least to the most recent to load a scene. */
  const apps = new Map<App, { world: World; api: PrefabApp }>();
  const disposed = new WeakSet<App>();
  const worlds = () => [...apps.values()].map(({ world }) => world);
  const systems = new Set<{ filter: Filter; run: SystemFunction; stops: Map<World, () => void> }>();
  let current: App | undefined;
  const shared: Shared = {
    v3d,
    definitions: new Definitions(),
    settings: { instancing: 'tagged', autoScan: true },
    events: createEmitter(),
    bitmaps: new Bitmaps(v3d, () => worlds().map((world) => world.resourcesInUse())),
    locate: (file) => locateDecoder(shared.settings, file, decoders),
  };

  const enter = (app: App) => {
    let entry = apps.get(app);
    if (entry) return entry;
    const world = new World(shared, app);
    apps.set(app, (entry = { world, api: createAppApi(world) }));
    for (const { filter, run, stops } of systems) stops.set(world, world.systems.add(filter, run));
    if (!current?.scene) current = app;
    return entry;
  };
  const of = (app: object): PrefabApp => {
    if (!Object.prototype.isPrototypeOf.call(v3d.App.prototype, app))
      fail('bad-argument', `prefab.of needs a v3d.App, not ${show(app)}.`);
    if (disposed.has(app as App)) fail('bad-argument', 'This app has been disposed. Make a new one.');
    const { world, api } = enter(app as App);
    world.adopt();
    return api;
  };

  hookGraph(v3d);
  hookGeometry(v3d);
  hookCulling(v3d);
  hookApp(v3d, {
    willLoad: (app) => app.renderer && of(app),
    loaded(app, root) {
      const entry = apps.get(app);
      if (!entry) return;
      apps.delete(app);
      apps.set((current = app), entry);
      entry.world.loaded(root);
    },
    unload: (app, root, unload) => (apps.has(app) ? apps.get(app)!.world.unload(root, unload) : unload?.()),
    render: (app) => app.renderer && enter(app).world.adopt(),
    dispose(app) {
      const world = apps.get(app)?.world;
      for (const cleanup of world?.cleanups ?? []) cleanup();
      for (const { stops } of systems) stops.delete(world!);
      apps.delete(app);
      disposed.add(app);
      if (current === app) current = [...apps.keys()].pop();
    },
  });
  Object.defineProperty(v3d.App.prototype, 'pool', {
    configurable: true,
    get(this: App) {
      return this === v3d.App.prototype || disposed.has(this) ? undefined : of(this);
    },
    // An app that has a `pool` of its own keeps it.
    set(this: App, value: unknown) {
      Object.defineProperty(this, 'pool', { value, writable: true, enumerable: true, configurable: true });
    },
  });
  defineBuiltInTraits(v3d, shared.definitions);

  /** A call about an object goes to that object's app. */
  const apiFor = (first: unknown): PrefabApp | undefined => {
    if (apps.size > 1 && isObject(first)) {
      const owner = subjectOf(first)?.host.app ?? [...apps.keys()].find(({ scene }) => scene && isWithin(first, scene));
      if (owner && apps.has(owner)) return apps.get(owner)!.api;
    }
    if (!current) knownApps(v3d).forEach(of);
    return current && apps.get(current)!.api;
  };
  const noApp = (name: string) =>
    fail(
      'no-scene',
      `prefab.${name} needs an app with a scene. Call it from the load callback, or on the "ready" event.`,
    );

  const common: Omit<Prefab, PerApp> = {
    version: VERSION,
    get app() {
      return apiFor(undefined)?.app as App;
    },
    of,
    register(name, definition) {
      const clean = shared.definitions.register(name, definition as ArchetypeDefinition);
      for (const world of worlds()) world.registered(clean);
    },
    defineTrait(name, definition) {
      const clean = shared.definitions.defineTrait(name, definition as TraitDefinition<never> as TraitDefinition);
      for (const world of worlds()) world.traitDefined(clean);
    },
    configure(settings) {
      shared.settings = applySettings(shared.settings, settings);
      for (const world of worlds()) world.applySettings();
    },
    on: (event, listener) => shared.events.on(event, listener),
    system(filter, visit) {
      checkFunction('A system', visit);
      const run = visit as SystemFunction;
      const system = {
        filter: checkFilter(filter),
        run,
        stops: new Map(worlds().map((world) => [world, world.systems.add(filter, run)])),
      };
      systems.add(system);
      return () => {
        systems.delete(system);
        for (const stop of system.stops.values()) stop();
      };
    },
  };
  const delegates = Object.entries(WITHOUT_APP).map(([name, withoutApp]) => [
    name,
    (...args: unknown[]) => {
      const api = apiFor(args[0]);
      return api
        ? (api[name as PerApp] as (...args: unknown[]) => unknown)(...args)
        : withoutApp
          ? withoutApp()
          : noApp(name);
    },
  ]);

  for (const app of knownApps(v3d)) if (app.renderer) of(app);
  return Object.assign(common, Object.fromEntries(delegates)) as Prefab;
}
