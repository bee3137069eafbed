import type { Disposable, Object3D } from '../types.js';
import { type Behaviour, defineHidden } from './behaviour.js';

interface Shadow extends Disposable {
  createCascades?(): void;
}

interface Light extends Object3D {
  isLight?: boolean;
  isFreeLight?: boolean;
  shadow?: Shadow;
  target?: Object3D;
}

const NOT_COPIED = ['normalBias', 'autoUpdate', 'cascadesFitToScene', 'customSplitsCallback'];

/** The engine aims a free light in its parent's space, at a target that the loader puts beside it. A root has no sibling. */
function aimInWorld(this: Light): void {
  const { elements: m } = this.matrixWorld;
  this.target!.position.set(m[12]! - m[8]!, m[13]! - m[9]!, m[14]! - m[10]!);
  this.target!.updateMatrixWorld();
}

export const lights: Behaviour<Light> = {
  matches: (object) => object.isLight,

  link(part, { shadow, target, isFreeLight }, copyOf) {
    if (shadow) {
      for (const key of NOT_COPIED) if (key in shadow) Reflect.set(part.shadow!, key, Reflect.get(shadow, key));
      part.shadow!.createCascades?.();
    }
    if (!target) return;
    if (copyOf(target) !== target || (target.parent && !isFreeLight)) part.target = copyOf(target);
    else if (isFreeLight) defineHidden(part, 'updateFreeLightTarget', aimInWorld);
  },

  sleep: ({ shadow }) => shadow?.dispose(),
};
