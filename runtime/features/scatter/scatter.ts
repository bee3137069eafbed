import { fail, show } from '../../common/errors.js';
import type { Entity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import type { Matrix4, Object3D, Vector3 } from '../../engine/types.js';
import { Detail, type DetailTag, type Lod, lodOfArchetype } from '../detail/index.js';
import type { Field } from '../fields/index.js';
import { SceneInstancing } from '../instancing/index.js';
import type { CopyVisitor, SleepingCopies } from '../spatial/index.js';
import { ArchetypeCopies } from './archetype-copies.js';
import { fingerprintOf, standsAt } from './changes.js';
import { type CopyColors, fieldColors, paint } from './colors.js';
import type { Following } from './following.js';
import { modelOf } from './model.js';
import { groupByProbes, probesIn } from './reflections.js';
import type { Copies } from './spread.js';

export interface ScatterPlan extends Copies {
  name: string;
  archetypes: string[];
  lod: Lod | undefined;
  /** Whether the matrices are the entities' own, and the templates' rotation and scale do not go on top. */
  exact?: boolean;
  colors?: CopyColors | undefined;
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
  readonly custom: Field['custom'];
  readonly objectColors: Field['objectColors'];
  readonly object: Object3D;
  /** The copies that no longer sleep, each with its entity while that lives. */
  readonly taken = new Map<number, Entity | undefined>();
  /** Set for a scatter that was spread over a surface. */
  following: Following | undefined;
  /** Set for the instances of an object in Blender, which are hidden and shown with it. */
  instancer: Object3D | undefined;
  /** The entity that is being released because its copy goes back to sleep. */
  fallingAsleep: Entity | undefined;
  #world: World;
  /** How each entity was when it had just woken, and by archetype the latest of those, for one that a save has brought. */
  #fresh = new Map<number | string, string | undefined>();
  #kinds: ArchetypeCopies[];
  #kindOf: Uint16Array | undefined;
  #lod: Lod | undefined;
  #colors: CopyColors | undefined;
  #instancerWasVisible = true;

  /** `toWorld` is the world matrix that its object is about to get. */
  constructor(world: World, plan: ScatterPlan, toWorld: Matrix4) {
    const { name, archetypes, transforms, kinds, lod, exact, colors } = plan;
    const { v3d, app, store } = world;
    const probes = probesIn(app);
    const groupOf = new Uint16Array(kinds.length);
    this.#world = world;
    this.name = name;
    this.count = kinds.length;
    this.#lod = lod;
    this.#colors = colors;
    ({ custom: this.custom, objectColors: this.objectColors } = fieldColors(colors));
    this.object = Object.assign(new v3d.Group(), { name });
    this.#kinds = [];
    archetypes.forEach((archetype, kind) => {
      const blueprint = store.archetype(archetype).template?.blueprint;
      if (!blueprint)
        fail('bad-template', `${show(archetype)} is built by create(), so it cannot be scattered. Give it a template.`);
      const matrixOf = ({ position, quaternion, scale }: Object3D) =>
        new v3d.Matrix4().compose(position, quaternion, scale);
      // An animated root lies in a pivot, and keeps its rotation and scale there.
      const kept = blueprint.sources[0] ? new v3d.Matrix4() : matrixOf(blueprint.parts[1]!);
      const pose = exact ? kept.invert() : matrixOf(blueprint.root);
      const model = modelOf(v3d, blueprint.root);
      for (const group of groupByProbes(v3d, probes, model, { ids: idsOf(kinds, kind), transforms, toWorld, pose })) {
        const made = new ArchetypeCopies(v3d, archetype, this, model, transforms, group, pose);
        if (group.ids.length && !made.meshes.length)
          fail('bad-template', `${show(archetype)} has no visible mesh, so it cannot be scattered. Use markers.`);
        for (const { selector } of made.meshes) this.object.add(selector.gate);
        if (this.#kinds.length) for (const id of group.ids) groupOf[id] = this.#kinds.length;
        this.#kinds.push(made);
      }
    });
    this.#kindOf = this.#kinds.length > 1 ? groupOf : undefined;
    this.applyLod();
  }

  /** The entities that have woken from it, and still live. */
  awake(): Entity[] {
    return [...this.taken.values()].filter((entity) => entity !== undefined);
  }

  follow(): void {
    this.following?.update(() => this.awake().map(({ object }) => object));
    if (this.instancer && this.instancer.visible !== this.#instancerWasVisible) this.#show(this.instancer.visible);
  }

  #show(visible: boolean): void {
    this.#instancerWasVisible = visible;
    this.object.traverse((each) => (each.visible = visible));
    for (const { body, blueprint } of this.awake())
      body.parts.forEach((part, i) => (part.visible = visible && (blueprint?.parts[i]!.visible ?? true)));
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

  canWake(archetype: string): boolean {
    const { available, pool, limits } = this.#world.store.declare(archetype);
    return available && pool.live < (limits.max ?? Infinity);
  }

  /** The matrix of a copy's entity, in the scatter's parent. */
  #placeOf(id: number): Matrix4 {
    this.follow();
    this.object.updateWorldMatrix(false, false);
    return this.#kind(id).matrixOf(id).premultiply(this.object.matrix);
  }

  /** The entity of a copy. Nothing once it has been released, or while its pool is full: no other is recycled for it. */
  wake(id: number): Entity | undefined {
    if (this.taken.has(id)) return this.taken.get(id)?.state === 'live' ? this.taken.get(id) : undefined;
    const { store, problems } = this.#world;
    const { object } = this;
    const archetype = store.archetype(this.archetypeOf(id));
    if (!this.canWake(archetype.name)) {
      const message = `A copy of ${show(archetype.name)} stays asleep, as its pool is full. Raise pool.max, or put copies back to sleep.`;
      problems.add('limit', this.name, message);
      return undefined;
    }
    const matrix = this.#placeOf(id);
    const woken = store.obtain(archetype, {
      parent: object.parent ?? undefined,
      place: ({ position, quaternion, scale }, entity) => {
        matrix.decompose(position, quaternion, scale);
        if (!object.visible) for (const part of entity.body.parts) part.visible = false;
        this.adopt(id, entity);
      },
    });
    if (woken?.state === 'live' && this.#colors?.areTints) paint(this.#world, woken, id, this.#colors);
    const fingerprint = woken && fingerprintOf(woken);
    if (woken) this.#fresh.set(id, fingerprint).set(archetype.name, fingerprint);
    return woken;
  }

  /** Puts a woken copy back to sleep. Returns false if its entity has changed since it woke. */
  sleep(id: number): boolean {
    const entity = this.taken.get(id);
    if (entity?.state !== 'live' || entity.object.parent !== this.object.parent) return false;
    const fresh = this.#fresh.get(id) ?? this.#fresh.get(entity.archetype.name);
    if (fresh === undefined || fresh !== fingerprintOf(entity) || !standsAt(entity.object, this.#placeOf(id)))
      return false;
    this.fallingAsleep = entity;
    this.#world.store.releaseAll([entity]);
    this.fallingAsleep = undefined;
    this.taken.delete(id);
    this.#kind(id).setHidden(id, false);
    return true;
  }

  /** Makes a new entity that of a copy. Saves and sync know it by its marker's name. */
  adopt(id: number, entity: Entity): void {
    const kind = this.#kind(id);
    this.take(id);
    this.taken.set(id, entity);
    entity.marker = `${this.name}/${id}`;
    entity.defer(() => this.taken.get(id) === entity && this.taken.set(id, undefined));
    entity.defer(() => this.#fresh.delete(id));
    // Object Info's Random comes from the UUID, and must stay as the copy showed it.
    for (const [index, identities] of kind.identities) {
      const part = entity.body.parts[index];
      if (part) part.uuid = identities.uuidOf(id);
    }
    // A tint is a trait, so a save has it.
    if (this.#colors?.areTints === false) paint(this.#world, entity, id, this.#colors);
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
    this.follow();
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

  touching(reachOf: (archetype: string) => number | undefined) {
    const kinds = this.#kinds.filter(({ archetype }) => reachOf(archetype) !== undefined);
    if (!kinds.length) return undefined;
    const reaches = kinds.map(({ archetype }) => reachOf(archetype)!);
    const { object } = this;
    this.follow();
    object.updateWorldMatrix(true, false);
    const inverse = object.matrixWorld.clone().invert();
    const box = new this.#world.v3d.Box3();
    return (bounds: Float64Array, at: number, found: CopyVisitor) => {
      box.min.fromArray(bounds, at);
      box.max.fromArray(bounds, at + 3);
      box.applyMatrix4(inverse);
      kinds.forEach((kind, i) => kind.overlapping(box, reaches[i]!, object.matrixWorld, found));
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
