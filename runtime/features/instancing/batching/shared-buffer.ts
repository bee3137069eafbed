import { cullWith, disposeCellMesh, EXTRAS, type Frustum, queueUpload } from '../../../engine/shaders/cell-mesh.js';
import type { Box3, InstancedMesh, Object3D } from '../../../engine/types.js';
import type { InstanceTarget } from '../math/instances.js';
import { Cell } from './cell.js';
import { type CellStyle, createMesh, dataFor } from './style.js';

/** The whole is drawn when this share of it is in view, so that under twice the visible instances are submitted. */
const MOSTLY = 0.7;
/** Changes are noted for rows of this many instances, as a power of two. */
const ROW = 4;
/** Changes that are fewer rows apart than this are uploaded together: a call costs more than the gap. */
const GAP = 32;
/** Who has yet to hear of a row's change: the whole mesh, or the row's cell. */
const FOR_WHOLE = 1;
const FOR_CELL = 2;

/**
 * The cells of a split batch, side by side in one array. Each camera and light draws the cells that
 * it sees, or, if it sees most of them, the whole array in a single call.
 */
export class SharedBuffer implements InstanceTarget {
  readonly cells: Cell[];
  /** Holds the cells' meshes. */
  readonly group: Object3D;
  readonly matrices: Float32Array;
  readonly origin: Float64Array;
  readonly flip: number;
  readonly extent: Float64Array;
  readonly bounds: Box3;
  #style: CellStyle;
  #whole: InstancedMesh;
  #box: Box3;
  #rows: Uint8Array;
  /** The marks of all rows together. */
  #marks = 0;
  #infoPending = false;
  #written = false;

  constructor(style: CellStyle, touched: Cell[], origin: Float64Array, sizes: number[]) {
    const { v3d } = style;
    // A little room, as members come and go.
    const capacities = sizes.map((size) => size + 2 + (size >> 5));
    const total = capacities.reduce((sum, capacity) => sum + capacity);
    const data = dataFor(style, (size) => new Float32Array(total * size));
    this.#style = style;
    this.origin = origin;
    this.flip = style.mirrored ? -1 : 1;
    this.matrices = data.instanceMatrix;
    this.extent = style.extent;
    this.bounds = new v3d.Box3();
    this.#box = new v3d.Box3();
    this.#rows = new Uint8Array((total >> ROW) + 1);
    this.group = new v3d.Object3D();
    this.#whole = Object.assign(createMesh(style, data, origin, this.bounds), { count: total, raycast() {} });
    // The whole comes first in each walk, and decides for the cells.
    cullWith(this.#whole, (frustum) => this.#choose(frustum));
    style.group.children.push(this.#whole, this.group);

    let end = 0;
    this.cells = capacities.map((capacity) => {
      const start = end;
      end += capacity;
      const share = dataFor(style, (size, name) => data[name]!.subarray(start * size, end * size));
      return new Cell(style, touched, origin, { data: share, buffer: this, start });
    });
  }

  /** A cell has written its slots `first` to `last`. */
  changed({ slice, bounds }: Cell, first: number, last: number, withInfo: boolean): void {
    for (let row = (slice!.start + first) >> ROW; row <= (slice!.start + last) >> ROW; row++)
      this.#rows[row]! |= FOR_WHOLE;
    this.#marks |= FOR_WHOLE;
    this.#infoPending ||= withInfo;
    this.bounds.union(bounds);
  }

  /** A member was written here. Its cell hears of it only when it is needed, which is never while all is in view. */
  touch(index: number): void {
    this.#rows[index >> ROW] = this.#marks = FOR_WHOLE | FOR_CELL;
    this.#written = true;
  }

  /** Whether anything was written here since the last call. */
  takeWrites(): boolean {
    const written = this.#written;
    this.#written = false;
    return written;
  }

  /** Brings the cells' boxes and meshes up to date with what was written here. */
  settle(): void {
    if (!(this.#marks & FOR_CELL)) return;
    const rows = this.#rows;
    for (const cell of this.cells) {
      const { slice, matrices } = cell;
      if (!slice) continue;
      let marks = 0;
      for (let row = slice.start >> ROW; row << ROW < slice.start + matrices.length / 16; row++) marks |= rows[row]!;
      if (marks & FOR_CELL) cell.refit();
    }
    this.#clear(FOR_CELL);
  }

  #clear(mark: number): void {
    for (let row = 0; row < this.#rows.length; row++) this.#rows[row]! &= ~mark;
    this.#marks &= ~mark;
  }

  #choose(frustum: Frustum): boolean {
    const whole = this.#contains(frustum) || this.#mostlySeen(frustum);
    this.group.visible = !whole;
    this.group.disableChildRendering = whole;
    if (whole && this.#marks & FOR_WHOLE) this.#upload();
    return whole;
  }

  #inWorld(bounds: Box3): Box3 {
    return this.#box.copy(bounds).applyMatrix4(this.#whole.matrixWorld);
  }

  #contains({ planes }: Frustum): boolean {
    const { min, max } = this.#inWorld(this.bounds);
    for (let i = 0; i < planes.length; i++) {
      const { normal, constant } = planes[i]!;
      const { x, y, z } = normal;
      if (!(x * (x > 0 ? min : max).x + y * (y > 0 ? min : max).y + z * (z > 0 ? min : max).z + constant >= 0))
        return false;
    }
    return true;
  }

  #mostlySeen(frustum: Frustum): boolean {
    this.settle();
    let seen = 0;
    for (let i = 0; i < this.cells.length; i++) {
      const { slice, bounds, members } = this.cells[i]!;
      if (slice && frustum.intersectsBox(this.#inWorld(bounds))) seen += members.length;
    }
    return seen >= MOSTLY * this.#whole.count;
  }

  /** The engine keeps one range for each buffer, so each is sent by itself. */
  #upload(): void {
    const rows = this.#rows;
    const { attributes } = this.#whole.geometry;
    // These attributes are uploaded whole and first, because the engine updates a geometry's attributes only once in a frame.
    if (this.#infoPending) for (const name of EXTRAS) if (attributes[name]) attributes[name].version++;
    let last = -1;
    for (let row = 0; row < rows.length; row++) {
      if (!(rows[row]! & FOR_WHOLE)) continue;
      if (last >= 0) this.#style.upload(this.#whole);
      const first = row;
      for (last = row; row < rows.length && row - last < GAP; row++) if (rows[row]! & FOR_WHOLE) last = row;
      row = last;
      queueUpload(this.#whole, first << ROW, Math.min((last + 1) << ROW, this.#whole.count) - 1, false);
    }
    this.#clear(FOR_WHOLE);
    this.#infoPending = false;
  }

  dispose(): void {
    const { group } = this.#style;
    group.children = group.children.filter((child) => child !== this.#whole && child !== this.group);
    disposeCellMesh(this.#whole);
  }
}
