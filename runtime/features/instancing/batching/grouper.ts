import { sameItems } from '../../../common/arrays.js';
import { Bucket } from '../../../common/bucket.js';
import { type Probe, probesReaching } from '../../../engine/app/probes.js';
import { tintOf } from '../../../engine/shaders/tint.js';
import type { App, Engine, Geometry, Mesh, Object3D } from '../../../engine/types.js';
import type { Watch } from '../../../engine/watching/chunk.js';
import { isMirrored, isSheared } from '../math/affine.js';
import type { Tag, TrackedNode } from '../tracking/node.js';
import type { TrackedChunk } from '../tracking/tracked-chunk.js';
import type { ChangeListener } from '../tracking/tracker.js';
import type { AnyBatch } from './any-batch.js';
import { type BatchPlan, createBatch, mergerOf } from './create-batch.js';
import type { Duplicates } from './deduplicator.js';
import { writeDynamic } from './dynamic.js';
import type { BatchExtension, Treatment } from './extension.js';
import { GeometryRegistry } from './geometry-registry.js';
import { MaterialRegistry } from './material-registry.js';
import { Member } from './member.js';
import { EDITED, MESH_RULES, MORPHED, type Rule, SKINNED } from './rules.js';
import type { Surroundings } from './surroundings.js';

const NO_PROBES: Probe[] = [];
const NO_TREATMENTS: Treatment[] = [];
/** So many unused batches, geometries or materials are kept, as a pool that is empty now will want them again. */
const KEPT_UNUSED = 64;

const isWorthAlone = (treatment: Treatment) => treatment.isWorthAlone;

/** Puts each tagged mesh into the batch that it fits, or leaves it to the engine. */
export class Grouper implements ChangeListener<Member> {
  readonly batches = new Bucket<AnyBatch>();
  /** Holds the batches. It is in the scene only while a frame is drawn. */
  readonly root: Object3D;
  #v3d: Engine;
  #app: App;
  #around: Surroundings;
  #switched: (node: TrackedNode) => void;
  #extensions: readonly BatchExtension[];
  #geometries = new GeometryRegistry();
  #materials: MaterialRegistry;
  #groups = new WeakMap<AnyBatch, Object3D>();
  #outdated: AnyBatch[] = [];
  #byId = new Map<string, AnyBatch>();
  #lastChoices = new Map<Duplicates<Geometry>, { settings: unknown[]; batch: AnyBatch }>();

  /** `switched` is called for a mesh that starts or stops being drawn alone because of another. */
  constructor(
    v3d: Engine,
    app: App,
    around: Surroundings,
    extensions: readonly BatchExtension[],
    switched: (node: TrackedNode) => void,
  ) {
    this.#v3d = v3d;
    this.#app = app;
    this.#around = around;
    this.#extensions = extensions;
    this.#switched = switched;
    this.#materials = new MaterialRegistry(v3d, app, around);
    this.root = new v3d.Object3D();
    this.root.updateMatrixWorld = this.root.updateWorldMatrix = () => {};
  }

  createNode(object: Object3D, watch: Watch | undefined): Member {
    return new Member(object, watch);
  }

  changed(member: Member): void {
    const mesh = member.object as Mesh;
    const key = member.tag?.key;
    const isSeen = mesh.visible && (member.reached || (member.shadowed && mesh.castShadow));
    const shown = member.tag?.switched || (isSeen && !member.tag?.isAlternative);
    const choice = key !== undefined && shown ? this.#choose(member, mesh, key) : undefined;
    member.fallback = choice && 'reason' in choice ? choice : undefined;
    const batch = member.fallback ? undefined : (choice as AnyBatch | undefined);

    if (batch !== member.batch) {
      this.#leave(member);
      member.batch = batch;
      member.deformationRow = batch?.style.deformation?.join(mesh) ?? 0;
      this.#switch(batch?.add(member), 'listener');
    } else batch?.rewrite(member);
    member.drawnBy = batch && batch.lone !== member ? 'listener' : shown || key === undefined ? 'engine' : undefined;
  }

  moved(member: Member, world: number[]): boolean {
    const { batch } = member;
    if (!batch && !member.fallback?.dependsOnPlace) return false;
    const fits =
      member.drawnBy === 'listener' &&
      isMirrored(world) === batch!.style.mirrored &&
      (batch!.style.deformation || !isSheared(world));
    if (fits && !this.#placeMatters) return batch!.move(member, world);
    this.changed(member);
    this.#switched(member);
    return false;
  }

  movedInChunk(tracked: TrackedChunk, from: number): number {
    return this.#placeMatters ? from : writeDynamic(tracked, from);
  }

  /** Whether a mesh's batch can depend on where it is. */
  get #placeMatters(): boolean {
    return this.#around.probes.length > 0;
  }

  removed(member: Member): void {
    this.#leave(member);
    member.geometry = this.#geometries.exchange(member.geometry);
    member.material = this.#materials.exchange(member.material);
    member.fallback = member.drawnBy = undefined;
  }

  #leave(member: Member): void {
    const { batch } = member;
    member.batch = undefined;
    batch?.style.deformation?.leave(member.deformationRow);
    this.#switch(batch?.remove(member), 'engine');
  }

  #switch(node: TrackedNode | undefined, drawnBy: TrackedNode['drawnBy']): void {
    if (!node) return;
    node.drawnBy = drawnBy;
    this.#switched(node);
  }

  #choose(member: Member, mesh: Mesh, key: string): AnyBatch | Rule {
    const { probes: all, pinned } = this.#around;
    const probes = all.length ? probesReaching(all, mesh) : NO_PROBES;
    const world = member.world();
    const { tag, watch, reached: isReached } = member;
    const candidate = { mesh, tag, isWatchable: watch !== undefined, isReached, world, pinned };
    for (const rule of MESH_RULES) if (rule.applies(candidate)) return rule;
    const treatments = this.#treatmentsOf(mesh, tag!);
    if (!Array.isArray(treatments)) return treatments;

    member.geometry = this.#geometries.exchange(member.geometry, mesh.geometry)!;
    member.material = this.#materials.exchange(member.material, mesh.material)!;
    const material = this.#materials.duplicatesOf(member.material);
    const batchMaterial = this.#materials.batchMaterialOf(material);
    if (batchMaterial.fallback) return batchMaterial.fallback;
    if (this.#geometries.wasEdited(mesh.geometry)) return EDITED;
    const geometry = this.#geometries.duplicatesOf(member.geometry);

    const keepsOne = tag!.pooled === true || treatments.some(isWorthAlone);
    const flags =
      +isMirrored(world) +
      2 * +(mesh.castShadow && member.shadowed) +
      4 * +mesh.receiveShadow +
      8 * +mesh.frustumCulled +
      16 * +keepsOne +
      32 * +(tag!.culledAlone === true);
    // Probes also choose what they show and light by group.
    const name = all.length
      ? JSON.stringify([probes.map((probe) => probe.id), this.#around.groupsThatMatter(mesh), key])
      : key;
    const settings = [
      material.id,
      flags,
      mesh.layers.mask,
      mesh.renderOrder,
      member.groupOrder,
      treatments.length && treatments.map(({ key }) => key).join('|'),
      name,
    ];
    // Copies come in runs, and comparing is cheaper than building a key.
    const last = this.#lastChoices.get(geometry);
    const tinted = tintOf(mesh) !== undefined;
    if (last && sameItems(last.settings, settings) && (!tinted || last.batch.style.tinted)) return last.batch;
    const id = `${mergerOf(treatments) ? 'merged' : geometry.id},${settings.join()}`;
    const known = this.#byId.get(id);
    const batch =
      known && (!tinted || known.style.tinted)
        ? known
        : this.#create({ id, member, geometry: geometry.canonical, batchMaterial, probes, keepsOne, treatments });
    this.#lastChoices.set(geometry, { settings, batch });
    // The first tint gives a batch another shader and one more array, so its members move to a new one.
    if (known && known !== batch) this.#outdated.push(known);
    return batch;
  }

  #treatmentsOf(mesh: Mesh, tag: Tag): Treatment[] | Rule {
    let treatments = NO_TREATMENTS;
    for (const extension of this.#extensions) {
      const treatment = extension.treat(mesh, tag, treatments);
      if (treatment && 'reason' in treatment) return treatment;
      if (treatment) treatments = [...treatments, treatment];
    }
    if (mesh.skeleton && !treatments.some(({ deformation }) => deformation)) return SKINNED;
    return mesh.morphTargetInfluences && !treatments.some(({ drawsShapeKeys }) => drawsShapeKeys)
      ? MORPHED
      : treatments;
  }

  #create(plan: BatchPlan): AnyBatch {
    const { batch, group } = createBatch(this.#v3d, this.#app, plan);
    this.root.children.push(group);
    this.#groups.set(batch, group);
    this.#byId.set(plan.id, batch);
    this.batches.add(batch);
    return batch;
  }

  /** Returns true if some meshes must be placed again, because a geometry or material was edited. */
  poll(): boolean {
    const edited = this.#geometries.poll();
    return this.#materials.poll() || edited;
  }

  get hasAdditive(): boolean {
    return this.#materials.hasAdditive;
  }

  /** Whether a mesh's geometry or material is waiting to be sorted again. */
  isUnsorted({ geometry, material }: Member): boolean {
    return material !== undefined && (!material.set || !geometry?.set);
  }

  /** Hands changes to the engine. Returns true if it is time to sweep. */
  commit(): boolean {
    for (let batch; (batch = this.#outdated.pop());) {
      for (const member of (batch.lone ? [batch.lone] : batch.members()) as Member[]) {
        this.changed(member);
        this.#switched(member);
      }
    }
    const batches = this.batches.items;
    let empty = 0;
    for (let i = 0; i < batches.length; i++) {
      const batch = batches[i]!;
      batch.commit();
      if (batch.size === 0) empty++;
    }
    return empty > KEPT_UNUSED || this.#geometries.unused > KEPT_UNUSED || this.#materials.unused > KEPT_UNUSED;
  }

  /** Frees what no mesh needs. `placeAgain` must re-place the unsorted meshes. */
  sweep(placeAgain: () => void): void {
    const orphaned = this.#geometries.sweep();
    if (this.#materials.sweep() || orphaned) placeAgain();
    for (const batch of this.batches.items) {
      if (batch.size) continue;
      batch.dispose();
      batch.selective?.dispose();
      this.batches.delete(batch);
      if (this.#byId.get(batch.id) === batch) this.#byId.delete(batch.id);
    }
    this.#lastChoices.clear();
    this.root.children = this.batches.items.map((batch) => this.#groups.get(batch)!);
    this.#materials.disposeUnused();
    const deformations = this.batches.items.flatMap(({ style }) => style.deformation ?? []);
    for (const extension of this.#extensions) extension.swept?.(deformations);
  }
}
