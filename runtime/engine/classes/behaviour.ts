import type { App, Engine, Object3D } from '../types.js';

export type Undo = () => void;

/** From an object of a template to the same one of a copy. Objects outside the template give themselves. */
export type CopyOf = (object: Object3D) => Object3D;

/** Why an object sleeps: it is in a template or a new copy, its entity is released, or it was attached to one that is. */
export type Occasion = 'new' | 'released' | 'detached';

/** What a class of scene object needs beyond its fields, to be copied and pooled. */
export interface Behaviour<T extends Object3D = Object3D> {
  matches(object: T): unknown;
  /** Makes the copy, where the engine's `clone` cannot. */
  create?(source: T, v3d: Engine): T;
  /** Adds what the engine's `copy` leaves out, once all the parts of a copy exist. */
  link?(part: T, source: T, copyOf: CopyOf, v3d: Engine): void;
  /** Notes state that is not in fields. The result puts it back, or gives false if it cannot. */
  remember?(part: T): () => boolean | void;
  /** A life begins. `parts` are the objects of the whole entity. */
  wake?(part: T, app: App, parts: readonly Object3D[]): Undo | void;
  /** Stops what would show or sound from outside the scene, and frees GPU memory. The object stays usable. */
  sleep?(part: T, occasion: Occasion): void;
  /** The object is gone for good. */
  free?(part: T): void;
}

/** By then the object has been placed, and added if it was only obtained. */
export function beforeNextFrame(app: App, object: Object3D, run: (scene: Object3D) => void): Undo {
  const cancel = () => app.removeEventListener('beforeRender', listener);
  const listener = () => {
    let root = object;
    while (root.parent) root = root.parent;
    if (root !== app.scene) return;
    cancel();
    run(root);
  };
  app.addEventListener('beforeRender', listener);
  return cancel;
}

/** Gives an object a field that copies and snapshots do not see. */
export function defineHidden(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, writable: true, configurable: true, enumerable: false });
}
