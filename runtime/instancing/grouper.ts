import { Bucket } from '../common/bucket.js';
import { type Probe, probesReaching, setReachedBy } from '../engine/probes.js';
import type { App, Engine, Geometry, Mesh, Object3D } from '../engine/types.js';
import { Batch } from './batch.js';
import type { CellStyle } from './cell.js';
import { type Look, Looks } from './looks.js';
import { extentOf } from './matrices.js';
import type { Node } from './node.js';
import { EDITED, fits, isMirrored, MESH_RULES, type Rule } from './rules.js';
import { Shapes } from './shapes.js';
import type { Surroundings } from './surroundings.js';
import type { Members } from './tree.js';

const NO_PROBES: Probe[] = [];
/** So many unused batches, geometries or materials are kept, as a pool that is empty now will want them again. */
const KEPT_UNUSED = 64;

/** Puts each tagged mesh into the batch that it fits, or leaves it to the engine. */
export class Grouper implements Members {
  readonly batches = new Bucket<Batch>();
  /** Holds the batches. It is in the scene only while a frame is drawn. */
  readonly root: Object3D;
  #v3d: Engine;
  #app: App;
  #around: Surroundings;
  #switched: (node: Node) => void;
  #shapes = new Shapes();
  #looks: Looks;
  #byId = new Map<string, Batch>();

  /** `switched` is called for a mesh that starts or stops being drawn alone because of another. */
  constructor(v3d: Engine, app: App, around: Surroundings, switched: (node: Node) => void) {
    this.#v3d = v3d;
    this.#app = app;
    this.#around = around;
    this.#switched = switched;
    this.#looks = new Looks(v3d, app);
    this.root = new v3d.Object3D();
    this.root.updateMatrixWorld = this.root.updateWorldMatrix = () => {};
  }

  place(node: Node): void {
    const mesh = node.object as Mesh;
    const key = node.tag?.key;
    const shown = mesh.visible && (node.reached || (node.shadowed && mesh.castShadow));
    const batch = key !== undefined && shown ? this.#choose(node, mesh, key) : undefined;
    node.broken = batch instanceof Batch ? undefined : batch;

    if (batch !== node.batch) {
      this.#leave(node);
      if (batch instanceof Batch) this.#setAlone(batch.add(node), false);
    } else if (node.cell) {
      node.cell.write(node.slot, mesh.matrixWorld.elements);
      node.cell.writeInfo(node);
    }
    node.drawsItself = (shown || key === undefined) && !node.cell;
  }

  move(node: Node, world: number[]): void {
    if (!this.placeMatters && node.cell && fits(node.cell, world)) return node.batch!.move(node, world);
    this.place(node);
    this.#switched(node);
  }

  get placeMatters(): boolean {
    return this.#around.probes.length > 0;
  }

  drop(node: Node): void {
    this.#leave(node);
    node.geometry = this.#shapes.exchange(node.geometry);
    node.material = this.#looks.exchange(node.material);
    node.broken = undefined;
  }

  #leave(node: Node): void {
    this.#setAlone(node.batch?.remove(node), true);
  }

  #setAlone(node: Node | undefined, alone: boolean): void {
    if (!node) return;
    node.drawsItself = alone;
    this.#switched(node);
  }

  #choose(node: Node, mesh: Mesh, key: string): Batch | Rule {
    const { probes: all, pinned } = this.#around;
    const probes = all.length ? probesReaching(all, mesh) : NO_PROBES;
    const candidate = { node, mesh, probes, pinned };
    for (const rule of MESH_RULES) if (rule.applies(candidate)) return rule;

    node.geometry = this.#shapes.exchange(node.geometry, mesh.geometry)!;
    node.material = this.#looks.exchange(node.material, mesh.material)!;
    const material = this.#looks.kindOf(node.material);
    const look = this.#looks.lookOf(material);
    if (look.broken) return look.broken;
    if (this.#shapes.wasEdited(mesh.geometry)) return EDITED;
    const shape = this.#shapes.kindOf(node.geometry);

    const pooled = node.tag!.pooled === true;
    const flags =
      +isMirrored(mesh.matrixWorld.elements) +
      2 * +(mesh.castShadow && node.shadowed) +
      4 * +mesh.receiveShadow +
      8 * +mesh.frustumCulled +
      16 * +pooled;
    // Probes also choose what they show and light by group.
    const probeId = all.length
      ? JSON.stringify([probes.map((probe) => probe.id), this.#around.groupsThatMatter(mesh)])
      : '';
    const id = `${shape.id},${material.id},${flags},${mesh.layers.mask},${mesh.renderOrder},${node.groupOrder},${probeId}${key}`;
    return this.#byId.get(id) ?? this.#create(id, node, shape.leader, look, probes);
  }

  #create(id: string, node: Node, geometry: Geometry, look: Look, probes: Probe[]): Batch {
    const v3d = this.#v3d;
    const mesh = node.object as Mesh;
    const group = new v3d.Group();
    group.renderOrder = node.groupOrder;
    group.layers.mask = -1;
    this.root.children.push(group);

    const { receiveShadow, frustumCulled, renderOrder } = mesh;
    const settings = {
      castShadow: mesh.castShadow && node.shadowed,
      receiveShadow,
      frustumCulled,
      renderOrder,
      groupNames: mesh.groupNames.slice(),
    };
    const { mask } = mesh.layers;
    const upload: CellStyle['upload'] = (object) => this.#app.renderer?.updateGeometry(object);
    const dress = (cell: Mesh) => {
      Object.assign(cell, settings).layers.mask = mask;
      setReachedBy(cell, probes);
      // The engine frees a geometry's buffers on `dispose` only if it has met that geometry itself.
      upload({ geometry });
    };
    const mirrored = isMirrored(mesh.matrixWorld.elements);
    const style = {
      v3d,
      geometry,
      extent: extentOf(geometry),
      material: look.view!,
      objectInfo: look.shading === 'object-info',
      mirrored,
      group,
      dress,
      upload,
    };
    const batch = new Batch(id, style, node.tag!.pooled === true, frustumCulled);
    this.#byId.set(id, batch);
    this.batches.add(batch);
    return batch;
  }

  /** Returns true if some meshes must be placed again, because a geometry or material was edited. */
  poll(): boolean {
    const edited = this.#shapes.poll();
    return this.#looks.poll() || edited;
  }

  /** Whether a mesh's geometry or material is waiting to be sorted again. */
  isUnsorted({ geometry, material }: Node): boolean {
    return material !== undefined && (!material.kind || !geometry?.kind);
  }

  /** Hands changes to the engine. Returns true if it is time to sweep. */
  commit(): boolean {
    const batches = this.batches.items;
    let empty = 0;
    for (let i = 0; i < batches.length; i++) {
      const batch = batches[i]!;
      batch.commit();
      if (batch.size === 0) empty++;
    }
    return empty > KEPT_UNUSED || this.#shapes.unused > KEPT_UNUSED || this.#looks.unused > KEPT_UNUSED;
  }

  /** Frees what no mesh needs. `placeAgain` must re-place the unsorted meshes. */
  sweep(placeAgain: () => void): void {
    const orphaned = this.#shapes.sweep();
    if (this.#looks.sweep() || orphaned) placeAgain();
    for (const batch of this.batches.items) {
      if (batch.size) continue;
      batch.dispose();
      this.batches.delete(batch);
      this.#byId.delete(batch.id);
    }
    this.root.children = this.batches.items.map(({ style }) => style.group);
    this.#looks.disposeUnused();
  }
}
