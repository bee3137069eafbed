/** Parameters that show: `bind.*` keys tie a part's visibility, material and shape keys to them. */
import { liveEntity } from '../../core/api/arguments.js';
import { defineFeature } from '../../core/api/feature.js';
import type { Section } from '../../core/api/section.js';
import type { Object3D } from '../../engine/types.js';
import { BIND_KEY } from './keys.js';
import { Variants } from './variants.js';

export interface VariantsMethods {
  /** The names of the parameters that an entity's looks follow. */
  boundParams(entity: Object3D): string[];
}

const variantsApi: Section<VariantsMethods> = {
  methods: {
    boundParams(object) {
      return [...this.get(Variants).parametersOf(liveEntity('boundParams', object))];
    },
  },
};

export const variants = defineFeature({ name: 'variants', state: Variants, api: variantsApi, keys: [BIND_KEY] });

// What other features may use.
export { boundParameters } from './keys.js';
