import { setWorldPose, worldPositionOf, worldQuaternionOf } from '../../engine/graph/world-pose.js';
import type { Object3D, Quaternion, Vector3 } from '../../engine/types.js';

/** The turn that gives a plug the axes of a socket. */
export function turnOnto(plug: Object3D, socket: Object3D): Quaternion {
  return worldQuaternionOf(socket).multiply(worldQuaternionOf(plug).invert());
}

/** Where a point of the plug's entity would be, with the plug in the socket. */
export function whenPlugged(point: Vector3, plug: Object3D, socket: Object3D): Vector3 {
  return point.clone().sub(worldPositionOf(plug)).applyQuaternion(turnOnto(plug, socket)).add(worldPositionOf(socket));
}

/** Moves and turns an entity, so that its plug has the place and the axes of the socket. */
export function align(object: Object3D, plug: Object3D, socket: Object3D): void {
  const position = whenPlugged(worldPositionOf(object), plug, socket);
  setWorldPose(object, position, turnOnto(plug, socket).multiply(worldQuaternionOf(object)));
  object.updateWorldMatrix(false, true);
}
