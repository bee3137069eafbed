import { Cell, type CellStyle, originAt } from './cell.js';
import type { Node } from './node.js';
import { cellAt, partition, type Split, UNSPLIT } from './partition.js';
import { Slab } from './slab.js';

/** Entities move about, so cells would soon overlap; a pool stays one draw call for longer. */
const UNSPLIT_POOL = 4096;
/** How many frames with changes pass between looks at how tight the cells are. */
const REVIEW_EVERY = 120;
/** The share of a split batch that may leave its cells for the one of movers. */
const MOVERS = 1 / 32;

/** Meshes that can be drawn as one: the same key, geometry, material and settings. */
export class Batch {
  size = 0;
  /** The only member of a batch that is not worth drawing as one. */
  lone: Node | undefined;
  cells: Cell[] = [];
  #unsplit: number;
  #touched: Cell[] = [];
  #split: Split = 0;
  #slab: Slab | undefined;
  /** The few members that keep moving, side by side, so that one upload serves them all and the other cells stay tight. */
  #movers: Cell | undefined;
  /** Too many move for that to pay, so they go back to their cells. */
  #crowded = false;
  #sizeWhenSplit = 0;
  #areaWhenSplit = 0;
  #age = 0;

  constructor(
    readonly id: string,
    readonly style: CellStyle,
    readonly pooled: boolean,
    culled: boolean,
  ) {
    this.#unsplit = !culled ? Infinity : pooled ? UNSPLIT_POOL : UNSPLIT;
  }

  /** The draw calls that it takes with everything in view. */
  get calls(): number {
    return this.cells.filter((cell) => !cell.plot && cell.members.length).length + (this.#slab ? 1 : 0);
  }

  /** Returns the member that was alone until now, if any. */
  add(node: Node): Node | undefined {
    const { lone } = this;
    node.batch = this;
    node.moves = 0;
    this.lone = ++this.size === 1 && !this.pooled ? node : undefined;
    if (lone) this.#insert(lone);
    if (!this.lone) this.#insert(node);
    return lone;
  }

  /** Returns the member that is left alone, if any. */
  remove(node: Node): Node | undefined {
    node.cell?.remove(node);
    node.batch = undefined;
    this.lone =
      --this.size === 1 && !this.pooled ? this.cells.find((cell) => cell.members.length)!.members[0] : undefined;
    this.lone?.cell!.remove(this.lone);
    return this.lone;
  }

  move(node: Node, world: number[]): void {
    const cell = node.cell!;
    if (node.moves > 2 || ++node.moves < 3 || !this.#slab || this.#crowded) return cell.write(node.slot, world);
    if (!this.#movers) this.cells.push((this.#movers = new Cell(this.style, this.#touched, originAt(world))));
    cell.remove(node);
    this.#movers.add(node, world);
    this.#crowded = this.#movers.members.length > this.size * MOVERS;
  }

  #insert(node: Node): void {
    const world = node.object.matrixWorld.elements;
    (this.cells[cellAt(this.#split, world)] ??= new Cell(this.style, this.#touched, originAt(world))).add(node, world);
  }

  commit(): void {
    const touched = this.#touched;
    if (touched.length === 0 && !this.#slab?.takeWrites()) return;
    for (const node of (this.#crowded && this.#movers?.members.slice()) || []) {
      node.cell!.remove(node);
      this.#insert(node);
    }
    this.#crowded = false;
    const { size } = this;
    const outgrown = size > this.#unsplit && size > 1.5 * this.#sizeWhenSplit;
    // A cell's box only grows as its members move.
    const loose = ++this.#age % REVIEW_EVERY === 0 && this.#area() > 1.5 * this.#areaWhenSplit;
    if (outgrown || size < this.#sizeWhenSplit / 2 || (loose && this.#slab)) this.#regroup();
    else if (loose) this.#refit();
    for (let cell; (cell = touched.pop());) cell.commit();
  }

  #area(): number {
    this.#slab?.settle();
    let area = 0;
    for (const cell of this.cells) {
      const { min, max } = cell.bounds;
      if (cell !== this.#movers && !cell.bounds.isEmpty()) area += (max.x - min.x + max.y - min.y + max.z - min.z) ** 2;
    }
    return area;
  }

  #refit(): void {
    for (const cell of this.cells) {
      cell.bounds.makeEmpty();
      for (const node of cell.members) cell.write(node.slot, node.object.matrixWorld.elements);
    }
    this.#areaWhenSplit = this.#area();
  }

  #regroup(): void {
    const nodes = this.cells.flatMap((cell) => cell.members);
    const worlds = nodes.map(({ object }) => object.matrixWorld.elements);
    const points = new Float32Array(nodes.length * 3).map((_, i) => worlds[Math.floor(i / 3)]![12 + (i % 3)]!);
    const { split, cells } = partition(points, this.#unsplit);

    this.dispose();
    this.#split = split;
    this.#sizeWhenSplit = cells.length > 1 ? nodes.length : 0;
    if (!nodes.length) return;
    const origin = originAt(worlds[cells[cells.length >> 1]![0]!]!);
    if (cells.length > 1)
      this.#slab = new Slab(
        this.style,
        this.#touched,
        origin,
        cells.map((ids) => ids.length),
      );
    this.cells = this.#slab?.cells.slice() ?? [new Cell(this.style, this.#touched, origin)];
    cells.forEach((ids, i) => {
      // In their former order, which is the order of the objects in memory.
      for (const id of ids.sort()) {
        nodes[id]!.moves = 0;
        this.cells[i]!.add(nodes[id]!, worlds[id]!);
      }
    });
    this.#areaWhenSplit = this.#area();
  }

  dispose(): void {
    for (const cell of this.cells) cell.dispose();
    this.#slab?.dispose();
    this.#slab = this.#movers = undefined;
    this.#touched.length = 0;
    this.cells = [];
  }
}
