import { entityRecord } from '../../core/entities/entity.js';
import type { Object3D, Quaternion, Vector3 } from '../../engine/types.js';

/** Which way an object faces. `frame` is its parent if directions are in the world, and nothing if they are in the parent's space. */
export class Heading {
  #object: Object3D;
  /** The template's own rotation, which a turn goes on top of. */
  #rest: Quaternion | undefined;
  /** The direction that it last turned to. */
  #x = 0;
  #y = 0;
  #z = 0;

  constructor(object: Object3D) {
    this.#object = object;
    this.#rest = entityRecord(object)?.blueprint?.root.quaternion;
  }

  /** Sets `target` to the way that its front points. */
  front(target: Vector3, frame: Object3D | undefined): Vector3 {
    target.set(0, 0, 1);
    if (this.#rest) target.applyQuaternion(this.#rest.clone().invert());
    target.applyQuaternion(this.#object.quaternion);
    return frame ? target.transformDirection(frame.matrixWorld) : target;
  }

  /** Sets `target` to the rotation that has its front along a direction. */
  rotationFor({ x, y, z }: Vector3, target: Quaternion): Quaternion {
    const yaw = Math.atan2(x, z) / 2;
    const pitch = -Math.atan2(y, Math.sqrt(x * x + z * z)) / 2;
    // prettier-ignore
    const sy = Math.sin(yaw), cy = Math.cos(yaw), sp = Math.sin(pitch), cp = Math.cos(pitch);
    target.set(cy * sp, sy * cp, -sy * sp, cy * cp);
    return this.#rest ? target.multiply(this.#rest) : target;
  }

  turnTo(direction: Vector3, frame: Object3D | undefined): void {
    const { x, y, z } = direction;
    const length = Math.sqrt(x * x + y * y + z * z);
    if (!length || (!frame && this.#x * x + this.#y * y + this.#z * z > length * (1 - 1e-9))) return;
    this.#x = x / length;
    this.#y = y / length;
    this.#z = z / length;
    const rotation = this.rotationFor(direction, this.#object.quaternion);
    if (frame) rotation.premultiply(frame.getWorldQuaternion(frame.quaternion.clone()).invert());
  }
}
