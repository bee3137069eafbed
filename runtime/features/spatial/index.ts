/** A service: what is where in a scene, for rays and for `near`. */
import { defineFeature } from '../../core/api/feature.js';
import { hookGeometry } from '../../engine/watching/geometry.js';
import { neighboursApi } from './api.js';
import { Spatial } from './spatial.js';

export const spatial = defineFeature({ name: 'spatial', patches: [hookGeometry], state: Spatial, api: neighboursApi });

// What other features may use.
export { alongRay, emptyBoxes, fromPoint, intersect, transformBox } from './boxes.js';
export { Bvh } from './bvh.js';
export {
  createBox,
  encloseSweep,
  forgetMove,
  halvesOf,
  moveWith,
  type OrientedBox,
  placeBox,
  type Span,
  sweep,
} from './oriented-box.js';
export { type EntityReference, followReference, isEntityReference, referenceTo } from './references.js';
export { type CopyVisitor, type Sleepers, type SleepingCopies } from './sleepers.js';
export { Spatial } from './spatial.js';
export { matcherOfCopies, type Subject, type Subjects, subjectsOf } from './subjects.js';
