import { extrasOf } from '../../engine/graph/props.js';
import type { Object3D } from '../../engine/types.js';
import type { Host } from '../entities/trait-holder.js';
import type { Spec } from '../markers/keys.js';
import { readSpec } from '../markers/spec.js';

/** Reads objects' authoring keys. During a load several parts of the runtime ask, and each object is read only once. */
export class Specs {
  #host: Host;
  /** Outside a load, a script may have edited the keys since they were last read. */
  #read: Map<Object3D, Spec | undefined> | undefined;

  constructor(host: Host) {
    this.#host = host;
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
    const { definitions, problems } = this.#host;
    const fault = problems.about(object.name);
    const spec = readSpec(definitions.keys, object.name, extrasOf(object), fault);
    const traits = spec?.traits;
    for (const name in traits) {
      const authored = this.#host.traitHooks.get(name)?.authored;
      if (authored) traits[name] = authored(traits[name], object, fault);
    }
    this.#read?.set(object, spec);
    return spec;
  }

  unchecked(object: Object3D): Spec | undefined {
    if (this.#read?.has(object)) return this.#read.get(object);
    return readSpec(this.#host.definitions.keys, object.name, extrasOf(object));
  }
}
