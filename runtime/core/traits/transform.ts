import { visibleBounds } from '../../engine/graph/picking.js';
import type { Box3, Engine, Euler, Object3D, Quaternion, Vector3 } from '../../engine/types.js';

/** An entity's place and size. The vectors are the entity's own, so editing them moves it. */
export class Transform {
  #v3d: Engine;
  #entity: Object3D;

  constructor(v3d: Engine, entity: Object3D) {
    this.#v3d = v3d;
    this.#entity = entity;
  }

  get position(): Vector3 {
    return this.#entity.position;
  }

  get rotation(): Euler {
    return this.#entity.rotation;
  }

  get quaternion(): Quaternion {
    return this.#entity.quaternion;
  }

  get scale(): Vector3 {
    return this.#entity.scale;
  }

  get worldPosition(): Vector3 {
    return this.#entity.getWorldPosition(new this.#v3d.Vector3());
  }

  /** The world-space box around its visible meshes. */
  get bounds(): Box3 {
    return visibleBounds(this.#v3d, this.#entity);
  }

  get size(): Vector3 {
    return this.bounds.getSize(new this.#v3d.Vector3());
  }
}
