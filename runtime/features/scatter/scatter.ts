import { fail, show } from '../../common/errors.js';
import type { Entity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import { Detail, type DetailTag, type Lod, lodOfArchetype } from '../detail/index.js';
import type { Field } from '../fields/index.js';
import { SceneInstancing } from '../instancing/index.js';
import type { BoxVisitor, SleepingCopies } from '../spatial/index.js';
import { ArchetypeCopies } from './archetype-copies.js';
import type { Copies } from './spread.js';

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
export class Scatter implements Field, SleepingCopies {
  readonly name: string;
  readonly count: number;
  readonly custom = new Map<never, never>();
  readonly object: Object3D;
  /** The copies that no longer sleep, each with its entity while that lives. */
  readonly taken = new Map<number, Entity | undefined>();
  #world: World;
  #kinds: ArchetypeCopies[];
  #kindOf: Uint16Array | undefined;
  #lod: Lod | undefined;

  constructor(world: World, { name, archetypes, transforms, kinds, lod, exact }: ScatterPlan) {
    const { v3d, store } = world;
    this.#world = world;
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
      const made = new ArchetypeCopies(v3d, archetype, this, blueprint, transforms, ids, pose);
      if (ids.length && !made.meshes.length)
        fail('bad-template', `${show(archetype)} has no visible mesh, so it cannot be scattered. Use markers.`);
      for (const { selector } of made.meshes) this.object.add(selector.gate);
      return made;
    });
    this.applyLod();
  }

  #lodOf({ archetype }: ArchetypeCopies): Lod {
    const { store, settings } = this.#world;
    return this.#lod ?? lodOfArchetype(store.declare(archetype)) ?? (settings.lod || true);
  }

  applyLod(): void {
    for (const kind of this.#kinds)
      for (const mesh of kind.meshes) this.#world.get(Detail).fields.set(mesh, this.#lodOf(kind));
  }

  get meshes() {
    return this.#kinds.flatMap(({ meshes }) => meshes);
  }

  #kind(id: number): ArchetypeCopies {
    return this.#kinds[this.#kindOf?.[id] ?? 0]!;
  }

  archetypeOf(id: number): string {
    return this.#kind(id).archetype;
  }

  /** The entity of a copy. Nothing once it has been released, or while its pool is full. */
  wake(id: number): Entity | undefined {
    if (this.taken.has(id)) return this.taken.get(id)?.state === 'live' ? this.taken.get(id) : undefined;
    const { store } = this.#world;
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
    const tag: DetailTag = { key: 'scatter', lod: this.#lodOf(kind) };
    this.#world.get(SceneInstancing).tagObject(entity.object, tag);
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
    const local = point.clone().applyMatrix4(inverse);
    const stretch = inverse.getMaxScaleOnAxis() * (1 + 1e-6);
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
    const inverse = object.matrixWorld.clone().invert();
    const box = new this.#world.v3d.Box3();
    return (bounds: Float64Array, at: number, found: BoxVisitor) => {
      box.min.fromArray(bounds, at);
      box.max.fromArray(bounds, at + 3);
      box.applyMatrix4(inverse);
      for (const kind of kinds) kind.overlapping(box, object.matrixWorld, found);
    };
  }

  /** Frees what it has on the GPU. It can still be drawn, if it is added to the scene again. */
  freeBuffers(): void {
    for (const mesh of this.meshes) {
      this.#world.get(Detail).fields.set(mesh, false);
      mesh.selector.gate.geometry.dispose();
    }
  }
}
