/** Saving the live entities as JSON, and restoring them. */
import { defineFeature } from '../../core/api/feature.js';
import { animation } from '../animation/index.js';
import { savingApi } from './api.js';

export const saving = defineFeature({ name: 'saving', requires: [animation], api: savingApi });
