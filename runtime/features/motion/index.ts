/** The trait `motion`: moving by a velocity, forward, or towards a target. */
import { defineFeature } from '../../core/api/feature.js';
import type { Object3D } from '../../engine/types.js';
import { spatial } from '../spatial/index.js';
import { motionToYUp } from './axes.js';
import { type Motion, motionTrait } from './motion.js';

declare module '../../core/api/types.js' {
  interface BuiltInTraits {
    motion: Motion;
  }
}

declare module '../../core/entities/trait-holder.js' {
  interface EntityEvents {
    /** Its `motion` has reached the target. */
    arrived(object: Object3D): void;
  }
}

export const motion = defineFeature({
  name: 'motion',
  requires: [spatial],
  events: ['arrived'],
  traits: {
    motion: {
      definition: motionTrait,
      authored: motionToYUp,
      mirrored: 'if-instance',
      // Only its owner's browser moves an entity by its motion. The others follow its transform.
      setRemote(value, isRemote) {
        const instance = value as Partial<Motion>;
        if (typeof instance.paused === 'boolean') instance.paused = isRemote;
      },
    },
  },
});
