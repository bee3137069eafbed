import { artistObject } from '../engine/graph/graph.js';
import { rayAt, type ScreenPoint } from '../engine/graph/picking.js';
import type { Object3D, Vector3 } from '../engine/types.js';
import { enclosingEntity } from '../entities/entity.js';
import type { Section } from './section.js';
import type { Entity } from './types.js';

export interface Pick {
  /** The object as the artist knows it. */
  object: Object3D;
  /** The entity that it is, or is part of. */
  entity: Entity | undefined;
  /** The archetype of that entity, or of a sleeping copy. */
  archetype: string | undefined;
  /** For a sleeping copy or a GPU instance, its number. */
  instanceId: number | undefined;
  point: Vector3;
}

export interface PickingMethods {
  /** What is under a point of the window, such as a pointer event. */
  pick(point: ScreenPoint): Pick | undefined;
}

export const pickingApi: Section<PickingMethods> = {
  methods: {
    pick(point) {
      const ray = rayAt(this.v3d, this.app, point);
      const hit = ray && this.spatial.firstHit(ray);
      const entity = enclosingEntity(hit?.object);
      return (
        hit && {
          object: artistObject(hit.object),
          entity: entity?.object as Entity | undefined,
          archetype:
            hit.instanceId === undefined
              ? entity?.archetypeName
              : this.scatters.of(hit.object)?.archetypeOf(hit.instanceId),
          instanceId: hit.instanceId,
          point: hit.point,
        }
      );
    },
  },
  withoutApp: { pick: () => undefined },
};
