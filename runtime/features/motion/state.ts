import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import type { Object3D, Quaternion } from '../../engine/types.js';
import { Spacing } from './spacing.js';

/** A physics body that moves its object. A motion sets its velocity, in place of the object's position. All is in the world. */
export interface DrivenBody {
  /** Without `y`, the body keeps falling or standing as it does. */
  setVelocity(x: number, y: number | undefined, z: number): void;
  setRotation(rotation: Quaternion): void;
}

export type FindBody = (object: Object3D) => DrivenBody | undefined;

/** What the motions of one app share. */
export class Motions implements FeatureState {
  readonly spacing = new Spacing();
  frame = 0;
  findBody: FindBody | undefined;
  /** The objects whose bodies have a velocity from their motion. */
  readonly driven = new Set<Object3D>();
  #world: World;

  constructor(world: World) {
    this.#world = world;
  }

  beforeSystems(): void {
    this.frame++;
    if (!this.#world.isPaused) this.spacing.update();
    else for (const object of this.driven) this.halt(object);
  }

  halt(object: Object3D): void {
    if (this.driven.delete(object)) this.findBody?.(object)?.setVelocity(0, undefined, 0);
  }
}
