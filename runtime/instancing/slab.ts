import { cullWith, disposeCellMesh, type Frustum } from '../engine/cell-mesh.js';
import type { Box3, InstancedMesh, Object3D } from '../engine/types.js';
import { Cell, type CellStyle, createMesh, dataFor, queueUpload } from './cell.js';

/** The whole is drawn when this share of it is in view, so that under twice the visible instances are submitted. */
const MOSTLY = 0.7;
/** Changes that are fewer instances apart than this are uploaded together: a call costs more than the gap. */
const GAP = 512;

/**
 * The cells of a split batch, side by side in one array. Each camera and light draws the cells that
 * it sees, or, if it sees most of them, the whole array in a single call.
 */
export class Slab {
  readonly cells: Cell[];
  #style: CellStyle;
  #whole: InstancedMesh;
  #detail: Object3D;
  #bounds: Box3;
  #box: Box3;
  /** For each cell, the first and last instance that the whole has yet to upload. */
  #pending: Int32Array;
  #anyPending = false;
  #infoPending = false;

  constructor(style: CellStyle, touched: Cell[], origin: Float64Array, sizes: number[]) {
    const { v3d } = style;
    // A little room, as members come and go.
    const capacities = sizes.map((size) => size + 2 + (size >> 5));
    const total = capacities.reduce((sum, capacity) => sum + capacity);
    const data = dataFor(style, (size) => new Float32Array(total * size));
    this.#style = style;
    this.#bounds = new v3d.Box3();
    this.#box = new v3d.Box3();
    this.#pending = new Int32Array(sizes.length * 2).fill(-1);
    this.#detail = new v3d.Object3D();
    this.#whole = Object.assign(createMesh(style, data, origin, this.#bounds), { count: total, raycast() {} });
    // The whole comes first in each walk, and decides for the cells.
    cullWith(this.#whole, (frustum) => this.#choose(frustum));
    style.group.children.push(this.#whole, this.#detail);

    let end = 0;
    this.cells = capacities.map((capacity, i) => {
      const start = end;
      end += capacity;
      const cell: Cell = new Cell(style, touched, origin, {
        data: dataFor(style, (size, name) => data[name]!.subarray(start * size, (start + capacity) * size)),
        group: this.#detail,
        changed: (first, last, withInfo) => {
          const pending = this.#pending;
          if (pending[i * 2]! < 0 || start + first < pending[i * 2]!) pending[i * 2] = start + first;
          if (start + last > pending[i * 2 + 1]!) pending[i * 2 + 1] = start + last;
          this.#anyPending = true;
          this.#infoPending ||= withInfo;
          this.#bounds.union(cell.bounds);
        },
      });
      return cell;
    });
  }

  #choose(frustum: Frustum): boolean {
    const whole = this.#contains(frustum) || this.#mostlySeen(frustum);
    this.#detail.visible = !whole;
    this.#detail.disableChildRendering = whole;
    if (whole && this.#anyPending) this.#upload();
    return whole;
  }

  #inWorld(bounds: Box3): Box3 {
    return this.#box.copy(bounds).applyMatrix4(this.#whole.matrixWorld);
  }

  #contains({ planes }: Frustum): boolean {
    const { min, max } = this.#inWorld(this.#bounds);
    for (let i = 0; i < planes.length; i++) {
      const { normal, constant } = planes[i]!;
      const { x, y, z } = normal;
      if (!(x * (x > 0 ? min : max).x + y * (y > 0 ? min : max).y + z * (z > 0 ? min : max).z + constant >= 0))
        return false;
    }
    return true;
  }

  #mostlySeen(frustum: Frustum): boolean {
    let seen = 0;
    for (let i = 0; i < this.cells.length; i++) {
      const { plot, bounds, members } = this.cells[i]!;
      if (plot && frustum.intersectsBox(this.#inWorld(bounds))) seen += members.length;
    }
    return seen >= MOSTLY * this.#whole.count;
  }

  /** The engine keeps one range for each buffer, so each is sent by itself. */
  #upload(): void {
    const pending = this.#pending;
    const { prefabColor, prefabIds } = this.#whole.geometry.attributes;
    // These go whole, and first: the engine updates a geometry's attributes only once in a frame.
    if (this.#infoPending && prefabColor) for (const attribute of [prefabColor, prefabIds!]) attribute.version++;
    let last = -1;
    for (let i = 0; i < pending.length; i += 2) {
      if (pending[i]! < 0) continue;
      if (last >= 0 && pending[i]! - last > GAP) this.#style.upload(this.#whole);
      last = pending[i + 1]!;
      queueUpload(this.#whole, pending[i]!, last, false);
    }
    pending.fill(-1);
    this.#anyPending = this.#infoPending = false;
  }

  dispose(): void {
    const { group } = this.#style;
    group.children = group.children.filter((child) => child !== this.#whole && child !== this.#detail);
    disposeCellMesh(this.#whole);
  }
}
