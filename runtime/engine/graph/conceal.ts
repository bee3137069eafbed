/** Templates and markers stay in the scene, where puzzles can find them and their materials, and take no part in it. */
import { isProbe } from '../app/probes.js';
import { defineHidden } from '../classes/behaviour.js';
import { behaviourOf } from '../classes/index.js';
import type { Engine, Object3D } from '../types.js';

export interface Concealment {
  /** The archetype that it is the template of, or a marker for. */
  archetype: string;
  role: 'template' | 'marker';
}

const concealed = new WeakMap<Object3D, Concealment & { visible: boolean; mask: number }>();
const revealed = new WeakSet<Object3D>();

/**
 * `visible` alone would be undone by a "show" of all objects, and layers alone are overridden by the ambient
 * occlusion pass. Neither is inherited.
 */
function hide(object: Object3D): void {
  // A camera's layers say what it sees.
  if ('isCamera' in object) return;
  object.visible = false;
  object.layers.mask = 0;
}

/** Keeps a subtree from being drawn, picked or heard. */
export function conceal(root: Object3D, { archetype, role }: Concealment): void {
  root.traverse((object) => {
    const before = concealed.get(object);
    // A template inside another stands for its own archetype.
    if (!before || (object === root && role === 'template'))
      concealed.set(object, { visible: object.visible, mask: object.layers.mask, ...before, archetype, role });
    hide(object);
    behaviourOf(object)?.sleep?.(object, 'new');
    // The engine updates these whether they are visible or not.
    if ('isAnnotationControl' in object || isProbe(object)) defineHidden(object, 'update', () => {});
  });
}

export function concealmentOf(object: Object3D): Concealment | undefined {
  return concealed.get(object);
}

export function isConcealed(object: Object3D): boolean {
  return concealed.has(object);
}

/** Gives `copy` the visibility and layers that `source` had before it was concealed. */
export function reveal(copy: Object3D, source: Object3D): void {
  const shown = concealed.get(source);
  if (!shown) return;
  copy.visible = shown.visible;
  copy.layers.mask = shown.mask;
}

/** A clone of a template is an ordinary object, although it has the template's custom properties. */
export function isCloneOfTemplate(object: Object3D): boolean {
  return revealed.has(object);
}

/** Follows the engine's `copy` or `clone`. */
export function copied(copy: Object3D, source: Object3D): void {
  // The stock "undo state" copies a saved clone back into the original.
  if (concealed.has(copy)) return hide(copy);
  const role = concealed.get(source)?.role;
  if (role === 'template') reveal(copy, source);
  if (role || revealed.has(source)) revealed.add(copy);
}

export function hookCopy(v3d: Engine): void {
  const { prototype } = v3d.Object3D;
  const { copy } = prototype;
  prototype.copy = function (source, recursive) {
    copy.call(this, source, recursive);
    copied(this, source);
    return this;
  };
}
