import { fail, show } from '../../common/errors.js';
import type { Engine, Object3D, Quaternion, Vector3 } from '../../engine/types.js';

export type VectorInput = { x: number; y: number; z: number } | readonly number[];
export type QuaternionInput = { x: number; y: number; z: number; w: number } | readonly number[];

/** Where a spawned entity goes, in its parent's space. Rotation and scale are applied on top of the template's. */
export interface Placement {
  position?: VectorInput;
  quaternion?: QuaternionInput;
  scale?: VectorInput | number;
  /** The scene by default. */
  parent?: Object3D;
}

export function toNumbers(what: string, value: unknown, length: 3 | 4): number[] {
  const { x, y, z, w } = Object(value) as Record<string, unknown>;
  const numbers: unknown[] = Array.isArray(value) ? value : length === 3 ? [x, y, z] : [x, y, z, w];
  if (numbers.length !== length || !numbers.every(Number.isFinite)) {
    fail(
      'bad-argument',
      `${what} must be ${length} finite numbers, as a vector or a list, not ${Array.isArray(value) ? `[${String(value).slice(0, 80)}]` : show(value)}.`,
    );
  }
  return numbers as number[];
}

let turn: Quaternion | undefined;
let stretch: Vector3 | undefined;

/** Checks a placement, and returns the function that applies it. */
export function placer(v3d: Engine, { position, quaternion, scale }: Placement): (object: Object3D) => void {
  const p = position == null ? undefined : toNumbers('position', position, 3);
  const q = quaternion == null ? undefined : toNumbers('quaternion', quaternion, 4);
  const s =
    scale == null ? undefined : toNumbers('scale', typeof scale === 'number' ? [scale, scale, scale] : scale, 3);
  return (object) => {
    if (p) object.position.fromArray(p);
    if (q) object.quaternion.premultiply((turn ??= new v3d.Quaternion()).fromArray(q).normalize());
    if (s) object.scale.multiply((stretch ??= new v3d.Vector3()).fromArray(s));
  };
}
