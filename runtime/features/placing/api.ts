import { fail } from '../../common/errors.js';
import { mergeData } from '../../common/merge.js';
import { checkOptions } from '../../common/options.js';
import { availableArchetype, holderFor, liveEntity, sceneOf } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';
import type { ArchetypeName, With } from '../../core/api/types.js';
import type { World } from '../../core/scene/world.js';
import type { Object3D } from '../../engine/types.js';
import { PLACE_OPTIONS, type Placeable, type PlaceOptions } from './placeable.js';
import { PlacingInput } from './placing-input.js';

export interface PlacingMethods {
  /**
   * Spawns an entity as a ghost under the pointer, or picks up one that exists. For an archetype whose file has not been
   * loaded it gives null, and starts when the file is there.
   */
  startPlacing(what: ArchetypeName | Object3D, options?: PlaceOptions): With<'placeable'> | null;
}

/** It is a preview before any listener of its spawn can count it. */
function spawnPreview(world: World, name: string): Object3D | undefined {
  const { store } = world;
  const parent = sceneOf(world);
  return store.obtain(availableArchetype(world, name), { parent, place: (_, entity) => store.setPreview(entity, true) })
    ?.object;
}

function start(world: World, what: string | Object3D, options: PlaceOptions): Object3D | null {
  const isNew = typeof what === 'string';
  const object = isNew ? spawnPreview(world, what) : liveEntity('startPlacing', what).object;
  if (!object) return null;
  try {
    const { traits } = world.store;
    const holder = holderFor(world, 'startPlacing', object);
    const trait = (traits.get(holder, 'placeable') || traits.add(holder, 'placeable', true)) as Placeable;
    Object.assign(trait.options, mergeData(trait.options, options as never, fail));
    trait.start({ isNew });
  } catch (error) {
    if (isNew) world.release(object);
    throw error;
  }
  return object;
}

export const placingApi: Section<PlacingMethods> = {
  methods: {
    startPlacing(what, options = {}) {
      checkOptions('startPlacing', options, PLACE_OPTIONS);
      const input = this.get(PlacingInput);
      const ticket = ++input.requests;
      const loading = typeof what === 'string' ? this.fetchArchetypes([what]) : undefined;
      if (!loading) return start(this, what, options) as never;
      const startLate = () => ticket === input.requests && start(this, what, options);
      // A failed load has been listed as a problem.
      loading.then(
        () => this.problems.guard(String(what), 'Placing', startLate),
        () => {},
      );
      return null;
    },
  },
};
