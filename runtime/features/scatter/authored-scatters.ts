import { didYouMean, show } from '../../common/errors.js';
import { checkSpread, checkWeights } from './options.js';
import { isWithin } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import type { Spec } from '../../core/markers/spec.js';
import type { ScatterHost } from './scatter.js';
import type { Scatters } from './registry.js';
import { readTable } from './table.js';

interface Request {
  object: Object3D;
  archetypes: string[];
  run(): void;
}

/** Makes the scatters that a scene's keys and tables ask for, and keeps those whose archetypes have not arrived. */
export class Scattering {
  readonly waiting = new Set<Request>();
  #host: ScatterHost;
  #scatters: Scatters;

  constructor(host: ScatterHost, scatters: Scatters) {
    this.#host = host;
    this.#scatters = scatters;
  }

  /** `root` is the scene, or the appended one, that the object came with. */
  add(object: Object3D, spec: Spec, root: Object3D): void {
    const { problems } = this.#host;
    if (spec.scatter && spec.spread !== null)
      problems.guard(object.name, 'Scattering', () => this.#addSurface(object, spec, root));
    if (spec.instanceTable)
      problems.guard(object.name, 'Reading its instances', () => this.#addTable(object, spec.instanceTable!, root));
  }

  #addSurface(object: Object3D, spec: Spec, root: Object3D): void {
    const weights = checkWeights(spec.scatter);
    const options = checkSpread(spec.spread ?? {});
    const archetypes = weights.map(([name]) => name);
    const run = () => {
      const plan = { name: `${object.name}.scatter`, archetypes, lod: options.lod };
      const parent = root === object ? (object.parent ?? root) : root;
      this.#scatters.createOn(
        [object],
        plan,
        weights.map(([, weight]) => weight),
        options,
        parent,
      );
    };
    this.waiting.add({ object, archetypes, run });
  }

  #addTable(object: Object3D, text: string, root: Object3D): void {
    const { fields, hidden } = readTable(this.#host.v3d, text);
    // Megabytes, which each clone of the scene and each export would copy.
    for (const props of [object.userData, object.userData.customProps])
      Reflect.deleteProperty(Object(props), 'instanceTable');
    for (const name of hidden) Object.assign(root.getObjectByName(name) ?? {}, { visible: false });
    for (const field of fields) {
      const run = () => this.#scatters.create({ ...field, exact: true }, object.parent ?? root);
      this.waiting.add({ object, archetypes: field.archetypes, run });
    }
  }

  retry(): void {
    const { store, problems } = this.#host;
    for (const request of this.waiting) {
      const { object, archetypes, run } = request;
      const missing = archetypes.find((name) => !store.archetypes.get(name)?.available);
      if (missing !== undefined) {
        const cure = didYouMean(missing, store.availableNames()) || ' Give an object that prefab key.';
        problems.add(
          'unknown-archetype',
          object.name,
          `It waits to scatter ${show(missing)}, which does not exist.${cure}`,
        );
        continue;
      }
      this.waiting.delete(request);
      problems.forget('unknown-archetype', object.name);
      problems.guard(object.name, 'Scattering', run);
    }
  }

  /** Forgets what waits below `root`, or all. */
  forget(root?: Object3D): void {
    for (const request of this.waiting) if (!root || isWithin(request.object, root)) this.waiting.delete(request);
  }
}
