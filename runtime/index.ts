import type { Prefab } from './core/api/prefab.js';
import { installWith } from './install.js';

// Written out, as bundlers follow only URLs that they can read in the source.
const DECODERS = {
  'draco.js': () => new URL('./decoders/draco.js', import.meta.url),
  'draco.wasm': () => new URL('./decoders/draco.wasm', import.meta.url),
  'meshopt.js': () => new URL('./decoders/meshopt.js', import.meta.url),
  'simplifier.js': () => new URL('./decoders/simplifier.js', import.meta.url),
  'basis_transcoder.js': () => new URL('./decoders/basis_transcoder.js', import.meta.url),
  'basis_transcoder.wasm': () => new URL('./decoders/basis_transcoder.wasm', import.meta.url),
};

/**
 * Hooks Verge3D and returns the API. Installing again returns the same one.
 *
 * @example
 * import * as v3d from 'verge3d';
 * const prefab = install(v3d);
 */
export function install(v3d: object): Prefab {
  return installWith(v3d, (file) => DECODERS[file]().href);
}

export { LIMITS } from './common/limits.js';
export { PrefabError, type ProblemCode } from './common/errors.js';
export type { PrefabApp } from './core/api/app.js';
export type { Prefab } from './core/api/prefab.js';
export type * from './core/api/sections.js';
export type * from './core/api/types.js';
export type { PoolOptions } from './core/entities/pool-options.js';
export type { Problem } from './common/problems.js';
export type { Action, App, Material, Object3D, Quaternion, Texture, Vector3 } from './engine/types.js';
export type { ArchetypeDefinition, TraitDefinition, TraitInstance } from './core/entities/definitions.js';
export type { Placement } from './core/entities/placement.js';
export type { Filter, Query } from './core/entities/queries.js';
export type { SaveData, SavedTrait } from './features/saving/format.js';
export type { Settings } from './core/scene/settings.js';
export type { Container } from './core/traits/container.js';
export type { Ghostable, GhostOptions } from './features/placing/ghostable.js';
export type { Inventory } from './features/inventory/inventory.js';
export type { Lifetime } from './core/traits/lifetime.js';
export type { Motion, MotionOptions } from './features/motion/motion.js';
export type { Placeable, PlaceOptions } from './features/placing/placeable.js';
export type { Transform } from './core/traits/transform.js';
export type { Events } from './core/scene/world.js';
