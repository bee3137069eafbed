import { fail } from '../../common/errors.js';
import { mergeData } from '../../common/merge.js';
import { checkOptions } from '../../common/options.js';
import { availableArchetype, holderFor, liveEntity, sceneOf } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';
import type { ArchetypeName, With } from '../../core/api/types.js';
import type { World } from '../../core/scene/world.js';
import type { Object3D } from '../../engine/types.js';
import { PLACE_OPTIONS, type Placeable, type PlaceOptions } from './placeable.js';

export interface PlacingMethods {
  /** Spawns an entity as a ghost under the pointer, or picks up one that exists. */
  startPlacing(what: ArchetypeName | Object3D, options?: PlaceOptions): With<'placeable'> | null;
}

/** It is a preview before any listener of its spawn can count it. */
function spawnPreview(world: World, name: string): Object3D | undefined {
  const { store } = world;
  const parent = sceneOf(world);
  return store.obtain(availableArchetype(world, name), { parent, place: (_, entity) => store.setPreview(entity, true) })
    ?.object;
}

export const placingApi: Section<PlacingMethods> = {
  methods: {
    startPlacing(what, options = {}) {
      checkOptions('startPlacing', options, PLACE_OPTIONS);
      const isNew = typeof what === 'string';
      const object = isNew ? spawnPreview(this, what) : liveEntity('startPlacing', what).object;
      if (!object) return null;
      try {
        const { traits } = this.store;
        const holder = holderFor(this, 'startPlacing', object);
        const trait = (traits.get(holder, 'placeable') || traits.add(holder, 'placeable', true)) as Placeable;
        Object.assign(trait.options, mergeData(trait.options, options as never, fail));
        trait.start({ isNew });
      } catch (error) {
        if (isNew) this.release(object);
        throw error;
      }
      return object as never;
    },
  },
};
