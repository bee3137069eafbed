import { cellAt, partition, type Split, UNSPLIT } from '../math/partition.js';
import type { AnyBatch } from './any-batch.js';
import type { BatchSelector } from './batch-selector.js';
import { Cell } from './cell.js';
import type { Instance } from './instance.js';
import { SharedBuffer } from './shared-buffer.js';
import { type CellStyle, originAt } from './style.js';

/** Entities move about, so cells would soon overlap; a pool stays one draw call for longer. */
const UNSPLIT_POOL = 4096;
/** How many frames with changes pass between checks of how tight the cells are. */
const REVIEW_EVERY = 120;
/** The share of a split batch that may leave its cells for the dynamic one. */
const DYNAMIC_SHARE = 1 / 32;
/** A member is dynamic from this move on. */
const DYNAMIC_AFTER = 3;

type Member = Instance<Cell>;

/** Meshes that can be drawn as one: the same key, geometry, material and settings. */
export class Batch implements AnyBatch {
  size = 0;
  lone: Member | undefined;
  #cells: Cell[] = [];
  /** Members that get their cells at the next commit, when it is known how many cells there will be. */
  #pending: Member[] = [];
  #unsplit: number;
  #touched: Cell[] = [];
  #split: Split = 0;
  #buffer: SharedBuffer | undefined;
  /** The few members that keep moving, side by side, so that one upload serves them all and the other cells stay tight. */
  #dynamic: Cell | undefined;
  /** Too many move for that to pay, so they go back to their cells. */
  #crowded = false;
  #sizeWhenSplit = 0;
  #areaWhenSplit = 0;
  #age = 0;

  constructor(
    readonly id: string,
    readonly style: CellStyle,
    /** Whether it is drawn as a batch even with one member. */
    readonly keepsOne: boolean,
    culled: boolean,
    readonly selective?: BatchSelector,
  ) {
    this.#unsplit = !culled ? Infinity : keepsOne ? UNSPLIT_POOL : UNSPLIT;
  }

  get calls(): number {
    if (this.selective) return this.selective.selector.seen?.meshes.length || 1;
    return this.#cells.filter((cell) => !cell.slice && cell.members.length).length + (this.#buffer ? 1 : 0);
  }

  members(): Member[] {
    return ([] as Member[]).concat(...this.#cells.map((cell) => cell.members), this.#pending);
  }

  add(member: Member): Member | undefined {
    const { lone } = this;
    member.moves = 0;
    this.lone = ++this.size === 1 && !this.keepsOne ? member : undefined;
    if (lone) this.#enqueue(lone);
    if (!this.lone) this.#enqueue(member);
    return lone;
  }

  remove(member: Member): Member | undefined {
    if (member !== this.lone) this.#takeOut(member);
    this.lone = --this.size === 1 && !this.keepsOne ? this.members()[0] : undefined;
    if (this.lone) this.#takeOut(this.lone);
    return this.lone;
  }

  #enqueue(member: Member): void {
    member.slot = this.#pending.push(member) - 1;
  }

  #takeOut(member: Member): void {
    if (member.cell) return member.cell.remove(member);
    const last = this.#pending.pop()!;
    if (last !== member) this.#pending[(last.slot = member.slot)] = last;
  }

  move(member: Member, world: number[]): boolean {
    const { cell } = member;
    if (!cell) return false;
    const becomesDynamic = member.moves < DYNAMIC_AFTER && ++member.moves === DYNAMIC_AFTER;
    if (becomesDynamic && this.#buffer && !this.#crowded) {
      if (!this.#dynamic) this.#cells.push((this.#dynamic = new Cell(this.style, this.#touched, originAt(world))));
      cell.remove(member);
      this.#dynamic.add(member, world);
      this.#crowded = this.#dynamic.members.length > this.size * DYNAMIC_SHARE;
    } else cell.write(member.slot, world);
    return member.moves === DYNAMIC_AFTER;
  }

  rewrite(member: Member): void {
    member.cell?.write(member.slot, member.world());
    member.cell?.writeInfo(member);
  }

  commit(): void {
    const touched = this.#touched;
    const pending = this.#pending;
    if (touched.length + pending.length === 0 && !this.#buffer?.takeWrites()) return;
    for (const member of (this.#crowded && this.#dynamic?.members.slice()) || []) {
      member.cell!.remove(member);
      this.#enqueue(member);
    }
    this.#crowded = false;
    const { size } = this;
    const outgrown = size > this.#unsplit && size > 1.5 * this.#sizeWhenSplit;
    // A cell's box only grows as its members move.
    const loose = ++this.#age % REVIEW_EVERY === 0 && this.#area() > 1.5 * this.#areaWhenSplit;
    if (outgrown || size < this.#sizeWhenSplit / 2 || (loose && this.#buffer)) this.#regroup();
    else {
      if (loose) this.#refit();
      for (let i = 0; i < pending.length; i++) this.#insert(pending[i]!);
    }
    pending.length = 0;
    for (let cell; (cell = touched.pop());) cell.commit();
    if (!this.selective) return;
    this.#buffer?.settle();
    this.selective.update(this.#cells);
  }

  #insert(member: Member): void {
    const world = member.world();
    (this.#cells[cellAt(this.#split, world)] ??= this.#createCell(originAt(world))).add(member, world);
  }

  /** The one cell of a batch that is not split. */
  #createCell(origin: Float64Array): Cell {
    return new Cell(this.style, this.#touched, origin, undefined, Math.max(this.size, 8));
  }

  #area(): number {
    this.#buffer?.settle();
    let area = 0;
    for (const cell of this.#cells) {
      const { min, max } = cell.bounds;
      if (cell !== this.#dynamic && !cell.bounds.isEmpty())
        area += (max.x - min.x + max.y - min.y + max.z - min.z) ** 2;
    }
    return area;
  }

  #refit(): void {
    for (const cell of this.#cells) {
      cell.bounds.makeEmpty();
      for (const member of cell.members) cell.write(member.slot, member.world());
    }
    this.#areaWhenSplit = this.#area();
  }

  #regroup(): void {
    const members = this.members();
    const points = new Float32Array(members.length * 3);
    members.forEach((member, i) => {
      const world = member.world();
      for (let axis = 0; axis < 3; axis++) points[i * 3 + axis] = world[12 + axis]!;
    });
    const { split, cells } = partition(points, this.#unsplit);

    this.dispose();
    this.#split = split;
    this.#sizeWhenSplit = cells.length > 1 ? members.length : 0;
    if (!members.length) return;
    const origin = originAt(members[cells[cells.length >> 1]![0]!]!.world());
    const sizes = cells.map((ids) => ids.length);
    if (cells.length > 1) this.#buffer = new SharedBuffer(this.style, this.#touched, origin, sizes);
    this.#cells = this.#buffer?.cells.slice() ?? [this.#createCell(origin)];
    cells.forEach((ids, i) => {
      // In their former order, which is the order of the objects in their chunks.
      for (const id of ids.sort()) {
        members[id]!.moves = 0;
        this.#cells[i]!.add(members[id]!, members[id]!.world());
      }
    });
    this.#areaWhenSplit = this.#area();
  }

  dispose(): void {
    for (const cell of this.#cells) cell.dispose();
    this.#buffer?.dispose();
    this.#buffer = this.#dynamic = undefined;
    this.#touched.length = 0;
    this.#cells = [];
  }
}
