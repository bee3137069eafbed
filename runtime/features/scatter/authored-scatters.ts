import { didYouMean, show } from '../../common/errors.js';
import type { Spec } from '../../core/markers/keys.js';
import type { Scan } from '../../core/scene/feature-state.js';
import { compareNames } from '../../core/scene/staging.js';
import type { World } from '../../core/scene/world.js';
import { isConcealed } from '../../engine/graph/conceal.js';
import { isWithin } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import { checkSpread } from './options.js';
import type { ScatterRegistry } from './registry.js';
import { type InstanceTable, readTable } from './table.js';
import { checkWeights } from './weights.js';

interface WaitingScatter {
  object: Object3D;
  archetypes: string[];
  run(): void;
}

const IN_TEMPLATE =
  'It is a template or a marker, so nothing is scattered on it. Put the scatter keys on a surface of the scene.';

function hideSources(root: Object3D, { hidden, placed }: InstanceTable): void {
  const [sources, collections] = [new Set(hidden), new Set(placed)];
  const visit = (object: Object3D) => {
    if (sources.has(object.name)) for (const each of [object, ...object.resolveMultiMaterial()]) each.visible = false;
    if (!collections.has(object.name)) object.children.forEach(visit);
  };
  if (sources.size) visit(root);
}

/** Makes the scatters that a scene's keys and tables ask for, and keeps those whose archetypes have not arrived. */
export class AuthoredScatters {
  readonly waiting = new Set<WaitingScatter>();
  #world: World;
  #scatters: ScatterRegistry;
  /** The objects whose keys have been acted on. */
  #done = new WeakSet<Object3D>();

  constructor(world: World, scatters: ScatterRegistry) {
    this.#world = world;
    this.#scatters = scatters;
  }

  scanned({ root, found }: Scan): void {
    const asking = found.filter(([object, spec]) => (spec.scatter ?? spec.instanceTable) && !this.#done.has(object));
    for (const [object, spec] of asking.sort(([a], [b]) => compareNames(a, b))) {
      this.#done.add(object);
      if (!isConcealed(object)) this.#add(object, spec, root);
      else if (spec.scatter) this.#world.problems.add('bad-template', object.name, IN_TEMPLATE);
    }
    this.retry();
  }

  /** `root` is the scene, or the appended one, that the object came with. */
  #add(object: Object3D, spec: Spec, root: Object3D): void {
    const { problems } = this.#world;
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
    const table = readTable(this.#world.v3d, text);
    // Megabytes, which each clone of the scene and each export would copy.
    for (const props of [object.userData, object.userData.customProps])
      Reflect.deleteProperty(Object(props), 'instanceTable');
    hideSources(root, table);
    object.updateMatrix();
    const parent = object.parent ?? root;
    const name = table.instancer;
    // An exporter may be set to flatten the hierarchy.
    const instancer = name === undefined ? undefined : parent.name === name ? parent : root.getObjectByName(name);
    if (table.undrawn) for (const mesh of instancer?.resolveMultiMaterial() ?? []) mesh.layers.mask = 0;
    for (const field of table.fields) {
      const run = () => {
        const scatter = this.#scatters.create({ ...field, exact: true }, parent);
        const { position, quaternion, scale } = scatter.object;
        if (instancer) object.matrix.decompose(position, quaternion, scale);
        scatter.instancer = instancer;
        scatter.follow();
      };
      this.waiting.add({ object, archetypes: field.archetypes, run });
    }
  }

  retry(): void {
    const { store, problems } = this.#world;
    for (const request of this.waiting) {
      const { object, archetypes, run } = request;
      // The object has become a part of a template since.
      if (isConcealed(object)) {
        this.waiting.delete(request);
        continue;
      }
      const missing = archetypes.find((name) => !store.archetypes.get(name)?.available);
      for (const name of archetypes) this.#world.states.tell('markerWaiting', name);
      if (store.archetypes.get(missing!)?.absence) continue;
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
    if (!root) this.#done = new WeakSet();
  }
}
