import { checkName } from '../../common/data.js';
import { holderFor, sceneOf } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';
import type { Entity, TraitName } from '../../core/api/types.js';
import { holderOf } from '../../core/entities/trait-holder.js';
import type { Object3D } from '../../engine/types.js';
import { readSavedTrait, type SaveData, type SavedTrait } from './format.js';
import { restore } from './restore.js';
import { save } from './save.js';
import { loadState, reviveTrait, saveTrait } from './traits.js';

export interface SavingMethods {
  save(): SaveData;
  /** Takes the data or its JSON text. Throws, and changes nothing, if it cannot be restored. */
  restore(data: SaveData | string): Entity[];
  /** One trait as JSON data, as a save holds it. */
  saveTrait(object: Object3D, name: TraitName): SavedTrait | undefined;
  loadTrait(object: Object3D, name: TraitName, saved: SavedTrait): void;
}

export const savingApi: Section<SavingMethods> = {
  methods: {
    save() {
      this.removals.settle();
      return save(this);
    },
    restore(data) {
      sceneOf(this);
      this.removals.settle();
      return restore(this, data) as Entity[];
    },
    saveTrait(object, name) {
      const holder = holderOf(object);
      return holder && saveTrait(holder, checkName('A trait', name));
    },
    loadTrait(object, name, saved) {
      const holder = holderFor(this, 'loadTrait', object);
      name = checkName('A trait', name);
      const { value, state } = reviveTrait(this, name, readSavedTrait(saved, name), name);
      // An instance that is there takes the state, so that it is not destroyed and made again for each change.
      const slot = holder.traits.get(name);
      loadState(
        slot?.isInstance && state !== undefined ? slot.value : this.store.traits.add(holder, name, value),
        state,
        name,
      );
    },
  },
  withoutApp: { saveTrait: () => undefined },
};
