import type { Object3D } from '../types.js';

/** The objects that are shown as see-through previews. Nothing picks or touches one. */
export const ghostRoots = new Set<Object3D>();

export function isGhost(object: Object3D): boolean {
  for (let at: Object3D | null = object; at && ghostRoots.size; at = at.parent) if (ghostRoots.has(at)) return true;
  return false;
}
