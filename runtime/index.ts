/** `verge3d-prefab`: the core with every feature. */
import { ALL_FEATURES } from './all-features.js';
import type { CoreApp } from './core/api/app.js';
import type { MethodsOf } from './core/api/feature.js';
import type { PageMethods } from './core/api/prefab.js';
import { installCore } from './core/install.js';
import { bundledDecoders } from './decoder-urls.js';

type AllMethods = MethodsOf<(typeof ALL_FEATURES)[number]>;

/** The methods that act on one app. docs/api.md describes each. */
export interface PrefabApp extends CoreApp, AllMethods {}

/** `v3d.prefab`. Its per-app methods act on the app that last loaded a scene; `on` and `system` hold for all apps. */
export interface Prefab extends PrefabApp, PageMethods<AllMethods> {}

/**
 * Hooks Verge3D and returns the API. Installing again returns the same one.
 *
 * @example
 * import * as v3d from 'verge3d';
 * const prefab = install(v3d);
 */
export function install(v3d: object): Prefab {
  return installCore(v3d, [bundledDecoders, ...ALL_FEATURES]) as Prefab;
}

export * from './core/exports.js';
export type * from './feature-types.js';
