import type { Matrix4, Object3D } from '../../engine/types.js';

interface Parent {
  matrix: Matrix4;
  /** The pass in which it was last looked at, and how it had turned since the pass before. */
  pass: number;
  turn: Matrix4 | undefined;
}

/** Tells how the parents of colliders have turned from one pass over the colliders to the next. */
export class Turns {
  #parents = new WeakMap<Object3D, Parent>();
  #pass = 0;

  nextPass(): void {
    this.#pass++;
  }

  /** The whole change of a parent's world matrix, which must be up to date. Nothing, if it has only been moved along. */
  of(object: Object3D): Matrix4 | undefined {
    const { matrixWorld } = object;
    let parent = this.#parents.get(object);
    if (!parent)
      this.#parents.set(object, (parent = { matrix: matrixWorld.clone(), pass: this.#pass, turn: undefined }));
    if (parent.pass === this.#pass) return parent.turn;
    const hasTurned = parent.matrix.elements.some((value, i) => i < 12 && value !== matrixWorld.elements[i]);
    const isKnown = parent.pass === this.#pass - 1 && parent.matrix.determinant() !== 0;
    parent.turn = hasTurned && isKnown ? parent.matrix.clone().invert().premultiply(matrixWorld) : undefined;
    parent.pass = this.#pass;
    parent.matrix.copy(matrixWorld);
    return parent.turn;
  }
}
