import type { Data } from '../common/data.js';
import { fail } from '../common/errors.js';
import { mergeData } from '../common/merge.js';
import type { Object3D } from '../engine/types.js';
import { checkData } from '../entities/definitions.js';
import { enclosingEntity, entityRecord } from '../entities/entity.js';
import { liveEntity } from './arguments.js';
import type { Section } from './section.js';
import type { Entity, ParamsOf } from './types.js';

export interface EntitiesMethods {
  /** The entity's own merged parameters. They may be edited. */
  params<A>(entity: Entity<A>): ParamsOf<A>;
  params(entity: Object3D): Data;
  /** Merges values into an entity's parameters, by the rules of overrides. */
  setParams(entity: Object3D, overrides: Data): void;
  archetypeOf(object: Object3D | null | undefined): string | undefined;
  /** The live entity that an object is, or is part of. */
  entityOf(object: Object3D | null | undefined): Entity | undefined;
  /** The marker that an entity was spawned at, and the entity whose template has that marker. */
  markerOf(entity: Object3D): { name: string; owner: Entity | undefined } | undefined;
}

export const entitiesApi: Section<EntitiesMethods> = {
  methods: {
    params(object: Object3D) {
      return this.store.params(liveEntity('params', object)) as never;
    },
    setParams(object, overrides) {
      const params = this.store.params(liveEntity('setParams', object));
      checkData('setParams', overrides);
      Object.assign(params, mergeData(params, overrides, fail));
    },
    archetypeOf(object) {
      const entity = entityRecord(object);
      return entity?.state === 'idle' ? undefined : entity?.archetypeName;
    },
    entityOf: (object) => enclosingEntity(object)?.object as Entity | undefined,
    markerOf(object) {
      const entity = entityRecord(object);
      return entity?.marker === undefined
        ? undefined
        : { name: entity.marker, owner: entity.owner?.object as Entity | undefined };
    },
  },
  withoutApp: { archetypeOf: () => undefined, entityOf: () => undefined, markerOf: () => undefined },
};
