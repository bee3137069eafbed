import type { Object3D, Quaternion, Vector3 } from '../types.js';

/** Gives an object this position, and perhaps this rotation, in the world, whatever its parent is. */
export function setWorldPose(object: Object3D, position: Vector3, quaternion?: Quaternion): void {
  const { parent } = object;
  parent?.updateWorldMatrix(true, false);
  object.position.copy(parent?.worldToLocal(position.clone()) ?? position);
  if (!quaternion) return;
  const toParent = parent?.getWorldQuaternion(quaternion.clone()).invert();
  object.quaternion.copy(toParent?.multiply(quaternion) ?? quaternion);
}

export const worldPositionOf = (object: Object3D) => object.getWorldPosition(object.position.clone());
export const worldQuaternionOf = (object: Object3D) => object.getWorldQuaternion(object.quaternion.clone());
