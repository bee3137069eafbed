import { checkFunction } from '../../common/options.js';
import type { Section } from '../../core/api/section.js';
import type { Entity } from '../../core/api/types.js';
import { enclosingEntity } from '../../core/entities/entity.js';
import { artistObject } from '../../engine/graph/graph.js';
import { type Aim, rayAt } from '../../engine/graph/picking.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import { Spatial } from '../spatial/index.js';
import { Pointer } from './pointer.js';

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
  /** What is under a point of the window, such as a pointer event, or along a ray. */
  pick(aim: Aim): Pick | undefined;
  /**
   * Calls the listener at each press on the scene: of the mouse's main button, a finger, or a VR or AR controller. Its
   * argument is for `pick`. Returns a function that stops it.
   */
  onPress(listener: (aim: Aim) => void): () => void;
  /** Where the last press was aimed, anywhere on the page. */
  lastPress(): Aim | undefined;
}

export const pickingApi: Section<PickingMethods> = {
  methods: {
    onPress(listener) {
      checkFunction('The listener of onPress', listener);
      return this.get(Pointer).listen({
        changed: ({ type, aim, isOnCanvas, isMainButton }) => {
          if (type === 'down' && isOnCanvas && isMainButton)
            this.problems.guard('onPress', 'The listener', () => listener(aim));
        },
      });
    },
    lastPress() {
      return this.get(Pointer).lastPress;
    },
    pick(aim) {
      const ray = rayAt(this.v3d, this.app, aim);
      const spatial = this.get(Spatial);
      const hit = ray && spatial.firstHit(ray);
      const entity = enclosingEntity(hit?.object);
      return (
        hit && {
          object: artistObject(hit.object),
          entity: entity?.object as Entity | undefined,
          archetype:
            hit.instanceId === undefined
              ? entity?.archetypeName
              : spatial.sleepers.of(hit.object)?.archetypeOf(hit.instanceId),
          instanceId: hit.instanceId,
          point: hit.point,
        }
      );
    },
  },
  withoutApp: { pick: () => undefined, lastPress: () => undefined },
};
