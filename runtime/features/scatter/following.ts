import { sameItems } from '../../common/arrays.js';
import type { Matrix4, Object3D } from '../../engine/types.js';

/**
 * Keeps a scatter on its surface. The scatter is no child of the surface, as its entities would inherit the surface's scale,
 * which is often uneven.
 */
export class Following {
  #object: Object3D;
  /** The two world matrices, when the scatter last stood right. */
  #surfaceWas: Matrix4;
  #objectWas: Matrix4;

  constructor(
    object: Object3D,
    readonly surface: Object3D,
  ) {
    this.#object = object;
    for (const each of [object, surface]) each.updateWorldMatrix(true, false);
    this.#surfaceWas = surface.matrixWorld.clone();
    this.#objectWas = object.matrixWorld.clone();
  }

  /** Moves the scatter as the surface has moved, and with it those of `others` that have the same parent. */
  update(others: () => Object3D[]): void {
    const { surface } = this;
    const object = this.#object;
    const { parent } = object;
    if (!parent || !surface.parent) return;
    surface.updateWorldMatrix(true, false);
    object.updateWorldMatrix(true, false);
    const { matrixWorld } = surface;
    const hasMoved = !sameItems(matrixWorld.elements, this.#surfaceWas.elements);
    // A change from or to a scale of 0 cannot be worked out, so the scatter waits until the surface has a size again.
    if (hasMoved && matrixWorld.determinant() === 0) return;
    // A scatter that has moved too has a parent in common with its surface, or a script that moves both.
    if (hasMoved && sameItems(object.matrixWorld.elements, this.#objectWas.elements)) {
      const change = parent.matrixWorld.clone().invert().multiply(matrixWorld);
      change.multiply(this.#surfaceWas.invert()).multiply(parent.matrixWorld);
      for (const each of [object, ...others().filter((other) => other.parent === parent)]) {
        each.updateMatrix();
        each.matrix.clone().premultiply(change).decompose(each.position, each.quaternion, each.scale);
      }
      object.updateWorldMatrix(false, true);
    }
    this.#surfaceWas.copy(matrixWorld);
    this.#objectWas.copy(object.matrixWorld);
  }
}
