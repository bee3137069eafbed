/** `maxTextureSize` and `textureBudget`: images that fit a phone's memory. */
import { numberIn, orNull } from '../../common/options.js';
import { defineFeature } from '../../core/api/feature.js';
import { TextureBudget } from './budget.js';
import { reportOn } from './report.js';

export const textures = defineFeature({
  name: 'textures',
  state: TextureBudget,
  settings: { maxTextureSize: orNull(numberIn(16)), textureBudget: orNull(numberIn(1)) },
  emptyReport: () => ({ textures: reportOn([]) }),
});
