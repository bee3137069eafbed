/** Putting entities down with the pointer, and the see-through ghost that shows one meanwhile. */
import { defineFeature } from '../../core/api/feature.js';
import type { Object3D } from '../../engine/types.js';
import { pointer } from '../pointer/index.js';
import { placingApi } from './api.js';
import { type Ghostable, ghostableTrait } from './ghostable.js';
import { type Placeable, placeableTrait, placeBeforePickUp } from './placeable.js';
import { PlacingInput } from './placing-input.js';

declare module '../../core/api/types.js' {
  interface BuiltInTraits {
    ghostable: Ghostable;
    placeable: Placeable;
  }
}

declare module '../../core/entities/trait-holder.js' {
  interface EntityEvents {
    /** A placeable entity was put down. */
    placed(entity: Object3D): void;
    /** Placing was given up. */
    cancelled(entity: Object3D): void;
  }
}

export const placing = defineFeature({
  name: 'placing',
  requires: [pointer],
  state: PlacingInput,
  api: placingApi,
  events: ['placed', 'cancelled'],
  traits: {
    ghostable: { definition: ghostableTrait },
    placeable: { definition: placeableTrait, savedPlace: placeBeforePickUp, findsPreviews: true },
  },
});
