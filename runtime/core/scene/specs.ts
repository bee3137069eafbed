import type { Problems } from '../../common/problems.js';
import { extrasOf, isZUp } from '../../engine/graph/props.js';
import type { Object3D } from '../../engine/types.js';
import { motionToYUp } from '../../features/motion/axes.js';
import { readSpec, type Spec } from '../markers/spec.js';

/** Reads objects' authoring keys. During a load, staging and instancing both ask, and each object is read once. */
export class Specs {
  #problems: Problems;
  /** Outside a load, a script may have edited the keys since they were last read. */
  #read: Map<Object3D, Spec | undefined> | undefined;

  constructor(problems: Problems) {
    this.#problems = problems;
  }

  /** Runs a load. */
  remembering(load: () => void): void {
    const outer = this.#read;
    this.#read ??= new Map();
    try {
      load();
    } finally {
      this.#read = outer;
    }
  }

  /** Lists what is wrong with the keys as problems. */
  checked(object: Object3D): Spec | undefined {
    if (this.#read?.has(object)) return this.#read.get(object);
    const spec = readSpec(object.name, extrasOf(object), (code, text) => this.#problems.add(code, object.name, text));
    if (spec?.traits?.motion && isZUp(object)) motionToYUp(spec.traits, this.#problems.about(object.name));
    this.#read?.set(object, spec);
    return spec;
  }

  unchecked(object: Object3D): Spec | undefined {
    return this.#read?.has(object) ? this.#read.get(object) : readSpec(object.name, extrasOf(object));
  }
}
