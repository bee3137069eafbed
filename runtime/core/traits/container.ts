import { fail, show } from '../../common/errors.js';
import { isObject, isWithin } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import { type Entity, entityRecord } from '../entities/entity.js';

/** The objects that are attached to an entity, as opposed to the parts that it is built of. */
export class Container {
  #entity: Entity;

  constructor(entity: Object3D) {
    this.#entity = entityRecord(entity)!;
  }

  get children(): Object3D[] {
    const { parts } = this.#entity.body;
    return parts.flatMap((part) => part.children).filter((child) => !parts.includes(child));
  }

  has(child: Object3D): boolean {
    return this.children.includes(child);
  }

  /** Attaches an object. With `keepPlace` it stays where it is in the world; otherwise its position becomes relative to the entity. */
  add(child: Object3D, { keepPlace = false } = {}): void {
    const { object } = this.#entity;
    if (!isObject(child) || isWithin(object, child)) {
      fail(
        'bad-argument',
        `${object.name} can contain only an object other than itself and its parents, not ${show(isObject(child) ? child.name : child)}.`,
      );
    }
    if (keepPlace) object.attach(child);
    else object.add(child);
  }

  /** Puts an attached object back into the scene, where it is. */
  remove(child: Object3D): boolean {
    if (!this.has(child)) return false;
    this.#entity.host.app.scene?.attach(child);
    return true;
  }
}
