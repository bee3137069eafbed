/** Saving the live entities as JSON, and restoring them. */
import { defineFeature } from '../../core/api/feature.js';
import { animation } from '../animation/index.js';
import { savingApi } from './api.js';
import { Saves } from './state.js';

export const saving = defineFeature({ name: 'saving', requires: [animation], state: Saves, api: savingApi });

// What other features may use.
export { FORMAT, readSave, type SaveData, type SavedEntity } from './format.js';
export { revive } from './restore.js';
export { placeOf as savedPlaceOf, saveAlone } from './save.js';
