/**
 * A template with keyframes of its own plays them inside a still group, its pivot, or they would pull every copy to
 * the template's place. To the engine's helpers, and so to the stock puzzles, the pivot answers for the object inside.
 */
import { defineHidden } from '../classes/behaviour.js';
import type { Box3, Engine, Geometry, Object3D } from '../types.js';

const contents = new WeakMap<Object3D, Object3D>();
let lastResolved: Object3D | undefined;

/** The animated object inside a pivot. */
export function contentOf(pivot: Object3D): Object3D | undefined {
  return contents.get(pivot);
}

export function makePivot(pivot: Object3D, content: Object3D): void {
  contents.set(pivot, content);
  defineHidden(pivot, 'resolveMultiMaterial', () => {
    lastResolved = pivot;
    queueMicrotask(() => (lastResolved = undefined));
    return content.resolveMultiMaterial();
  });
  if (!content.geometry) return;
  Object.defineProperty(pivot, 'geometry', {
    configurable: true,
    get: () => content.geometry,
    set: (geometry: Geometry) => {
      content.geometry = geometry;
    },
  });
}

export function hookPivots(v3d: Engine): void {
  const { prototype } = v3d.Box3;
  const { expandByObject, scale } = prototype;
  prototype.expandByObject = function (this: Box3, object, precise) {
    if (!contents.has(object)) return expandByObject.call(this, object, precise);
    // Its geometry is the content's, and lies in the content's space.
    object.updateWorldMatrix(false, false);
    for (const child of object.children) this.expandByObject(child, precise);
    return this;
  };
  // Local dimensions are the box of the resolved meshes, times the object's scale.
  prototype.scale = function (this: Box3, factors) {
    if (factors === lastResolved?.scale) scale.call(this, contents.get(lastResolved)!.scale);
    return scale.call(this, factors);
  };
}
