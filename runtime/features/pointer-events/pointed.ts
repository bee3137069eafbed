import { owningEntity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import { type Aim, rayAt } from '../../engine/graph/picking.js';
import type { Intersection, Object3D } from '../../engine/types.js';
import { Spatial, type Subjects } from '../spatial/index.js';

/** An object that the pointer is on, for as long as its life lasts. */
export interface Pointed {
  object: Object3D;
  holds(): boolean;
}

export function hitAt(world: World, aim: Aim): Intersection | undefined {
  const ray = rayAt(world.v3d, world.app, aim);
  return ray && world.get(Spatial).firstHit(ray);
}

/** The subject that was hit, or that has the part that was. A sleeping copy wakes for it. */
export function subjectAt(world: World, subjects: Subjects, hit: Intersection | undefined): Pointed | undefined {
  let object: Object3D | null | undefined = hit?.object;
  const copies = hit?.instanceId === undefined ? undefined : world.get(Spatial).sleepers.of(hit.object);
  if (copies && subjects.wakes?.(copies.archetypeOf(hit!.instanceId!))) object = copies.wake(hit!.instanceId!)?.object;
  while (object && !subjects.has(object)) object = object.parent;
  if (!object) return undefined;
  const entity = owningEntity(object);
  const life = entity?.life;
  return { object, holds: () => entity?.life === life };
}
