import { isData } from '../../common/data.js';
import type { VectorInput } from '../../core/entities/placement.js';
import type { Object3D } from '../../engine/types.js';
import type { SurfacesInput } from './feet.js';
import type { PathInput } from './path.js';

export interface MotionOptions {
  /** Units a second. */
  velocity?: VectorInput;
  /** An object, its name, or a point in the world. */
  target?: Object3D | string | VectorInput | null;
  /** Towards the target, or along the path. With none of those and no velocity, the way that it faces. */
  speed?: number;
  /** How near to the target, or to the end of the path, it stops. */
  within?: number;
  /** Whether it turns its front, which is +Z, the way that it goes. */
  face?: boolean;
  path?: PathInput | null;
  /** Whether it goes from the end of the path to its start, for ever. */
  loop?: boolean;
  /** The surfaces that it stands on. Its steps, its facing and its distance from a target are then level. */
  on?: SurfacesInput | null;
  /** The level distance that it keeps from others that have one. */
  apart?: number;
  /** Whose axes and units the velocity and the distances have. With `path`, `on` or `apart`, always the world's. */
  space?: 'parent' | 'world';
  paused?: boolean;
}

/** The other options have no default here, so a save that does not use them does not have them. */
export const DEFAULTS = { velocity: [0, 0, 0], target: null, speed: 0, within: 0, face: false };

export type MotionState = MotionOptions & Required<Pick<MotionOptions, keyof typeof DEFAULTS>>;

/** A program may use the name for a plain value of its own, such as `motion: 'walk'`. */
export function isMotion(value: unknown): boolean {
  return isData(value) && Object.keys(value).some((key) => Object.hasOwn(DEFAULTS, key.split('.')[0]!));
}

/** A save that has been through a form or a spreadsheet has its numbers as text. */
export function withNumbers(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withNumbers);
  return typeof value === 'string' && value.trim() && Number.isFinite(Number(value)) ? Number(value) : value;
}
