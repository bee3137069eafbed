import type { Geometry, Material, Sphere } from '../../../engine/types.js';

/** One draw call of a level. Without a material, it has that of the full mesh. */
export interface LevelPart {
  geometry: Geometry;
  material?: Material;
}

export interface Level {
  /** How far it strays from the full mesh, in the mesh's own units. */
  error: number;
  parts: LevelPart[];
}

/** The levels of one mesh, finest first, and the sphere whose place on the screen chooses among them. */
export interface Levels {
  sphere: Sphere;
  levels: Level[];
}

/** Instances of one mesh that can be given levels. */
export interface LevelTarget {
  /** `allowance` is the error that may show, in pixels. `unsimplified` says why the mesh has too few levels, for the report. */
  setLevels(levels: Levels, allowance: number, unsimplified?: Skipped): void;
}

/** An object that the report names, and why. */
export interface Skipped {
  object: string;
  reason: string;
}

/** From this size on, drawing a mesh that is off the screen costs more than testing each instance does. */
export const HEAVY = 400;

export function trianglesOf({ index, attributes, drawRange }: Geometry): number {
  return Math.floor(Math.min((index ?? attributes.position)?.count ?? 0, drawRange.count) / 3);
}

export function fullDetail(geometry: Geometry): Levels {
  if (!geometry.boundingSphere) geometry.computeBoundingSphere();
  return { sphere: geometry.boundingSphere!, levels: [{ error: 0, parts: [{ geometry }] }] };
}
