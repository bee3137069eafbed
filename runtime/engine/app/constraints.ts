import type { Constraint, Engine, Object3D } from '../types.js';

type TargetListener = (target: Object3D | null | undefined) => void;

let listener: TargetListener | undefined;

/** Each of the engine's constraints begins its update with that of the base class. */
export function hookConstraints(v3d: Engine): void {
  const { prototype } = v3d.Constraint;
  const { update } = prototype;
  prototype.update = function (this: Constraint, owner) {
    listener?.(this.target);
    if (this.targetSpaceObj) listener?.(this.targetSpaceObj);
    update.call(this, owner);
  };
}

/** Updates a scene's matrices, and tells `beforeConstraint` of each object that a constraint is about to read. */
export function walkScene(scene: Object3D, beforeConstraint: TargetListener): void {
  listener = beforeConstraint;
  try {
    scene.updateMatrixWorld();
  } finally {
    listener = undefined;
  }
}
