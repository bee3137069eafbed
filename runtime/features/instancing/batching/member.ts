import type { Geometry, Material } from '../../../engine/types.js';
import type { AnyBatch } from './any-batch.js';
import type { Cell } from './cell.js';
import type { RefCounted } from './deduplicator.js';
import { Instance } from './instance.js';
import type { Rule } from './rules.js';

/** A tracked object, with what the grouper has found out about it. */
export class Member extends Instance<Cell> {
  batch: AnyBatch | undefined;
  /** Why the engine draws it instead. */
  fallback: Rule | undefined;
  geometry: RefCounted<Geometry> | undefined;
  material: RefCounted<Material> | undefined;
}
