/** Draws equal meshes in one call, and leaves each an ordinary object. Other features extend it by `BatchExtension`. */
import { fail, needsFeature } from '../../common/errors.js';
import { anyValue, oneOf } from '../../common/options.js';
import { defineFeature } from '../../core/api/feature.js';
import { hookConstraints } from '../../engine/app/constraints.js';
import { hookCulling } from '../../engine/shaders/cell-mesh.js';
import { hookGeometry } from '../../engine/watching/geometry.js';
import { instancingApi } from './api.js';
import { INST_KEY } from './keys.js';
import { emptyInstancingReport } from './report.js';
import { SceneInstancing } from './scene-instancing.js';

export const checkAnyMode = oneOf(['tagged', 'auto', 'off']);

function checkMode(name: string, value: unknown): void {
  if (value === 'auto') fail('missing-feature', needsFeature(`${name} "auto"`, 'auto'));
  checkAnyMode(name, value);
}

export const instancing = defineFeature({
  name: 'instancing',
  patches: [hookConstraints, hookGeometry, hookCulling],
  state: SceneInstancing,
  api: instancingApi,
  keys: [INST_KEY],
  settings: { instancing: checkMode },
  defaultSettings: { instancing: 'tagged' },
  archetypeOptions: { instanced: anyValue },
  emptyReport: () => ({ instancing: emptyInstancingReport() }),
});

// What other features may use.
export { type BatchExtension, type TagKeeper, type Treatment } from './batching/extension.js';
export type { AnyBatch } from './batching/any-batch.js';
export { contentIdOf } from './batching/geometry-registry.js';
export { Instance } from './batching/instance.js';
export { materialRule, MESH_RULES, type Rule } from './batching/rules.js';
export { Surroundings } from './batching/surroundings.js';
export { ALWAYS_ENOUGH, type Census } from './census.js';
export { UNSPLIT } from './math/partition.js';
export { type CellStyle, type Deformation } from './batching/style.js';
export {
  fullDetail,
  HEAVY,
  type Level,
  type Levels,
  type LevelTarget,
  type Skipped,
  trianglesOf,
} from './culling/levels.js';
export { createLevelMeshes, type Model, Selection } from './culling/selection.js';
export { type Coarseness, coarsenessOf } from './culling/coarseness.js';
export { type InstanceSource, Selector, selectors } from './culling/selector.js';
export { CROSSING, INSIDE, OUTSIDE, PIXEL } from './culling/viewpoint.js';
export { dot, isMirrored } from './math/affine.js';
export { type InstancingReport, reportSelectors } from './report.js';
export { SceneInstancing } from './scene-instancing.js';
export { nodeOf, type Tag, type TrackedNode } from './tracking/node.js';
