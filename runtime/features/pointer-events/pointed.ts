import { rayAt, type Aim } from '../../engine/graph/picking.js';
import type { Intersection, Object3D } from '../../engine/types.js';
import { owningEntity } from '../../core/entities/entity.js';
import type { EventHost, Subjects } from '../spatial/subjects.js';

/** An object that the pointer is on, for as long as its life lasts. */
export interface Pointed {
  object: Object3D;
  holds(): boolean;
}

export function hitAt({ v3d, app, spatial }: EventHost, aim: Aim): Intersection | undefined {
  const ray = rayAt(v3d, app, aim);
  return ray && spatial.firstHit(ray);
}

/** The subject that was hit, or that has the part that was. A sleeping copy wakes for it. */
export function subjectAt(host: EventHost, subjects: Subjects, hit: Intersection | undefined): Pointed | undefined {
  let object: Object3D | null | undefined = hit?.object;
  const scatter = hit?.instanceId === undefined ? undefined : host.scatters.of(hit.object);
  if (scatter && subjects.wakes?.(scatter.archetypeOf(hit!.instanceId!)))
    object = scatter.wake(hit!.instanceId!)?.object;
  while (object && !subjects.has(object)) object = object.parent;
  if (!object) return undefined;
  const entity = owningEntity(object);
  const life = entity?.life;
  return { object, holds: () => entity?.life === life };
}
