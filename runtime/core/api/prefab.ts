import type { Data } from '../../common/data.js';
import { fail, PrefabError, show } from '../../common/errors.js';
import { checkFunction } from '../../common/options.js';
import type { App } from '../../engine/types.js';
import type { ArchetypeDefinition, TraitDefinition } from '../entities/definitions.js';
import { checkFilter } from '../entities/queries.js';
import type { SystemFunction } from '../entities/systems.js';
import { changeSettings, type Settings } from '../scene/settings.js';
import type { World } from '../scene/world.js';
import type { Worlds } from '../scene/worlds.js';
import { CORE_SECTIONS, type CoreApp } from './app.js';
import { reportOf } from './diagnostics.js';
import type { Feature, MethodsOf } from './feature.js';
import { FeatureRegistry } from './registry.js';
import type { Method, Section } from './section.js';
import type { ArchetypeName, ParamsOf, TraitName, TraitOf } from './types.js';
import { VERSION } from '../../common/version.js';

/** What `v3d.prefab` has besides the methods for one app. `Methods` are those of the features in use. */
export interface PageMethods<Methods> {
  readonly version: string;
  /** The class of every error that the runtime throws. */
  readonly PrefabError: typeof PrefabError;
  register<A extends ArchetypeName>(name: A, definition: ArchetypeDefinition<ParamsOf<A>>): void;
  defineTrait<K extends TraitName, Params extends object = Data>(
    name: K,
    definition: TraitDefinition<Params, TraitOf<K>>,
  ): void;
  configure(settings: Settings): void;
  of(app: object): CoreApp & Methods;
  /** Adds features, and those that they require. Returns this same object, with a type that has their methods. */
  use<const F extends readonly Feature[]>(...features: F): PrefabWith<Methods & MethodsOf<F[number]>>;
  hasFeature(name: string): boolean;
}

/** `v3d.prefab`. Its per-app methods act on the app that last loaded a scene; `on` and `system` hold for all apps. */
export type PrefabWith<Methods = object> = CoreApp & Methods & PageMethods<Methods>;

function noApp(name: string): never {
  fail(
    'no-scene',
    `prefab.${name} needs an app with a scene. Call it from the load callback, or on the "ready" event.`,
  );
}

type AnySection = Section<Record<string, Method>>;

/** The properties that a section adds, with each method as `wrap` gives it. */
function membersOf({ methods, group }: AnySection, wrap: (method: Method, name: string) => Method): object {
  const members = Object.fromEntries(Object.entries(methods).map(([name, method]) => [name, wrap(method, name)]));
  return group ? { [group]: members } : members;
}

const boundTo = (world: World, section: AnySection) => membersOf(section, (method) => method.bind(world));

/** The per-app methods of the core and of the features in use, and the objects that have them for one app each. */
class AppMethods {
  #sections: AnySection[] = [];
  #byWorld = new WeakMap<World, CoreApp>();

  add(section: AnySection, worlds: World[]): void {
    for (const world of worlds) Object.assign(this.of(world), boundTo(world, section));
    this.#sections.push(section);
  }

  of(world: World): CoreApp {
    if (!this.#byWorld.has(world)) {
      const bound = this.#sections.map((section) => boundTo(world, section));
      this.#byWorld.set(world, Object.assign({ app: world.app }, ...bound) as CoreApp);
    }
    return this.#byWorld.get(world)!;
  }
}

export function createPrefab(worlds: Worlds): PrefabWith {
  const { shared } = worlds;
  const appMethods = new AppMethods();
  const prefab = {
    get app() {
      return worlds.about(undefined)?.app as App;
    },
  } as PrefabWith;

  function addMethods(given: Section<object>): void {
    const section = given as AnySection;
    const members = membersOf(section, (method, name) => (...args) => {
      // A call about an object goes to that object's app.
      const world = worlds.about(args[0]);
      if (world) return method.apply(world, args);
      return section.withoutApp?.[name] ? section.withoutApp[name]() : noApp(name);
    });
    const taken = Object.keys(members).find((name) => name in prefab);
    if (taken) fail('bad-argument', `A feature has the method ${show(taken)}, which prefab has already. Rename it.`);
    appMethods.add(section, worlds.all());
    Object.assign(prefab, members);
  }

  for (const section of CORE_SECTIONS) addMethods(section);
  const registry = new FeatureRegistry(worlds, addMethods);
  const forAllApps: PageMethods<object> & Pick<CoreApp, 'on' | 'system' | 'report'> = {
    version: VERSION,
    PrefabError,
    of(app) {
      if (!Object.prototype.isPrototypeOf.call(shared.v3d.App.prototype, app))
        fail('bad-argument', `prefab.of needs a v3d.App, not ${show(app)}.`);
      return appMethods.of(worlds.of(app as App));
    },
    register(name, definition) {
      const clean = shared.definitions.register(name, definition as ArchetypeDefinition);
      for (const world of worlds.all()) world.registered(clean);
    },
    defineTrait(name, definition) {
      const clean = shared.definitions.defineTrait(name, definition as TraitDefinition<never> as TraitDefinition);
      for (const world of worlds.all()) world.traitsDefined([clean]);
    },
    configure(settings) {
      shared.settings = changeSettings(shared.settings, settings, registry.settingChecks);
      for (const world of worlds.all()) world.states.tell('settingsChanged');
    },
    use(...features) {
      registry.use(features);
      return prefab as never;
    },
    hasFeature: (name) => shared.features.has(name),
    on: (event, listener) => shared.events.on(event, listener),
    system(filter, run) {
      checkFunction('A system', run);
      return worlds.addSystem(checkFilter(filter), run as SystemFunction);
    },
    report() {
      const world = worlds.about(undefined);
      return world ? reportOf(world) : registry.emptyReport();
    },
  };
  return Object.assign(prefab, forAllApps);
}
