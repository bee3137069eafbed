import type { Matrix4, Object3D } from '../../engine/types.js';

interface Parent {
  matrix: Matrix4;
  /** The pass in which it was last looked at, and how it had turned since the pass before. */
  pass: number;
  turn: Matrix4 | undefined;
}

/** The whole change from one world matrix to another. Nothing, if it is only a move along. */
export function turnBetween(before: Matrix4, now: Matrix4): Matrix4 | undefined {
  const hasTurned = before.elements.some((value, i) => i < 12 && value !== now.elements[i]);
  return hasTurned && before.determinant() !== 0 ? before.clone().invert().premultiply(now) : undefined;
}

/** Tells how the parents of colliders have turned from one pass over the colliders to the next. */
export class Turns {
  #parents = new WeakMap<Object3D, Parent>();
  #pass = 0;

  nextPass(): void {
    this.#pass++;
  }

  /** The parent's world matrix must be up to date. */
  of(object: Object3D): Matrix4 | undefined {
    const { matrixWorld } = object;
    let parent = this.#parents.get(object);
    if (!parent)
      this.#parents.set(object, (parent = { matrix: matrixWorld.clone(), pass: this.#pass, turn: undefined }));
    if (parent.pass === this.#pass) return parent.turn;
    parent.turn = parent.pass === this.#pass - 1 ? turnBetween(parent.matrix, matrixWorld) : undefined;
    parent.pass = this.#pass;
    parent.matrix.copy(matrixWorld);
    return parent.turn;
  }
}
