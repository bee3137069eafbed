import { createPrefab, type Prefab } from './core/api/prefab.js';
import { fail, show } from './common/errors.js';
import { hookConstraints } from './engine/app/constraints.js';
import { defineAppGetter, knownApps } from './engine/app/hooks.js';
import { hookExporters } from './engine/gltf/export.js';
import { hookCopy } from './engine/graph/conceal.js';
import { hookFollowers } from './engine/graph/followers.js';
import { hookGraph, listenToGraph } from './engine/graph/graph.js';
import { hookPivots } from './engine/graph/pivot.js';
import { hookUvChannels } from './engine/shaders/uv-channels.js';
import { hookBounds, hookCulling } from './engine/shaders/cell-mesh.js';
import type { App, Engine } from './engine/types.js';
import { hookGeometry } from './engine/watching/geometry.js';
import { releaseFollowers } from './core/entities/followers.js';
import { reserveSerials } from './core/entities/names.js';
import { fieldContents } from './features/fields/field.js';
import type { LocateFile } from './features/workers/decoder-files.js';
import { Worlds } from './core/scene/worlds.js';
import { defineBuiltInTraits } from './core/traits/built-in.js';

/** Registered, so that a second copy of the runtime on the page finds the first. */
const INSTALLED = Symbol.for('verge3d-prefab');

/** Hooks the engine, once, and returns the API. `decoders` says where the decoders are unless the user does. */
export function installWith(namespace: object, decoders: LocateFile): Prefab {
  const v3d = namespace as Engine;
  const proto = (v3d as Partial<Engine> | undefined)?.App?.prototype as (App & { [INSTALLED]?: Prefab }) | undefined;
  if (!proto)
    fail(
      'bad-argument',
      `install needs the Verge3D namespace, not ${show(namespace)}. Load v3d.js first, or use: import * as v3d from 'verge3d'.`,
    );
  const prefab = (proto[INSTALLED] ??= start(v3d, decoders));
  // A module's namespace cannot be extended.
  if (Object.isExtensible(namespace)) Object.assign(namespace, { prefab });
  return prefab;
}

function start(v3d: Engine, decoders: LocateFile): Prefab {
  hookGraph(v3d);
  hookCopy(v3d);
  hookConstraints(v3d);
  hookUvChannels(v3d);
  hookExporters(v3d, fieldContents);
  hookPivots(v3d);
  hookFollowers(v3d, releaseFollowers);
  listenToGraph(reserveSerials);
  hookGeometry(v3d);
  hookCulling(v3d);
  hookBounds(v3d);
  const worlds = new Worlds(v3d, decoders);
  const prefab = createPrefab(worlds);
  defineAppGetter(v3d, 'pool', (app) => (worlds.isDisposed(app) ? undefined : prefab.of(app)));
  defineBuiltInTraits(v3d, worlds.shared.definitions);
  for (const app of knownApps(v3d)) if (app.renderer) worlds.of(app);
  return prefab;
}
