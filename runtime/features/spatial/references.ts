/** How a save names an object. An entity has another name in each life and each browser, so it goes by what it is and where. */
import { isData } from '../../common/data.js';
import { owningEntity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import type { Object3D } from '../../engine/types.js';
import { Spatial } from './spatial.js';

export interface EntityReference {
  archetype: string;
  at: number[];
  part?: string;
}

export const isEntityReference = (value: unknown): value is EntityReference => isData(value) && 'archetype' in value;

/** Nothing, for an object that is no part of a live entity. */
export function referenceTo(object: Object3D): EntityReference | undefined {
  const entity = owningEntity(object);
  if (!entity) return undefined;
  const at = entity.object.getWorldPosition(object.position.clone()).toArray();
  const part = entity.body.states[entity.body.parts.indexOf(object)]!.name;
  return { archetype: entity.archetype.name, at, ...(object !== entity.object && { part }) };
}

/** The entity of that archetype which is nearest to that place, or its part. */
export function followReference(
  world: World,
  { archetype, at, part }: EntityReference,
  except?: Object3D,
): Object3D | undefined {
  const point = new world.v3d.Vector3().fromArray(at);
  const entity = world.get(Spatial).near(world.store.queries.get({ archetype }), point, Infinity, 1, except)[0]?.object;
  return part ? entity?.getObjectByName(part) : entity;
}
