import { fail, show } from '../../common/errors.js';
import { allowanceOf, type Lod } from '../detail/lod.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import type { Entity } from '../../core/entities/entity.js';
import type { Store } from '../../core/entities/store.js';
import type { Host } from '../../core/entities/trait-holder.js';
import type { Simplifier } from '../detail/simplifier.js';
import type { Field } from '../fields/field-mesh.js';
import { Kind } from './archetype-copies.js';
import type { Copies } from './spread.js';

/** What scatters need of the world. */
export interface ScatterHost extends Host {
  readonly store: Store;
  readonly simplifier: Simplifier;
  /** The level of detail of all that has none of its own. */
  readonly lod: Lod | undefined;
  /** Has an entity drawn in a batch for this life. */
  instance(entity: Object3D, lod: Lod): void;
}

export interface ScatterPlan extends Copies {
  name: string;
  archetypes: string[];
  lod: Lod | undefined;
  /** Whether the matrices are the entities' own, and the templates' rotation and scale do not go on top. */
  exact?: boolean;
}

function idsOf(kinds: Uint16Array, kind: number): Uint32Array {
  const ids = new Uint32Array(kinds.length);
  let count = 0;
  for (let id = 0; id < kinds.length; id++) if (kinds[id] === kind) ids[count++] = id;
  return ids.subarray(0, count);
}

/** One field of sleeping copies, of one or more archetypes, and the entities that have woken from it. */
export class Scatter implements Field {
  readonly name: string;
  readonly count: number;
  readonly custom = new Map<never, never>();
  readonly object: Object3D;
  /** The copies that no longer sleep, each with its entity while that lives. */
  readonly taken = new Map<number, Entity | undefined>();
  #host: ScatterHost;
  #kinds: Kind[];
  #kindOf: Uint16Array | undefined;
  #lod: Lod | undefined;

  constructor(host: ScatterHost, { name, archetypes, transforms, kinds, lod, exact }: ScatterPlan) {
    const { v3d, store } = host;
    this.#host = host;
    this.name = name;
    this.count = kinds.length;
    this.#lod = lod;
    this.#kindOf = archetypes.length > 1 ? kinds.slice() : undefined;
    this.object = Object.assign(new v3d.Group(), { name });
    this.#kinds = archetypes.map((archetype, kind) => {
      const blueprint = store.archetype(archetype).template?.blueprint;
      if (!blueprint)
        fail('bad-template', `${show(archetype)} is built by create(), so it cannot be scattered. Give it a template.`);
      const ids = idsOf(kinds, kind);
      const { position, quaternion, scale } = blueprint.root;
      const pose = exact ? new v3d.Matrix4() : new v3d.Matrix4().compose(position, quaternion, scale);
      const made = new Kind(v3d, archetype, this, blueprint, transforms, ids, pose);
      if (ids.length && !made.meshes.length)
        fail('bad-template', `${show(archetype)} has no visible mesh, so it cannot be scattered. Use markers.`);
      for (const { selector } of made.meshes) this.object.add(selector.gate);
      return made;
    });
    this.applyLod();
  }

  #lodOf({ archetype }: Kind): Lod {
    return this.#lod ?? this.#host.store.archetypes.get(archetype)?.lod ?? (this.#host.lod || true);
  }

  applyLod(): void {
    for (const kind of this.#kinds)
      for (const mesh of kind.meshes) mesh.setAllowance(this.#host.simplifier, allowanceOf(this.#lodOf(kind)));
  }

  get meshes() {
    return this.#kinds.flatMap(({ meshes }) => meshes);
  }

  #kind(id: number): Kind {
    return this.#kinds[this.#kindOf?.[id] ?? 0]!;
  }

  archetypeOf(id: number): string {
    return this.#kind(id).archetype;
  }

  /** The entity of a copy. Nothing once it has been released, or while its pool is full. */
  wake(id: number): Entity | undefined {
    if (this.taken.has(id)) return this.taken.get(id)?.state === 'live' ? this.taken.get(id) : undefined;
    const { store } = this.#host;
    const { object } = this;
    const matrix = this.#kind(id).matrixOf(id);
    object.updateWorldMatrix(false, false);
    return store.obtain(store.archetype(this.archetypeOf(id)), {
      parent: object.parent ?? undefined,
      place: ({ position, quaternion, scale }, entity) => {
        matrix.premultiply(object.matrix).decompose(position, quaternion, scale);
        this.adopt(id, entity);
      },
    });
  }

  /** Makes a new entity that of a copy. Saves and sync know it by its marker's name. */
  adopt(id: number, entity: Entity): void {
    const kind = this.#kind(id);
    this.take(id);
    this.taken.set(id, entity);
    entity.marker = `${this.name}/${id}`;
    entity.defer(() => this.taken.get(id) === entity && this.taken.set(id, undefined));
    // The animations find their objects by UUID when they are made, which is before this.
    for (const [index, identities] of kind.identities) {
      const part = entity.body.parts[index];
      if (!part) continue;
      const { uuid } = part;
      part.uuid = identities.uuidOf(id);
      entity.defer(() => (part.uuid = uuid));
    }
    this.#host.instance(entity.object, this.#lodOf(kind));
  }

  /** Takes a sleeping copy out of the field for good. */
  take(id: number): void {
    if (this.taken.has(id)) return;
    this.taken.set(id, undefined);
    this.#kind(id).setHidden(id, true);
  }

  /** Puts all copies back to sleep but these. */
  setTaken(ids: readonly number[]): void {
    const wanted = new Set(ids);
    for (const id of this.taken.keys())
      if (!wanted.has(id) && this.taken.delete(id)) this.#kind(id).setHidden(id, false);
    for (const id of ids) this.take(id);
  }

  /** Gives `found` the sleeping copies of some archetypes that are near a point of the world. It returns the radius from then on. */
  search(
    point: Vector3,
    radius: number,
    accept: (archetype: string) => boolean,
    found: (id: number, distance: number) => number,
  ): void {
    const { object } = this;
    object.updateWorldMatrix(true, false);
    const inverse = object.matrixWorld.clone().invert();
    const [local, stretch] = [point.clone().applyMatrix4(inverse), inverse.getMaxScaleOnAxis() * (1 + 1e-6)];
    for (const kind of this.#kinds.filter(({ archetype }) => accept(archetype))) {
      kind.search(local, radius * stretch, (id, origin) => {
        const distance = origin.applyMatrix4(object.matrixWorld).distanceTo(point);
        if (distance <= radius) radius = found(id, distance);
        return radius * stretch;
      });
    }
  }

  /** Returns a search of the sleeping copies of some archetypes by a box of the world, or nothing if it has no such copies. */
  touching(accept: (archetype: string) => boolean) {
    const kinds = this.#kinds.filter(({ archetype }) => accept(archetype));
    if (!kinds.length) return undefined;
    const { object } = this;
    object.updateWorldMatrix(true, false);
    const [inverse, box] = [object.matrixWorld.clone().invert(), new this.#host.v3d.Box3()];
    return (bounds: Float64Array, at: number, found: Parameters<Kind['overlapping']>[2]) => {
      box.min.fromArray(bounds, at);
      box.max.fromArray(bounds, at + 3);
      box.applyMatrix4(inverse);
      for (const kind of kinds) kind.overlapping(box, object.matrixWorld, found);
    };
  }

  /** Frees what it has on the GPU. It can still be drawn, if it is added to the scene again. */
  rest(): void {
    for (const mesh of this.meshes) {
      mesh.setAllowance(this.#host.simplifier, 0);
      mesh.selector.gate.geometry.dispose();
    }
  }
}
