import { disposeCellMesh, INSTANCE_SIZES, type InstanceData, uploadRange } from '../../engine/shaders/cell-mesh.js';
import type { InstancedMesh } from '../../engine/types.js';
import { HEAVY } from '../detail/levels.js';
import { createLevelMeshes, type Model, type Selection } from '../detail/selection.js';
import type { InstanceSource } from '../detail/selector.js';
import { CROSSING, INSIDE, OUTSIDE, PIXEL } from '../detail/viewpoint.js';
import type { Placements } from './placements.js';

/** A field has up to this many cells, of at least this many copies: each is a draw call. */
const MOST_CELLS = 64;
const LEAST_COPIES = 1024;
/** A cell is drawn as a whole if that takes at most this many times the triangles of drawing each copy at its own level. */
const MOST_WASTE = 2;
const NO_OFFSET = new Float64Array(3);

/**
 * Chooses among the copies of a field by their tree. A cell whose copies all take about the same level is drawn from a
 * buffer of its own, which stays on the GPU. Only the copies of the other cells are looked at, as the camera moves.
 */
export class Ranges implements InstanceSource {
  #resets = 0;
  /** How many of the placements' changes the cells' buffers have. */
  #applied = 0;
  #placements: Placements;
  #data: InstanceData;
  /** The number of the first node that is a cell, and so of cells. */
  #cells: number;
  #model: Model | undefined;
  /** By cell and level. */
  #meshes: InstancedMesh[][][] = [];

  constructor(placements: Placements, data: InstanceData) {
    this.#placements = placements;
    this.#data = data;
    const { leaves, leafSize } = placements.tree;
    this.#cells = Math.max(1, Math.min(MOST_CELLS, (leaves * leafSize) / LEAST_COPIES));
  }

  get version(): number {
    return this.#resets + this.#placements.changes.length;
  }

  select(selection: Selection): void {
    if (selection.model !== this.#model) this.reset();
    this.#model = selection.model;
    const { tree, changes } = this.#placements;
    const { leaves, leafSize } = tree;
    for (const size = (leaves * leafSize) / this.#cells; this.#applied < changes.length;) {
      const slot = changes[this.#applied++]!;
      const [mesh] = this.#meshes[Math.floor(slot / size)]?.flat() ?? [];
      if (mesh) uploadRange(mesh.instanceMatrix, slot % size, slot % size);
    }
    this.#visit(selection, 1, 0, leaves * leafSize, CROSSING);
  }

  #visit(selection: Selection, node: number, from: number, size: number, above: number): void {
    const { tree, count } = this.#placements;
    if (from >= count) return;
    const place = above === INSIDE ? INSIDE : selection.viewpoint.classify(tree.boxes, node * 6);
    const to = Math.min(from + size, count);
    const isCell = node >= this.#cells && node < 2 * this.#cells;
    if (place === OUTSIDE || (isCell && this.#addWhole(selection, node, from, to, place))) return;
    if (node >= tree.leaves || (place === INSIDE && node >= this.#cells))
      return selection.addEach(this.#data, from, to, place === INSIDE, NO_OFFSET);
    this.#visit(selection, 2 * node, from, size / 2, place);
    this.#visit(selection, 2 * node + 1, from + size / 2, size / 2, place);
  }

  #addWhole(selection: Selection, node: number, from: number, to: number, place: number): boolean {
    const { viewpoint, model } = selection;
    const { tree, scales } = this.#placements;
    const cell = node - this.#cells;
    const history = selection.historyOf(this, this.#cells);
    const nearest = viewpoint.extreme(PIXEL, tree.boxes, node * 6, false) / scales[1];
    const level = selection.levelFor(nearest, history[cell]!);
    const coarsest = selection.levelFor(viewpoint.extreme(PIXEL, tree.boxes, node * 6, true) / scales[0], 0);
    history[cell] = level + 1;
    const triangles = model.triangles[level]!;
    // What is left out saves no more than the last level that is drawn.
    const fewest = model.triangles[coarsest] || (model.triangles[coarsest - 1] ?? 0);
    if (triangles > Math.max(MOST_WASTE * fewest, 16) || (place !== INSIDE && triangles >= HEAVY)) return false;
    const meshes = ((this.#meshes[cell] ??= [])[level] ??= this.#createMeshes(model, cell, level, from, to));
    selection.addMeshes(meshes, level, to - from);
    return true;
  }

  /** The levels of a cell share its buffers. */
  #createMeshes(model: Model, cell: number, level: number, from: number, to: number): InstancedMesh[] {
    const names = Object.keys(this.#data) as (keyof InstanceData)[];
    const slices = names.map((name) => [
      name,
      this.#data[name]!.subarray(from * INSTANCE_SIZES[name], to * INSTANCE_SIZES[name]),
    ]);
    const [first] = this.#meshes[cell]!.flat();
    const meshes = createLevelMeshes(model, model.levels[level]!, Object.fromEntries(slices) as InstanceData);
    for (const mesh of meshes) {
      mesh.count = to - from;
      if (!first) continue;
      mesh.instanceMatrix = first.instanceMatrix;
      for (const name of names.slice(1)) mesh.geometry.attributes[name] = first.geometry.attributes[name]!;
    }
    return meshes;
  }

  /** Frees the cells' buffers. */
  reset(): void {
    this.#meshes.splice(0).flat(2).forEach(disposeCellMesh);
    this.#resets++;
  }
}
