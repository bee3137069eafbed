import type { Object3D } from '../types.js';

const shownAs = new WeakMap<Object3D, { visible: boolean; mask: number }>();

/**
 * Keeps an object from being drawn or picked, while puzzles can still find it and its materials.
 * `visible` alone would be undone by a "show" of all objects, and layers alone are overridden by
 * the ambient occlusion pass. Neither is inherited, so call this for each object of a subtree.
 */
export function conceal(object: Object3D): void {
  // A camera's layers say what it sees.
  if ('isCamera' in object) return;
  if (!shownAs.has(object)) shownAs.set(object, { visible: object.visible, mask: object.layers.mask });
  object.visible = false;
  object.layers.mask = 0;
}

export function isConcealed(object: Object3D): boolean {
  return shownAs.has(object);
}

/** Gives `copy` the visibility and layers that `source` had before it was concealed. */
export function reveal(copy: Object3D, source: Object3D): void {
  const shown = shownAs.get(source);
  if (!shown) return;
  copy.visible = shown.visible;
  copy.layers.mask = shown.mask;
}
