/** Finds the textures and materials of different files that draw alike. */
import { materialsEqual, isNodeMaterial } from '../shaders/materials.js';
import type { Material, Texture } from '../types.js';

/** Fields that say which one it is, or that the renderer keeps there, and nothing about how it draws. */
const IDENTITY = /^(id|uuid|version|userData|envMap|source|mipmaps|matrix|_.*)$/;

function sameField(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || !a || !b || 'isTexture' in a || 'isTexture' in Object(b)) return false;
  return JSON.stringify(a) === JSON.stringify(b);
}

/** The script build renames the list of listeners, so that is known by what it holds. */
const isListeners = (value: unknown) => Array.isArray((value as { dispose?: unknown } | null)?.dispose);

function sameFields(a: object, b: object): boolean {
  return Object.entries(a).every(
    ([key, value]) => IDENTITY.test(key) || isListeners(value) || sameField(value, Reflect.get(b, key)),
  );
}

/** Whether two textures of one image sample it alike, and have one name. */
export const sameSampling = (fresh: Texture, known: Texture) => sameFields(fresh, known);

/** Puzzles find materials by name, so that must be the same too. */
export function sameMaterial(fresh: Material, known: Material): boolean {
  if (fresh.name !== known.name || fresh.type !== known.type) return false;
  return isNodeMaterial(fresh) ? materialsEqual(fresh, known) : sameFields(fresh, known);
}

/** Puts what `replace` gives in the place of each of a material's textures. */
export function replaceTextures(material: Material, replace: (texture: Texture) => Texture): void {
  for (const slots of [material, isNodeMaterial(material) ? material.nodeTextures : {}])
    for (const [key, value] of Object.entries(slots) as [string, Texture | undefined][])
      if (value?.isTexture && key !== 'envMap') Reflect.set(slots, key, replace(value));
}
