/** Skinned characters in batches, each with its own clips, posed on the GPU. */
import { defineFeature } from '../../core/api/feature.js';
import { raycastSkin } from '../../engine/graph/skin.js';
import { setSkinnedRaycast } from '../../engine/watching/skinned.js';
import { instancing } from '../instancing/index.js';
import { Characters } from './characters.js';

export const characters = defineFeature({
  name: 'characters',
  requires: [instancing],
  patches: [() => setSkinnedRaycast(raycastSkin)],
  state: Characters,
});
