/** Events for objects that begin and stop touching, without a physics world. */
import { defineFeature } from '../../core/api/feature.js';
import { spatial } from '../spatial/index.js';
import { touchApi, TouchRules } from './api.js';

export const touch = defineFeature({ name: 'touch', requires: [spatial], state: TouchRules, api: touchApi });
