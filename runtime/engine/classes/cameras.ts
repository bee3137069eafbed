import type { Camera } from '../types.js';
import type { Behaviour } from './behaviour.js';

export const cameras: Behaviour<Camera> = {
  matches: (object) => object.isCamera,

  link({ controlSettings }, _source, copyOf) {
    const target = controlSettings?.orbitTarget;
    // Panning moves the target, so copies cannot share a free one.
    if (target) controlSettings.orbitTarget = target.parent ? copyOf(target) : target.clone();
  },
};
