import { Cell, type CellStyle } from './cell.js';
import type { Node } from './node.js';
import { cellAt, partition, type Split, UNSPLIT } from './partition.js';

/** Entities move about, so cells would soon overlap; a pool stays one draw call for longer. */
const UNSPLIT_POOL = 4096;
/** How many frames with changes pass between looks at how tight the cells are. */
const REVIEW_EVERY = 120;

/** Meshes that can be drawn as one: the same key, geometry, material and settings. */
export class Batch {
  size = 0;
  /** The only member of a batch that is not worth drawing as one. */
  lone: Node | undefined;
  /** Whether anything has changed since the last commit. */
  touched = false;
  cells: Cell[] = [];
  #split: Split = 0;
  #sizeWhenSplit = 0;
  #areaWhenSplit = 0;
  #age = 0;

  constructor(
    readonly id: string,
    readonly style: CellStyle,
    readonly pooled: boolean,
  ) {}

  /** Returns the member that was alone until now, if any. */
  add(node: Node): Node | undefined {
    const { lone } = this;
    node.batch = this;
    this.lone = ++this.size === 1 && !this.pooled ? node : undefined;
    if (lone) this.#insert(lone);
    if (!this.lone) this.#insert(node);
    return lone;
  }

  /** Returns the member that is left alone, if any. */
  remove(node: Node): Node | undefined {
    node.cell?.remove(node);
    node.batch = undefined;
    this.touched = true;
    this.lone =
      --this.size === 1 && !this.pooled ? this.cells.find((cell) => cell.members.length)!.members[0] : undefined;
    this.lone?.cell!.remove(this.lone);
    return this.lone;
  }

  #insert(node: Node): void {
    (this.cells[cellAt(this.#split, node.object.matrixWorld.elements)] ??= new Cell(this.style, node.object, 8)).add(
      node,
    );
    this.touched = true;
  }

  commit(): void {
    this.touched = false;
    const { size } = this;
    const unsplit = this.pooled ? UNSPLIT_POOL : UNSPLIT;
    const outgrown = size > unsplit && size > 2 * this.#sizeWhenSplit;
    const shrunk = this.cells.length > 1 && size < this.#sizeWhenSplit / 2;
    // A cell's box only grows as its members move.
    const loose = ++this.#age % REVIEW_EVERY === 0 && this.#area() > 1.5 * this.#areaWhenSplit;
    if (outgrown || shrunk || (loose && size > unsplit)) this.#regroup(unsplit);
    else if (loose) this.#refit();
    for (let i = 0; i < this.cells.length; i++) this.cells[i]!.commit();
  }

  #area(): number {
    let area = 0;
    for (const { bounds } of this.cells) {
      const { min, max } = bounds;
      if (!bounds.isEmpty()) area += (max.x - min.x + max.y - min.y + max.z - min.z) ** 2;
    }
    return area;
  }

  #refit(): void {
    for (const cell of this.cells) {
      cell.bounds.copy(new this.style.v3d.Box3());
      for (const node of cell.members) cell.write(node);
    }
    this.#areaWhenSplit = this.#area();
  }

  #regroup(unsplit: number): void {
    const nodes = this.cells.flatMap((cell) => cell.members);
    const points = new Float32Array(nodes.length * 3);
    nodes.forEach(({ object }, i) => points.set(object.matrixWorld.elements.slice(12, 15), i * 3));
    const { split, cells } = partition(points, unsplit);

    this.dispose();
    this.#split = split;
    for (const ids of nodes.length ? cells : []) {
      const cell = new Cell(this.style, nodes[ids[0]!]!.object, ids.length);
      // In their former order, which is the order of the objects in memory.
      for (const id of ids.sort()) cell.add(nodes[id]!);
      this.cells.push(cell);
    }
    this.#sizeWhenSplit = cells.length > 1 ? nodes.length : 0;
    this.#areaWhenSplit = this.#area();
  }

  dispose(): void {
    for (const cell of this.cells) cell.dispose();
    this.cells = [];
  }
}
