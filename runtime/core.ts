/** `verge3d-prefab/core`: markers, archetypes, pools, traits and queries, and only the features that an app asks for. */
import { checkOptions, mustBe } from './common/options.js';
import type { Feature, MethodsOf } from './core/api/feature.js';
import type { PrefabWith } from './core/api/prefab.js';
import { installCore } from './core/install.js';
import { PLACEHOLDERS } from './placeholders.js';

/**
 * Hooks Verge3D and returns the API, with the methods of the features. Installing again returns the same one.
 *
 * @example
 * import * as v3d from 'verge3d';
 * import { instancing } from 'verge3d-prefab/features';
 * const prefab = install(v3d, { features: [instancing] });
 */
export function install<const F extends readonly Feature[] = []>(
  v3d: object,
  options: { features?: F } = {},
): PrefabWith<MethodsOf<F[number]>> {
  checkOptions('install', options, { features: mustBe('a list of features', Array.isArray) });
  return installCore(v3d, [...PLACEHOLDERS, ...(options.features ?? [])]) as never;
}

export * from './core/exports.js';
