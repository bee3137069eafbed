import type { Mesh, Object3D } from '../../engine/types.js';
import type { Rule } from './batching/rules.js';
import type { Surroundings } from './batching/surroundings.js';
import type { Tag } from './tracking/node.js';

/** Saving this many draw calls pays for batches in any scene. */
export const ALWAYS_ENOUGH = 200;

/** Chooses the untagged meshes that the 'auto' mode batches. */
export interface Census {
  /** A scan has met a mesh. */
  add(mesh: Mesh, tag: Tag): void;
  /** The object has been given a key of its own. */
  forget(object: Object3D): void;
  removed(root: Object3D): void;
  /** A scan has ended. */
  settle(scene: Object3D): void;
  /** The meshes that it leaves to the engine, each with the reason. */
  skipped(): Iterable<[Object3D, Rule]>;
}

/** The census gives `accept` each mesh that should be batched. */
export type CreateCensus = (around: Surroundings, accept: (mesh: Mesh, tag: Tag) => void) => Census;
