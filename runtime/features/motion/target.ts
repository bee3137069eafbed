import { cleanName } from '../../common/data.js';
import { entityRecord, owningEntity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import { concealmentOf } from '../../engine/graph/conceal.js';
import { isObject } from '../../engine/graph/graph.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import { Spatial } from '../spatial/index.js';

/** Where a motion is going. */
export interface Target {
  object?: Object3D;
  /** In the world. */
  point: Vector3;
  /** Brings `point` up to date. Returns false once the object has been released. */
  follow(): boolean;
}

/** An entity has another name in each life and each browser, so it is known by what it is and where. */
export interface SavedTarget {
  archetype: string;
  at: number[];
  part?: string;
}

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

export function describeTarget({ object, point, follow }: Target): string | number[] | SavedTarget {
  const entity = follow() && object ? owningEntity(object) : undefined;
  if (!entity) return (follow() && object?.name) || point.toArray();
  const at = entity.object.getWorldPosition(point.clone()).toArray();
  const part = entity.body.states[entity.body.parts.indexOf(object!)]!.name;
  return { archetype: entity.archetype.name, at, ...(object !== entity.object && { part }) };
}

/** A name is that of an object, of an archetype, whose nearest entity is meant, or of a marker, whose entity is. */
export function findTarget(world: World, wanted: string | SavedTarget, seeker: Object3D): Object3D | undefined {
  const nearest = (archetype: string, point: Vector3) =>
    world.get(Spatial).near(world.store.queries.get({ archetype }), point, Infinity, 1, seeker)[0]?.object;
  if (typeof wanted !== 'string') {
    const entity = nearest(wanted.archetype, seeker.position.clone().fromArray(wanted.at));
    return wanted.part ? entity?.getObjectByName(wanted.part) : entity;
  }
  const name = cleanName(wanted);
  const place = seeker.getWorldPosition(seeker.position.clone());
  const object = world.app.scene?.getObjectByName(name);
  const hidden = object && concealmentOf(object);
  if (hidden?.role === 'marker')
    return world.store.queries
      .get({ archetype: hidden.archetype })
      .items.find((each) => entityRecord(each)!.marker === name);
  return hidden || !object ? nearest(hidden?.archetype ?? name, place) : object;
}
