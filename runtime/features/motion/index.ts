/** The trait `motion`: moving by a velocity, forward, towards a target or along a path, and walking on the ground. */
import { checkFunction } from '../../common/options.js';
import { defineFeature } from '../../core/api/feature.js';
import type { Section } from '../../core/api/section.js';
import type { Object3D } from '../../engine/types.js';
import { spatial } from '../spatial/index.js';
import { motionToYUp } from './axes.js';
import { type Motion, motionTrait, remote } from './motion.js';
import { type FindBody, Motions } from './state.js';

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

export interface MotionMethods {
  /** Tells motions how to find an object's physics body. Puzzles do this for the stock physics. Returns a function that undoes it. */
  driveBodies(findBody: FindBody): () => void;
}

const motionApi: Section<MotionMethods> = {
  methods: {
    driveBodies(findBody) {
      checkFunction('The argument of driveBodies', findBody);
      const motions = this.get(Motions);
      motions.findBody = findBody;
      return () => {
        if (motions.findBody === findBody) motions.findBody = undefined;
      };
    },
  },
};

export const motion = defineFeature({
  name: 'motion',
  requires: [spatial],
  state: Motions,
  api: motionApi,
  events: ['arrived'],
  traits: {
    motion: {
      definition: motionTrait,
      authored: motionToYUp,
      mirrored: 'if-instance',
      isTransient: (value) => (value as Partial<Motion>).arrived === false,
      // Only its owner's browser moves an entity by its motion. The others follow its transform.
      setRemote(value, isRemote) {
        const instance = value as Partial<Motion>;
        if (typeof instance.paused !== 'boolean') return;
        instance.paused = isRemote;
        remote[isRemote ? 'add' : 'delete'](instance);
      },
    },
  },
});
