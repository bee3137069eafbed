/** The types that the features' methods and traits use. */
export type { Aim } from './engine/graph/picking.js';
export type { AnimationOptions } from './features/animation/api.js';
export type { Inventory } from './features/inventory/inventory.js';
export type { Motion } from './features/motion/motion.js';
export type { MotionOptions } from './features/motion/motion.js';
export type { Ghostable } from './features/placing/ghostable.js';
export type { GhostOptions } from './features/placing/ghostable.js';
export type { Placeable } from './features/placing/placeable.js';
export type { PlaceOptions } from './features/placing/placeable.js';
export type { Pick } from './features/pointer/api.js';
export type { DragOptions } from './features/pointer-events/drag.js';
export type { SaveData } from './features/saving/format.js';
export type { SavedTrait } from './features/saving/format.js';
export type { ScatterOptions } from './features/scatter/api.js';
export type { NearOptions } from './features/spatial/api.js';
export type { Subject } from './features/spatial/subjects.js';
