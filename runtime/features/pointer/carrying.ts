/** The seam through which other features steer an object that the pointer moves, by placing or by dragging. */
import type { World } from '../../core/scene/world.js';
import type { Object3D, Raycaster } from '../../engine/types.js';

export interface Carry {
  /** Runs before the pointer moves the object, and takes back what `snap` did to its rotation. */
  loosen(): void;
  /** The pointer has moved the object. This may move it on, and then returns what it has snapped to. */
  snap(raycaster: Raycaster): Object3D | undefined;
  end(isDropped: boolean): void;
}

declare module '../../core/scene/feature-state.js' {
  interface FeatureState {
    beginCarry?(object: Object3D): Carry | undefined;
  }
}

export function beginCarry(world: World, object: Object3D): Carry | undefined {
  return world.states.with('beginCarry')[0]?.beginCarry(object);
}
