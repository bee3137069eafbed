import { checkName } from '../../common/data.js';
import { checkFunction } from '../../common/options.js';
import { holderFor, liveEntity, sceneOf } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';
import type { Entity, TraitName } from '../../core/api/types.js';
import { entityRecord } from '../../core/entities/entity.js';
import { holderOf } from '../../core/entities/trait-holder.js';
import type { Object3D } from '../../engine/types.js';
import { readSavedTrait, type SaveData, type SavedTrait } from './format.js';
import { isRestored, remember } from './preserve.js';
import { restore } from './restore.js';
import { save } from './save.js';
import { loadTrait, saveTrait } from './traits.js';

export interface SavingMethods {
  save(): SaveData;
  /** Takes the data, its JSON text, or what `pack` gives. Throws, and changes nothing, if it cannot be restored. */
  restore(data: SaveData | string): Entity[];
  /** One trait as JSON data, as a save holds it. */
  saveTrait(object: Object3D, name: TraitName): SavedTrait | undefined;
  loadTrait(object: Object3D, name: TraitName, saved: SavedTrait): void;
  /** Whether this life of an entity began with a restore. */
  isRestored(entity: Object3D | null | undefined): boolean;
  /** Calls `run`, and then takes back what it did to anything that a save holds of the entity. */
  preserve(entity: Object3D, run: () => void): void;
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
      loadTrait(holder, name, readSavedTrait(saved, name), true);
    },

    isRestored(object) {
      const entity = entityRecord(object);
      return entity !== undefined && isRestored(entity);
    },

    preserve(object, run) {
      checkFunction('The second argument of preserve', run);
      const putBack = remember(liveEntity('preserve', object));
      try {
        run();
      } finally {
        putBack();
      }
    },
  },
  withoutApp: { saveTrait: () => undefined, isRestored: () => false },
};
