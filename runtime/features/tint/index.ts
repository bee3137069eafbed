/** The look of one copy: a tint that keeps it in its batch, or materials of its own. */
import { defineFeature } from '../../core/api/feature.js';
import { looksApi } from './api.js';
import { applyTint } from './painting.js';

export const tint = defineFeature({
  name: 'tint',
  api: looksApi,
  traits: { tint: { changed: applyTint, mirrored: 'always' } },
});
