import { cleanName } from '../../common/data.js';
import { entityRecord, owningEntity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import { concealmentOf } from '../../engine/graph/conceal.js';
import { isObject, objectNamed } from '../../engine/graph/graph.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import { type EntityReference, followReference, referenceTo } from '../spatial/index.js';

/** Where a motion is going. */
export interface Target {
  object?: Object3D;
  /** In the world. */
  point: Vector3;
  /** Brings `point` up to date. Returns false once the object has been released. */
  follow(): boolean;
}

export type SavedTarget = string | number[] | EntityReference;

const stays = () => true;

export function targetOf(goal: Object3D | Vector3): Target {
  if (!isObject(goal)) return { object: undefined, point: goal, follow: stays };
  const point = goal.position.clone();
  const entity = owningEntity(goal);
  const life = entity?.life;
  const follow = () => {
    if (goal.parent?.parent) goal.getWorldPosition(point);
    else point.copy(goal.position);
    return entity?.life === life;
  };
  return { object: goal, point, follow };
}

export function describeTarget({ object, point, follow }: Target): SavedTarget {
  const live = follow() ? object : undefined;
  return (live && (referenceTo(live) ?? live.name)) || point.toArray();
}

/** A name is that of an object, of an archetype, whose nearest entity is meant, or of a marker, whose entity is. */
export function findTarget(world: World, wanted: string | EntityReference, seeker: Object3D): Object3D | undefined {
  if (typeof wanted !== 'string') return followReference(world, wanted, seeker);
  const name = cleanName(wanted);
  const at = seeker.getWorldPosition(seeker.position.clone()).toArray();
  const object = objectNamed(world.app.scene, name);
  const hidden = object && concealmentOf(object);
  if (hidden?.role === 'marker')
    return world.store.queries
      .get({ archetype: hidden.archetype })
      .items.find((each) => entityRecord(each)!.marker === name);
  return hidden || !object ? followReference(world, { archetype: hidden?.archetype ?? name, at }, seeker) : object;
}
