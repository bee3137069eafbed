import { fail, show } from '../common/errors.js';
import { defineAppGetter, knownApps } from '../engine/app/hooks.js';
import { hookCopy } from '../engine/graph/conceal.js';
import { hookFollowers } from '../engine/graph/followers.js';
import { hookGraph, listenToGraph } from '../engine/graph/graph.js';
import { hookPivots } from '../engine/graph/pivot.js';
import type { App, Engine } from '../engine/types.js';
import type { Feature } from './api/feature.js';
import { createPrefab, type PrefabWith } from './api/prefab.js';
import { releaseFollowers } from './entities/followers.js';
import { reserveSerials } from './entities/names.js';
import { Worlds } from './scene/worlds.js';
import { defineCoreTraits } from './traits/built-in.js';

/** Registered, so that a second copy of the runtime on the page finds the first. */
const INSTALLED = Symbol.for('verge3d-prefab');
/** What this copy of the runtime has installed. */
const ownInstalls = new WeakSet<object>();

/** Hooks the engine, once, adds the features, and returns the API. */
export function installCore(namespace: object, features: readonly Feature[]): PrefabWith {
  const v3d = namespace as Engine;
  const proto = (v3d as Partial<Engine> | undefined)?.App?.prototype as
    (App & { [INSTALLED]?: PrefabWith }) | undefined;
  if (!proto)
    fail(
      'bad-argument',
      `install needs the Verge3D namespace, not ${show(namespace)}. Load v3d.js first, or use: import * as v3d from 'verge3d'.`,
    );
  const isFirst = !proto[INSTALLED];
  const prefab = (proto[INSTALLED] ??= start(v3d));
  // A module's namespace cannot be extended.
  if (Object.isExtensible(namespace)) Object.assign(namespace, { prefab });
  if (ownInstalls.has(prefab)) prefab.use(...features);
  else warnOfOtherCopy(prefab, features);
  if (isFirst) for (const app of knownApps(v3d)) if (app.renderer) prefab.of(app);
  return prefab;
}

function start(v3d: Engine): PrefabWith {
  hookGraph(v3d);
  hookCopy(v3d);
  hookPivots(v3d);
  hookFollowers(v3d, releaseFollowers);
  listenToGraph(reserveSerials);
  const worlds = new Worlds(v3d);
  const prefab = createPrefab(worlds);
  ownInstalls.add(prefab);
  defineAppGetter(v3d, 'pool', (app) => (worlds.isDisposed(app) ? undefined : prefab.of(app)));
  defineCoreTraits(v3d, worlds.shared.definitions);
  return prefab;
}

/** A feature works only with the copy of the core that it was bundled with. A release without `hasFeature` has them all. */
function warnOfOtherCopy(prefab: Partial<PrefabWith>, features: readonly Feature[]): void {
  const missing = features
    .filter(({ name, api }) => api && prefab.hasFeature?.(name) === false)
    .map(({ name }) => name);
  if (!missing.length) return;
  const cure = 'Load the fuller copy first, or give the first copy these features.';
  console.warn(
    '%s',
    `prefab: another copy of verge3d-prefab is installed, and it lacks ${missing.join(', ')}. ${cure}`,
  );
}
