import { disposeCellMesh, type InstanceData, queueUpload } from '../../../engine/shaders/cell-mesh.js';
import { objectRandom } from '../../../engine/shaders/instance-shader.js';
import { POSE_ROW } from '../../../engine/shaders/posing.js';
import { tintOf } from '../../../engine/shaders/tint.js';
import type { Box3, InstancedMesh, Object3D } from '../../../engine/types.js';
import { fitBounds, type InstanceTarget, writeInstance } from '../math/instances.js';
import type { Instance } from './instance.js';
import { type CellStyle, createMesh, dataFor } from './style.js';

/** A cell's part of a buffer that it shares with others. */
export interface BufferSlice {
  data: InstanceData;
  /** Its first instance in the buffer. */
  start: number;
  buffer: InstanceTarget & {
    /** Holds the cells' meshes. */
    readonly group: Object3D;
    changed(cell: Cell, first: number, last: number, withInfo: boolean): void;
    settle(): void;
  };
}

const NONE = 1 << 29;
const WHITE = [1, 1, 1, 1];

/** Members that are near each other, drawn in one call and culled together. */
export class Cell implements InstanceTarget {
  readonly members: Instance<Cell>[] = [];
  readonly origin: Float64Array;
  readonly flip: number;
  readonly extent: Float64Array;
  readonly bounds: Box3;
  /** Unset once the cell has outgrown its slice, or if it never had one. */
  slice: BufferSlice | undefined;
  #style: CellStyle;
  #data: InstanceData;
  #mesh: InstancedMesh | undefined;
  /** The batch's list of the cells that need a commit. */
  #touched: Cell[];
  /** The slots that were written since the last commit. */
  #first = NONE;
  #last = -1;
  #infoChanged = false;

  constructor(style: CellStyle, touched: Cell[], origin: Float64Array, slice?: BufferSlice, capacity = 8) {
    this.#style = style;
    this.#touched = touched;
    this.origin = origin;
    this.flip = style.mirrored ? -1 : 1;
    this.extent = style.extent;
    this.bounds = new style.v3d.Box3();
    this.slice = slice;
    this.#data = slice?.data ?? dataFor(style, (size) => new Float32Array(capacity * size));
  }

  get data(): InstanceData {
    return this.#data;
  }

  get matrices(): Float32Array {
    return this.#data.instanceMatrix;
  }

  add(member: Instance<Cell>, world: number[]): void {
    const slot = this.members.push(member) - 1;
    this.#assign(member, slot);
    if (slot * 16 >= this.matrices.length) this.#resize(slot * 2);
    this.write(slot, world);
    this.writeInfo(member);
  }

  #assign(member: Instance<Cell>, slot: number): void {
    member.assign(this, slot, this.slice?.buffer ?? this, this.slice?.start);
  }

  remove(member: Instance<Cell>): void {
    const last = this.members.pop()!;
    const from = last.slot;
    const to = member.slot;
    if (last !== member) this.#assign((this.members[to] = last), to);
    member.assign(undefined);
    const { instanceMatrix, prefabColor, prefabIds, prefabTint } = this.#data;
    // A shared buffer is drawn whole, gaps included, so a gap must be a matrix of no size.
    instanceMatrix.copyWithin(to * 16, from * 16, from * 16 + 16).fill(0, from * 16, from * 16 + 15);
    prefabColor?.copyWithin(to * 4, from * 4, from * 4 + 4);
    prefabTint?.copyWithin(to * 4, from * 4, from * 4 + 4);
    prefabIds?.copyWithin(to * 2, from * 2, from * 2 + 2);
    this.#infoChanged = true;
    this.touch(to);
    if (this.slice) this.touch(from);
  }

  write(slot: number, world: number[]): void {
    writeInstance(this, slot, world);
    this.touch(slot);
  }

  /** Catches up with members that were written through the shared buffer. */
  refit(): void {
    const count = this.members.length;
    fitBounds(this, count);
    if (this.#mesh && count) queueUpload(this.#mesh, 0, count - 1, false);
  }

  writeInfo({ object, slot, deformationRow }: Instance<Cell>): void {
    this.matrices[slot * 16 + POSE_ROW] = deformationRow;
    const { prefabColor, prefabIds, prefabTint } = this.#data;
    prefabTint?.set(tintOf(object) ?? WHITE, slot * 4);
    if (prefabTint) this.#infoChanged = true;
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
    if (!this.slice && capacity > 64 && count < capacity / 4) this.#resize(count * 2);

    if (this.#mesh) queueUpload(this.#mesh, this.#first, this.#last, this.#infoChanged);
    const mesh = (this.#mesh ??= this.#createMesh());
    mesh.count = count;
    mesh.visible = count > 0;
    this.slice?.buffer.changed(this, this.#first, this.#last, this.#infoChanged);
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
    if (!this.slice) return;
    old.instanceMatrix.fill(0);
    this.slice.buffer.settle();
    this.slice.buffer.changed(this, 0, old.instanceMatrix.length / 16 - 1, false);
    this.slice = undefined;
    this.members.forEach((member, slot) => this.#assign(member, slot));
  }

  #createMesh(): InstancedMesh {
    const mesh = createMesh(this.#style, this.#data, this.origin, this.bounds);
    // Annotations cast rays in the middle of a frame, when dormant members are out of the graph.
    mesh.raycast = (raycaster, hits) => {
      this.slice?.buffer.settle();
      if (!raycaster.ray.intersectsBox(new this.#style.v3d.Box3().copy(this.bounds).applyMatrix4(mesh.matrixWorld)))
        return;
      for (const { object, open } of this.members) if (!open) object.raycast(raycaster, hits);
    };
    (this.slice?.buffer ?? this.#style).group.children.push(mesh);
    return mesh;
  }

  dispose(): void {
    if (!this.#mesh) return;
    const { group } = this.slice?.buffer ?? this.#style;
    group.children = group.children.filter((child) => child !== this.#mesh);
    disposeCellMesh(this.#mesh);
    this.#mesh = undefined;
  }
}
