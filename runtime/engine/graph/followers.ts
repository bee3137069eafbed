/** The engine's objects that keep a reference to a scene object, and act on it in every frame. */
import type { Action, Engine, Object3D } from '../types.js';
import { isObject } from './graph.js';

/** A constraint or a light. */
export interface Follower {
  target?: Object3D | null;
}

export interface FollowerListener {
  targeted(follower: Follower, target: Object3D): void;
  animated(action: Action, root: Object3D): void;
}

const TARGET = Symbol('target');
type Aimed = Follower & { [TARGET]?: Object3D | null };

/** Nothing links an object to what follows it, so each link is noted as it is made. */
export function hookFollowers(v3d: Engine, listener: FollowerListener): void {
  const target: PropertyDescriptor & ThisType<Aimed> = {
    enumerable: true,
    configurable: true,
    get() {
      return this[TARGET];
    },
    set(value: Object3D | null) {
      this[TARGET] = value;
      if (isObject(value)) listener.targeted(this, value);
    },
  };
  for (const { prototype } of [v3d.TargetConstraint, v3d.SpotLight, v3d.DirectionalLight]) {
    // The constructor's write makes it an own field, as it is without the hook.
    Object.defineProperty(prototype, 'target', {
      configurable: true,
      set(this: Aimed, value: Object3D | null) {
        Object.defineProperty(this, 'target', target).target = value;
      },
    });
  }

  const mixer = v3d.AnimationMixer.prototype;
  const { clipAction } = mixer;
  mixer.clipAction = function (...args) {
    const action = clipAction.apply(this, args);
    if (action && isObject(args[1])) listener.animated(action, args[1]);
    return action;
  };
}

/** Gives `to`, which must be at the top of a scene or in none, the world transform of `from`. */
export function placeLike<T extends Object3D>(to: T, from: Object3D): T {
  from.matrixWorld.decompose(to.position, to.quaternion, to.scale);
  to.updateMatrixWorld(true);
  return to;
}
