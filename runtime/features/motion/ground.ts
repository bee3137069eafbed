/** The height of a mesh under a point. Its triangles are sorted into a level grid, so a look-up tests only a few. */
import { sameItems } from '../../common/arrays.js';
import type { Matrix4, Mesh, Vector3 } from '../../engine/types.js';
import { geometryStamp } from '../../engine/watching/geometry.js';

/** A search among several meshes: the highest ground that is no higher than `top`, and else the lowest above that. */
export interface Footing {
  top: number;
  below: number;
  above: number;
}

/** For each triangle: a corner, the two rows that turn an offset from it into shares of its edges, and the edges' rises. */
const SIZE = 9;
/** A point that is this far outside a triangle, as a share of its edges, is on it. That closes the seams. */
const SEAM = 1e-6;

export class Ground {
  #mesh: Mesh;
  #frame = -1;
  #stamp: unknown[] = [];
  #triangles = new Float64Array(0);
  /** The triangles of cell `i` are `#items` from `#starts[i]` up to `#starts[i + 1]`. */
  #starts = new Uint32Array(2);
  #items = new Uint32Array(0);
  #left = 0;
  #near = 0;
  #cellsInUnit = 1;
  #columns = 0;
  #rows = 0;
  /** The mesh's matrix when the grid was made. If it has moved since, the point is moved the other way. */
  #builtAt: Matrix4;
  #move: { toGrid: Matrix4; toWorld: Matrix4 } | undefined;
  #point: Vector3;

  constructor(mesh: Mesh) {
    this.#mesh = mesh;
    this.#builtAt = mesh.matrixWorld.clone();
    this.#point = mesh.position.clone();
  }

  /** Follows the mesh, once in each frame. */
  refresh(frame: number): void {
    if (frame === this.#frame) return;
    this.#frame = frame;
    const mesh = this.#mesh;
    mesh.updateWorldMatrix(true, false);
    const stamp = geometryStamp(mesh.geometry);
    const hasMoved = !sameItems(mesh.matrixWorld.elements, this.#builtAt.elements);
    if (!sameItems(stamp, this.#stamp) || (hasMoved && this.#builtAt.determinant() === 0)) this.#build(stamp);
    else if (!hasMoved) this.#move = undefined;
    else {
      const toWorld = this.#builtAt.clone().invert().premultiply(mesh.matrixWorld);
      this.#move = { toWorld, toGrid: toWorld.clone().invert() };
    }
  }

  #build(stamp: unknown[]): void {
    const { geometry, matrixWorld } = this.#mesh;
    const { index, attributes } = geometry;
    const { array, count } = attributes.position!;
    const points = new Float64Array(3 * count);
    for (let at = 0; at < points.length; at += 3)
      points.set(this.#point.fromArray(array, at).applyMatrix4(matrixWorld).toArray(), at);
    this.#stamp = stamp;
    this.#builtAt.copy(matrixWorld);
    this.#move = undefined;

    const triangles: number[] = [];
    const boxes: number[] = [];
    for (let i = 0; i + 2 < (index?.count ?? count); i += 3) {
      const [a, b, c] = [i, i + 1, i + 2].map((corner) => 3 * (index?.array[corner] ?? corner)) as [
        number,
        number,
        number,
      ];
      const edge = (to: number, axis: number) => points[to + axis]! - points[a + axis]!;
      const area = edge(b, 0) * edge(c, 2) - edge(b, 2) * edge(c, 0);
      // A wall has no area from above.
      if (!(Math.abs(area) > 1e-12)) continue;
      triangles.push(points[a]!, points[a + 1]!, points[a + 2]!);
      triangles.push(
        edge(c, 2) / area,
        -edge(c, 0) / area,
        -edge(b, 2) / area,
        edge(b, 0) / area,
        edge(b, 1),
        edge(c, 1),
      );
      for (const pick of [Math.min, Math.max])
        for (const axis of [0, 2]) boxes.push(pick(points[a + axis]!, points[b + axis]!, points[c + axis]!));
    }
    this.#triangles = Float64Array.from(triangles);
    this.#fillGrid(boxes);
  }

  /** `boxes` has the least x and z of each triangle, and then the greatest. */
  #fillGrid(boxes: number[]): void {
    const count = boxes.length / 4;
    const all = [Infinity, Infinity, -Infinity, -Infinity];
    boxes.forEach((value, i) => (all[i % 4] = (i % 4 < 2 ? Math.min : Math.max)(all[i % 4]!, value)));
    const [left, near, right, far] = (count ? all : [0, 0, 1, 1]) as [number, number, number, number];
    // About four cells for each triangle, but a long thin road gets no more cells in a row than it has triangles.
    const scale = Math.min(
      2 * Math.sqrt(count / ((right - left) * (far - near))),
      count / Math.max(right - left, far - near),
    );
    const columns = Math.floor((right - left) * scale) + 1;
    const rows = Math.floor((far - near) * scale) + 1;
    const eachCell = (visit: (cell: number, triangle: number) => void) => {
      for (let triangle = 0; triangle < count; triangle++) {
        const cellAt = (side: number) => Math.floor((boxes[4 * triangle + side]! - (side % 2 ? near : left)) * scale);
        for (let row = cellAt(1); row <= cellAt(3); row++)
          for (let column = cellAt(0); column <= cellAt(2); column++)
            if (this.#reaches(triangle, left + (column + 0.5) / scale, near + (row + 0.5) / scale, 0.5 / scale))
              visit(row * columns + column, triangle);
      }
    };
    const starts = new Uint32Array(columns * rows + 1);
    eachCell((cell) => starts[cell]!++);
    for (let cell = 1; cell < starts.length; cell++) starts[cell]! += starts[cell - 1]!;
    const items = new Uint32Array(starts.at(-1)!);
    eachCell((cell, triangle) => (items[--starts[cell]!] = triangle));
    this.#starts = starts;
    this.#items = items;
    this.#left = left;
    this.#near = near;
    this.#cellsInUnit = scale;
    this.#columns = columns;
    this.#rows = rows;
  }

  /** Whether a triangle reaches into the square around a point. Most of the cells in its box lie beyond one of its edges. */
  #reaches(triangle: number, x: number, z: number, halfWidth: number): boolean {
    const t = this.#triangles;
    const at = SIZE * triangle;
    const greatest = (alongX: number, alongZ: number) =>
      (x - t[at]!) * alongX + (z - t[at + 2]!) * alongZ + halfWidth * (Math.abs(alongX) + Math.abs(alongZ));
    return (
      greatest(t[at + 3]!, t[at + 4]!) >= -SEAM &&
      greatest(t[at + 5]!, t[at + 6]!) >= -SEAM &&
      greatest(-t[at + 3]! - t[at + 5]!, -t[at + 4]! - t[at + 6]!) >= -1 - SEAM
    );
  }

  search(place: Vector3, footing: Footing): void {
    const move = this.#move;
    const { x, z } = move ? this.#point.copy(place).applyMatrix4(move.toGrid) : place;
    const column = Math.floor((x - this.#left) * this.#cellsInUnit);
    const row = Math.floor((z - this.#near) * this.#cellsInUnit);
    if (!(column >= 0 && column < this.#columns && row >= 0 && row < this.#rows)) return;
    const cell = row * this.#columns + column;
    const t = this.#triangles;
    for (let i = this.#starts[cell]!; i < this.#starts[cell + 1]!; i++) {
      const at = SIZE * this.#items[i]!;
      const u = (x - t[at]!) * t[at + 3]! + (z - t[at + 2]!) * t[at + 4]!;
      const v = (x - t[at]!) * t[at + 5]! + (z - t[at + 2]!) * t[at + 6]!;
      if (u < -SEAM || v < -SEAM || u + v > 1 + SEAM) continue;
      const inGrid = t[at + 1]! + u * t[at + 7]! + v * t[at + 8]!;
      const height = move ? this.#point.set(x, inGrid, z).applyMatrix4(move.toWorld).y : inGrid;
      if (height <= footing.top) footing.below = Math.max(footing.below, height);
      else footing.above = Math.min(footing.above, height);
    }
  }
}
