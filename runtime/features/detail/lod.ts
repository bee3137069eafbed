import { fail, show } from '../../common/errors.js';

/** Level of detail: off, on, or the error that is allowed, in pixels. */
export type Lod = boolean | number;

export function checkLod(what: string, value: unknown): Lod {
  if (typeof value === 'boolean' || (typeof value === 'number' && value >= 0 && value < Infinity)) return value;
  fail('bad-value', `${what} must be true, false or a number of pixels, not ${show(value)}.`);
}

/** In pixels: 1 for `true`, as Blender writes a flag, and 0 where level of detail is off. */
export function allowanceOf(lod: Lod | undefined): number {
  return Number(lod ?? 0);
}
