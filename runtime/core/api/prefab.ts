import type { Data } from '../../common/data.js';
import { checkFunction, fail, show } from '../../common/errors.js';
import type { App } from '../../engine/types.js';
import type { ArchetypeDefinition, TraitDefinition } from '../entities/definitions.js';
import { checkFilter } from '../entities/queries.js';
import type { SystemFunction } from '../entities/systems.js';
import { VERSION } from '../../common/version.js';
import { applySettings, type Settings } from '../scene/settings.js';
import type { Worlds } from '../scene/worlds.js';
import { apiOf, type Method, METHODS, type PrefabApp } from './app.js';
import type { ArchetypeName, ParamsOf, TraitName, TraitOf } from './types.js';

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

function noApp(name: string): never {
  fail(
    'no-scene',
    `prefab.${name} needs an app with a scene. Call it from the load callback, or on the "ready" event.`,
  );
}

export function createPrefab(worlds: Worlds): Prefab {
  const { shared } = worlds;
  const perApp = METHODS.map(({ name, method, withoutApp }): [string, Method] => [
    name,
    (...args) => {
      // A call about an object goes to that object's app.
      const world = worlds.about(args[0]);
      return world ? method.apply(world, args) : withoutApp ? withoutApp() : noApp(name);
    },
  ]);

  return {
    ...(Object.fromEntries(perApp) as unknown as PrefabApp),
    version: VERSION,
    get app() {
      return worlds.about(undefined)?.app as App;
    },
    of(app) {
      if (!Object.prototype.isPrototypeOf.call(shared.v3d.App.prototype, app))
        fail('bad-argument', `prefab.of needs a v3d.App, not ${show(app)}.`);
      return apiOf(worlds.of(app as App));
    },
    register(name, definition) {
      const clean = shared.definitions.register(name, definition as ArchetypeDefinition);
      for (const world of worlds.all()) world.registered(clean);
    },
    defineTrait(name, definition) {
      const clean = shared.definitions.defineTrait(name, definition as TraitDefinition<never> as TraitDefinition);
      for (const world of worlds.all()) world.traitDefined(clean);
    },
    configure(settings) {
      shared.settings = applySettings(shared.settings, settings);
      for (const world of worlds.all()) world.applySettings();
    },
    on: (event, listener) => shared.events.on(event, listener),
    system(filter, run) {
      checkFunction('A system', run);
      return worlds.addSystem(checkFilter(filter), run as SystemFunction);
    },
  };
}
