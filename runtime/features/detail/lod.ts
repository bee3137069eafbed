import { fail, show } from '../../common/errors.js';
import { readFlag, readNumber } from '../../common/text.js';
import type { Archetype } from '../../core/entities/archetype.js';
import { isBlank } from '../../core/markers/spec.js';
import type { Tag } from '../instancing/index.js';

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

/** The value of a key that sets a level of detail. Blender writes a flag as 0 or 1, and 3ds Max as text. */
export function readLod(key: string, value: unknown): Lod {
  if (isBlank(value)) return true;
  return readFlag(value) ?? checkLod(key, typeof value === 'string' ? readNumber(value, key, fail) : value);
}

declare module '../../core/markers/keys.js' {
  interface Spec {
    lod?: Lod;
  }
}

declare module '../../core/entities/definitions.js' {
  interface ArchetypeOptions {
    /** Level of detail, which implies `instanced`. A number is the error allowed, in pixels. */
    lod?: Lod;
  }
}

declare module '../../core/scene/settings.js' {
  interface Settings {
    /** Level of detail for all that is instanced and has no `lod` of its own. False by default; a number is the error allowed, in pixels. */
    lod?: Lod;
  }
}

/** The tag of an instanced object, with the level of detail that it or an ancestor asks for or refuses. */
export type DetailTag = Tag & { lod?: Lod };

export function lodOfArchetype({ template, definition }: Archetype): Lod | undefined {
  return template?.spec.lod ?? definition.lod;
}
