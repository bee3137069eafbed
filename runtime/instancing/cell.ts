import {
  createCellMesh,
  disposeCellMesh,
  INSTANCE_SIZES,
  type InstanceData,
  uploadRange,
} from '../engine/cell-mesh.js';
import { objectRandom } from '../engine/instance-shader.js';
import type { Box3, Engine, Geometry, InstancedMesh, Material, Object3D } from '../engine/types.js';
import { writeInstance } from './matrices.js';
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
}

/** Members that are near each other, drawn in one call and culled together. */
export class Cell {
  readonly members: Node[] = [];
  readonly bounds: Box3;
  #style: CellStyle;
  /** Matrices are stored relative to this, so that 32-bit floats stay exact far from the world's origin. */
  #origin: Float64Array;
  #flip: number;
  #data: InstanceData;
  #mesh: InstancedMesh | undefined;
  /** The slots that were written since the last commit. */
  #first = 1 << 29;
  #last = -1;
  #infoChanged = false;

  constructor(style: CellStyle, near: Object3D, capacity: number) {
    this.#style = style;
    this.#origin = Float64Array.from(near.matrixWorld.elements.slice(12, 15), (value) =>
      Number.isFinite(value) ? value : 0,
    );
    this.#flip = style.mirrored ? -1 : 1;
    this.bounds = new style.v3d.Box3();
    this.#data = { instanceMatrix: new Float32Array(0) };
    this.#resize(capacity);
  }

  add(node: Node): void {
    node.cell = this;
    node.slot = this.members.push(node) - 1;
    if (node.slot * 16 >= this.#data.instanceMatrix.length) this.#resize(node.slot * 2);
    this.write(node);
    this.writeInfo(node);
  }

  remove(node: Node): void {
    const last = this.members.pop()!;
    node.cell = undefined;
    if (last === node) return;
    const from = last.slot;
    const to = (last.slot = node.slot);
    this.members[to] = last;
    const { instanceMatrix, prefabColor, prefabIds } = this.#data;
    instanceMatrix.copyWithin(to * 16, from * 16, from * 16 + 16);
    prefabColor?.copyWithin(to * 4, from * 4, from * 4 + 4);
    prefabIds?.copyWithin(to * 2, from * 2, from * 2 + 2);
    this.#infoChanged = true;
    this.#touch(to);
  }

  write({ object, slot }: Node): void {
    writeInstance(
      this.#data.instanceMatrix,
      slot,
      object.matrixWorld.elements,
      this.#origin,
      this.#flip,
      this.#style.extent,
      this.bounds,
    );
    this.#touch(slot);
  }

  writeInfo({ object, slot }: Node): void {
    const { prefabColor, prefabIds } = this.#data;
    if (!prefabColor || !prefabIds) return;
    const { r, g, b } = object.objectColor;
    prefabColor.set([r, g, b, object.objectAlpha], slot * 4);
    prefabIds.set([object.objectIndex, objectRandom(object.uuid)], slot * 2);
    this.#infoChanged = true;
  }

  #touch(slot: number): void {
    if (slot < this.#first) this.#first = slot;
    if (slot > this.#last) this.#last = slot;
  }

  /** Hands the changes to the engine. */
  commit(): void {
    const count = this.members.length;
    const capacity = this.#data.instanceMatrix.length / 16;
    if (capacity > 64 && count < capacity / 4) this.#resize(count * 2);

    const mesh = this.#mesh ?? this.#createMesh();
    mesh.count = count;
    mesh.visible = count > 0;
    if (this.#last < 0) return;
    uploadRange(mesh.instanceMatrix, this.#first, this.#last);
    if (this.#infoChanged && this.#style.objectInfo) {
      uploadRange(mesh.geometry.attributes.prefabColor!, this.#first, this.#last);
      uploadRange(mesh.geometry.attributes.prefabIds!, this.#first, this.#last);
    }
    this.#clean();
  }

  #clean(): void {
    this.#first = 1 << 29;
    this.#last = -1;
    this.#infoChanged = false;
  }

  /** A GPU buffer cannot change its size, so the mesh is made again at the next commit. */
  #resize(capacity: number): void {
    const names = this.#style.objectInfo
      ? (['instanceMatrix', 'prefabColor', 'prefabIds'] as const)
      : (['instanceMatrix'] as const);
    for (const name of names) {
      const array = new Float32Array(Math.max(capacity, 8) * INSTANCE_SIZES[name]);
      array.set(this.#data[name]?.subarray(0, array.length) ?? []);
      this.#data[name] = array;
    }
    this.dispose();
  }

  #createMesh(): InstancedMesh {
    const { v3d, geometry, material, group, dress } = this.#style;
    const mesh = (this.#mesh = createCellMesh(v3d, geometry, material, this.#data, this.bounds));
    mesh.matrixWorld.setPosition(this.#origin[0]!, this.#origin[1]!, this.#origin[2]!).elements[0] = this.#flip;
    // Annotations cast rays in the middle of a frame, when dormant members are out of the graph.
    mesh.raycast = (raycaster, hits) => {
      if (!raycaster.ray.intersectsBox(new v3d.Box3().copy(this.bounds).applyMatrix4(mesh.matrixWorld))) return;
      for (const { object, open } of this.members) if (!open) object.raycast(raycaster, hits);
    };
    dress(mesh);
    group.children.push(mesh);
    this.#clean();
    return mesh;
  }

  dispose(): void {
    if (!this.#mesh) return;
    const { group } = this.#style;
    group.children = group.children.filter((child) => child !== this.#mesh);
    disposeCellMesh(this.#mesh);
    this.#mesh = undefined;
  }
}
