import type { Frustum } from '../../../engine/shaders/cell-mesh.js';
import type { Renderer } from '../../../engine/types.js';

/** A factor on the error that all levels of detail of one app may show. */
export interface Coarseness {
  factor: number;
  /** It is called before a view's instances get their levels, and may set the factor. */
  choosing(frustum: Frustum, height: number): void;
  /** Some instances have got other levels to choose from. */
  levelsChanged(): void;
}

export const coarsenessOf = new WeakMap<Renderer, Coarseness>();
