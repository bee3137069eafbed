import type { Matrix4, Object3D, Vector3 } from '../../engine/types.js';
import type { Entity } from '../../core/entities/entity.js';

/** Is given a sleeping copy, and the matrix that its entity would have in the world. It returns false to end the search. */
export type CopyVisitor = (id: number, matrix: Matrix4) => boolean;

/** Numbered copies of archetypes that have no objects until they wake. */
export interface SleepingCopies {
  readonly name: string;
  archetypeOf(id: number): string;
  /** False while the pool of an archetype is full. */
  canWake(archetype: string): boolean;
  /** Returns nothing if the copy has been released, or while its pool is full. */
  wake(id: number): Entity | undefined;
  /** Gives `found` the copies of some archetypes that are near a point of the world. It returns the radius from then on. */
  search(
    point: Vector3,
    radius: number,
    accept: (archetype: string) => boolean,
    found: (id: number, distance: number) => number,
  ): void;
  /**
   * Returns a search for the copies that may meet a box of the world, or nothing if it has none of the archetypes. `reachOf`
   * gives how far an archetype reaches from its origin, or nothing for one that is not wanted.
   */
  touching(
    reachOf: (archetype: string) => number | undefined,
  ): ((bounds: Float64Array, at: number, found: CopyVisitor) => void) | undefined;
}

/** All the sleeping copies of one app. */
export interface Sleepers {
  all(): SleepingCopies[];
  /** The copies that an object draws. */
  of(object: Object3D): SleepingCopies | undefined;
}

export const NO_SLEEPERS: Sleepers = { all: () => [], of: () => undefined };
