/** Many sleeping copies of archetypes on a surface, which wake into entities when they are needed. */
import { defineFeature } from '../../core/api/feature.js';
import { detail } from '../detail/index.js';
import { tint } from '../tint/index.js';
import { scatterApi } from './api.js';
import { SCATTER_KEYS } from './keys.js';
import { scatterSection } from './saving.js';
import { ScatterState } from './state.js';

export const scatter = defineFeature({
  name: 'scatter',
  requires: [detail, tint],
  state: ScatterState,
  api: scatterApi,
  keys: SCATTER_KEYS,
  save: scatterSection,
});
