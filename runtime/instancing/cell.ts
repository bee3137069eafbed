import {
  createCellMesh,
  disposeCellMesh,
  INSTANCE_SIZES,
  type InstanceData,
  uploadRange,
} from '../engine/cell-mesh.js';
import { objectRandom } from '../engine/instance-shader.js';
import type { Box3, Engine, Geometry, InstancedMesh, Material, Object3D } from '../engine/types.js';
import { fitBounds, type Home, writeInstance } from './matrices.js';
import type { Slab } from './slab.js';
import type { Node } from './node.js';

/** What the cells of one batch have in common. */
export interface CellStyle {
  v3d: Engine;
  geometry: Geometry;
  extent: Float64Array;
  material: Material;
  objectInfo: boolean;
  mirrored: boolean;
  /** The group that holds the cells' meshes. */
  group: Object3D;
  /** Gives a new mesh the members' shadow flags, layers and so on. */
  dress(mesh: InstancedMesh): void;
  /** Sends a mesh's waiting changes to the GPU now. */
  upload(mesh: { geometry: Geometry }): void;
}

type Name = keyof InstanceData;

/** Each per-instance array of a batch, as `make` gives it. */
export function dataFor(style: CellStyle, make: (size: number, name: Name) => Float32Array): InstanceData {
  const names: Name[] = style.objectInfo ? ['instanceMatrix', 'prefabColor', 'prefabIds'] : ['instanceMatrix'];
  return Object.fromEntries(names.map((name) => [name, make(INSTANCE_SIZES[name], name)])) as InstanceData;
}

/**
 * Matrices are stored relative to a point near them, so that 32-bit floats stay exact far from the
 * world's origin. The fourth number is the furthest that any instance reaches from its own position.
 */
export function originAt(world: number[]): Float64Array {
  return Float64Array.from([...world.slice(12, 15), 0], (value) => (Number.isFinite(value) ? value : 0));
}

export function createMesh(style: CellStyle, data: InstanceData, origin: Float64Array, bounds: Box3): InstancedMesh {
  const mesh = createCellMesh(style.v3d, style.geometry, style.material, data, bounds);
  mesh.matrixWorld.setPosition(origin[0]!, origin[1]!, origin[2]!).elements[0] = style.mirrored ? -1 : 1;
  style.dress(mesh);
  return mesh;
}

/** Queues a range of instances for upload: their matrices, and perhaps their Object Info. */
export function queueUpload(
  { instanceMatrix, geometry }: InstancedMesh,
  first: number,
  last: number,
  withInfo: boolean,
): void {
  uploadRange(instanceMatrix, first, last);
  const { prefabColor, prefabIds } = geometry.attributes;
  if (!withInfo || !prefabColor) return;
  uploadRange(prefabColor, first, last);
  uploadRange(prefabIds!, first, last);
}

/** A cell's share of a slab, and where its changes are reported. */
export interface Plot {
  data: InstanceData;
  slab: Slab;
  /** Its first instance in the slab. */
  start: number;
}

const NONE = 1 << 29;

/** Members that are near each other, drawn in one call and culled together. */
export class Cell implements Home {
  readonly members: Node[] = [];
  readonly origin: Float64Array;
  readonly flip: number;
  readonly extent: Float64Array;
  readonly bounds: Box3;
  /** Unset once the cell has outgrown its plot, or if it never had one. */
  plot: Plot | undefined;
  #style: CellStyle;
  #data: InstanceData;
  #mesh: InstancedMesh | undefined;
  /** The batch's list of the cells that need a commit. */
  #touched: Cell[];
  /** The slots that were written since the last commit. */
  #first = NONE;
  #last = -1;
  #infoChanged = false;

  constructor(style: CellStyle, touched: Cell[], origin: Float64Array, plot?: Plot) {
    this.#style = style;
    this.#touched = touched;
    this.origin = origin;
    this.flip = style.mirrored ? -1 : 1;
    this.extent = style.extent;
    this.bounds = new style.v3d.Box3();
    this.plot = plot;
    this.#data = plot?.data ?? dataFor(style, (size) => new Float32Array(8 * size));
  }

  get matrices(): Float32Array {
    return this.#data.instanceMatrix;
  }

  add(node: Node, world: number[]): void {
    const slot = this.members.push(node) - 1;
    node.seat(this, slot);
    if (slot * 16 >= this.matrices.length) this.#resize(slot * 2);
    this.write(slot, world);
    this.writeInfo(node);
  }

  remove(node: Node): void {
    const last = this.members.pop()!;
    const from = last.slot;
    const to = node.slot;
    if (last !== node) (this.members[to] = last).seat(this, to);
    node.seat(undefined);
    const { instanceMatrix, prefabColor, prefabIds } = this.#data;
    // A slab is drawn whole, gaps included, so a gap must be a matrix of no size.
    instanceMatrix.copyWithin(to * 16, from * 16, from * 16 + 16).fill(0, from * 16, from * 16 + 15);
    prefabColor?.copyWithin(to * 4, from * 4, from * 4 + 4);
    prefabIds?.copyWithin(to * 2, from * 2, from * 2 + 2);
    this.#infoChanged = true;
    this.touch(to);
    if (this.plot) this.touch(from);
  }

  write(slot: number, world: number[]): void {
    writeInstance(this, slot, world);
    this.touch(slot);
  }

  /** Catches up with members that were written through its slab. */
  refit(): void {
    const count = this.members.length;
    fitBounds(this, count);
    if (this.#mesh && count) queueUpload(this.#mesh, 0, count - 1, false);
  }

  writeInfo({ object, slot }: Node): void {
    const { prefabColor, prefabIds } = this.#data;
    if (!prefabColor || !prefabIds) return;
    const { r, g, b } = object.objectColor;
    prefabColor.set([r, g, b, object.objectAlpha], slot * 4);
    prefabIds.set([object.objectIndex, objectRandom(object.uuid)], slot * 2);
    this.#infoChanged = true;
  }

  touch(slot: number): void {
    if (this.#last < 0) this.#touched.push(this);
    if (slot < this.#first) this.#first = slot;
    if (slot > this.#last) this.#last = slot;
  }

  /** Hands the changes to the engine. */
  commit(): void {
    const count = this.members.length;
    const capacity = this.matrices.length / 16;
    if (!this.plot && capacity > 64 && count < capacity / 4) this.#resize(count * 2);

    if (this.#mesh) queueUpload(this.#mesh, this.#first, this.#last, this.#infoChanged);
    const mesh = (this.#mesh ??= this.#createMesh());
    mesh.count = count;
    mesh.visible = count > 0;
    this.plot?.slab.changed(this, this.#first, this.#last, this.#infoChanged);
    this.#first = NONE;
    this.#last = -1;
    this.#infoChanged = false;
  }

  /** A GPU buffer cannot change its size, so the mesh is made again at the next commit. */
  #resize(capacity: number): void {
    const old = this.#data;
    this.dispose();
    this.#data = dataFor(this.#style, (size, name) => {
      const array = new Float32Array(Math.max(capacity, 8) * size);
      array.set(old[name]!.subarray(0, array.length));
      return array;
    });
    if (!this.plot) return;
    old.instanceMatrix.fill(0);
    this.plot.slab.settle();
    this.plot.slab.changed(this, 0, old.instanceMatrix.length / 16 - 1, false);
    this.plot = undefined;
    this.members.forEach((node, slot) => node.seat(this, slot));
  }

  #createMesh(): InstancedMesh {
    const mesh = createMesh(this.#style, this.#data, this.origin, this.bounds);
    // Annotations cast rays in the middle of a frame, when dormant members are out of the graph.
    mesh.raycast = (raycaster, hits) => {
      this.plot?.slab.settle();
      if (!raycaster.ray.intersectsBox(new this.#style.v3d.Box3().copy(this.bounds).applyMatrix4(mesh.matrixWorld)))
        return;
      for (const { object, open } of this.members) if (!open) object.raycast(raycaster, hits);
    };
    (this.plot?.slab ?? this.#style).group.children.push(mesh);
    return mesh;
  }

  dispose(): void {
    if (!this.#mesh) return;
    const { group } = this.plot?.slab ?? this.#style;
    group.children = group.children.filter((child) => child !== this.#mesh);
    disposeCellMesh(this.#mesh);
    this.#mesh = undefined;
  }
}
