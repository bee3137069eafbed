import { checkName, cleanName, type Data } from '../../common/data.js';
import { didYouMean, fail, show } from '../../common/errors.js';
import { mergeData } from '../../common/merge.js';
import { checkData, checkFunction } from '../../common/options.js';
import { concealmentOf } from '../../engine/graph/conceal.js';
import { contentOf } from '../../engine/graph/pivot.js';
import type { Object3D } from '../../engine/types.js';
import { enclosingEntity, entityRecord, owningEntity } from '../entities/entity.js';
import { checkObject, liveEntity } from './arguments.js';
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
  /** One of the objects of an entity, by its name in the template. */
  part(entity: Object3D, name: string): Object3D;
  /** The marker that an entity was spawned at, and the entity whose template has that marker. */
  markerOf(entity: Object3D): { name: string; owner: Entity | undefined } | undefined;
  /** For a hidden template or marker, or an object inside one: the archetype that it stands for. */
  standsFor(object: Object3D | null | undefined): string | undefined;
  /** For the entity of a template that has keyframes of its own: the object inside it that they move. */
  animatedRoot(entity: Object3D): Object3D | undefined;
  /**
   * Has `cleanup` run once, after the release listeners, when this life of an entity ends. `object` is the entity or any
   * of its parts. Returns a function that takes the cleanup back, or nothing for any other object.
   */
  addCleanup(object: Object3D, cleanup: () => void): (() => void) | undefined;
}

const nothing = () => undefined;

export const entitiesApi: Section<EntitiesMethods> = {
  methods: {
    params(object: Object3D) {
      return this.store.params(liveEntity('params', object)) as never;
    },
    setParams(object, overrides) {
      const entity = liveEntity('setParams', object);
      const params = this.store.params(entity);
      checkData('setParams', overrides);
      Object.assign(params, mergeData(params, overrides, fail));
      this.states.tell('paramsChanged', entity);
    },
    archetypeOf(object) {
      const entity = entityRecord(object);
      return entity?.state === 'idle' ? undefined : entity?.archetypeName;
    },
    entityOf: (object) => enclosingEntity(object)?.object as Entity | undefined,
    part(object, name) {
      const { body, archetype } = liveEntity('part', object);
      const names = body.states.map((state) => cleanName(state.name));
      const index = names.indexOf(checkName('A part', name));
      const hint = () => didYouMean(name, names) || ` It has: ${names.filter(Boolean).slice(0, 20).join(', ')}.`;
      return body.parts[index] ?? fail('unknown-object', `${show(archetype.name)} has no part ${show(name)}.${hint()}`);
    },

    standsFor: (object) => (object ? concealmentOf(object)?.archetype : undefined),
    animatedRoot: (object) => contentOf(checkObject('animatedRoot', object)),
    addCleanup(object, cleanup) {
      checkFunction('A cleanup', cleanup);
      const entity = owningEntity(checkObject('addCleanup', object));
      const undo = () => cleanup();
      entity?.defer(undo);
      return entity && (() => entity.cancel(undo));
    },
    markerOf(object) {
      const entity = entityRecord(object);
      return entity?.marker === undefined
        ? undefined
        : { name: entity.marker, owner: entity.owner?.object as Entity | undefined };
    },
  },
  withoutApp: {
    archetypeOf: nothing,
    entityOf: nothing,
    markerOf: nothing,
    standsFor: nothing,
    animatedRoot: nothing,
    addCleanup: nothing,
  },
};
