import { disposeCellMesh, INSTANCE_SIZES, type InstanceData, uploadRange } from '../../engine/shaders/cell-mesh.js';
import type { InstancedMesh } from '../../engine/types.js';
import {
  createLevelMeshes,
  CROSSING,
  HEAVY,
  INSIDE,
  type InstanceSource,
  type Model,
  OUTSIDE,
  PIXEL,
  type Selection,
} from '../instancing/index.js';
import type { Placements } from './placements.js';

/** A cell is a node with at most this share of a field's copies, or this many: each is a draw call. */
const CELL_SHARE = 1 / 40;
const CELL_COPIES = 1024;
/** A cell is drawn as a whole if that takes at most this many times the triangles of drawing each copy at its own level. */
const MOST_WASTE = 2;
const NO_OFFSET = new Float64Array(3);

/**
 * Chooses among the copies of a field by their tree. A cell whose copies all take about the same level is drawn from a
 * buffer of its own, which stays on the GPU, and so is the whole field while all of it is in view. Only the copies of the other cells are looked at, as the camera moves.
 */
export class Ranges implements InstanceSource {
  #resets = 0;
  /** How many of the placements' changes the cells' buffers have. */
  #applied = 0;
  #placements: Placements;
  #data: InstanceData;
  #cellSize: number;
  #model: Model | undefined;
  /** By node and level. */
  #meshes = new Map<number, InstancedMesh[][]>();

  constructor(placements: Placements, data: InstanceData) {
    this.#placements = placements;
    this.#data = data;
    this.#cellSize = Math.max(CELL_COPIES, placements.count * CELL_SHARE);
  }

  get version(): number {
    return this.#resets + this.#placements.changes.length;
  }

  select(selection: Selection): void {
    if (selection.model !== this.#model) this.reset();
    this.#model = selection.model;
    const { tree, changes } = this.#placements;
    for (const slot of this.#applied < changes.length ? changes.slice(this.#applied) : []) {
      for (const [node, levels] of this.#meshes) {
        const [mesh] = levels.flat();
        const at = slot - tree.starts[node]!;
        if (mesh && at >= 0 && slot < tree.ends[node]!) uploadRange(mesh.instanceMatrix, at, at);
      }
    }
    this.#applied = changes.length;
    this.#visit(selection, 0, CROSSING, false);
  }

  #visit(selection: Selection, node: number, above: number, inCell: boolean): void {
    const { boxes, starts, ends, children } = this.#placements.tree;
    const place = above === INSIDE ? INSIDE : selection.viewpoint.classify(boxes, node * 6);
    if (place === OUTSIDE) return;
    const from = starts[node]!;
    const to = ends[node]!;
    const child = children[node]!;
    const isSmall = to - from <= this.#cellSize;
    const hasBuffer = isSmall ? !inCell : node === 0 && place === INSIDE;
    if (hasBuffer && this.#addWhole(selection, node, from, to, place)) return;
    if (!child || (place === INSIDE && isSmall))
      return selection.addEach(this.#data, from, to, place === INSIDE, NO_OFFSET);
    this.#visit(selection, child, place, isSmall);
    this.#visit(selection, child + 1, place, isSmall);
  }

  #addWhole(selection: Selection, node: number, from: number, to: number, place: number): boolean {
    const { viewpoint, model } = selection;
    const { tree, scales } = this.#placements;
    const history = selection.historyOf(this, tree.starts.length);
    const nearest = viewpoint.extreme(PIXEL, tree.boxes, node * 6, false) / scales[1];
    const level = selection.levelFor(nearest, history[node]!);
    const coarsest = selection.levelFor(viewpoint.extreme(PIXEL, tree.boxes, node * 6, true) / scales[0], 0);
    history[node] = level + 1;
    const triangles = model.triangles[level]!;
    // What is left out saves no more than the last level that is drawn.
    const fewest = model.triangles[coarsest] || (model.triangles[coarsest - 1] ?? 0);
    if (
      triangles > Math.max(MOST_WASTE * fewest, 16) ||
      (place !== INSIDE && (triangles >= HEAVY || selection.isOnBudget))
    )
      return false;
    if (!this.#meshes.has(node)) this.#meshes.set(node, []);
    const meshes = (this.#meshes.get(node)![level] ??= this.#createMeshes(model, node, level, from, to));
    selection.addMeshes(meshes, level, to - from);
    return true;
  }

  /** The levels of a cell share its buffers. */
  #createMeshes(model: Model, node: number, level: number, from: number, to: number): InstancedMesh[] {
    const names = Object.keys(this.#data) as (keyof InstanceData)[];
    const slices = names.map((name) => [
      name,
      this.#data[name]!.subarray(from * INSTANCE_SIZES[name], to * INSTANCE_SIZES[name]),
    ]);
    const [first] = this.#meshes.get(node)!.flat();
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
    [...this.#meshes.values()].flat(2).forEach(disposeCellMesh);
    this.#meshes.clear();
    this.#resets++;
  }
}
