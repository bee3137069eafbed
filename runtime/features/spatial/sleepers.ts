import type { Object3D, Vector3 } from '../../engine/types.js';
import type { OrientedBox } from './oriented-box.js';
import type { Entity } from '../../core/entities/entity.js';

/** Is given a sleeping copy and its box in the world. It returns false to end the search. */
export type BoxVisitor = (id: number, box: OrientedBox) => boolean;

/** Numbered copies of archetypes that have no objects until they wake. */
export interface SleepingCopies {
  readonly name: string;
  archetypeOf(id: number): string;
  /** Returns nothing if the copy has been released, or while its pool is full. */
  wake(id: number): Entity | undefined;
  /** Gives `found` the copies of some archetypes that are near a point of the world. It returns the radius from then on. */
  search(
    point: Vector3,
    radius: number,
    accept: (archetype: string) => boolean,
    found: (id: number, distance: number) => number,
  ): void;
  /** Returns a search of the copies of some archetypes by a box of the world, or nothing if it has no such copies. */
  touching(
    accept: (archetype: string) => boolean,
  ): ((bounds: Float64Array, at: number, found: BoxVisitor) => void) | undefined;
}

/** All the sleeping copies of one app. */
export interface Sleepers {
  all(): SleepingCopies[];
  /** The copies that an object draws. */
  of(object: Object3D): SleepingCopies | undefined;
}

export const NO_SLEEPERS: Sleepers = { all: () => [], of: () => undefined };
