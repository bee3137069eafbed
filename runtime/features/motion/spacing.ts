/** Keeps walkers apart. It works out a push for each from where all stand, and each adds that to its next step. */
import type { Vector3 } from '../../engine/types.js';

export class Walker {
  x = 0;
  y = 0;
  z = 0;
  apart = 0;
  pushX = 0;
  pushZ = 0;
  /** Where it is going and how near to that it wants to get, if it has such a place. */
  goal: Vector3 | undefined = undefined;
  within = 0;
  hasArrived = false;
  /** It has met one that has arrived at the same goal, and so can get no nearer. */
  isBlocked = false;
}

/** Each of two gives way by this share of their overlap in a frame. */
const SHARE = 0.5;
/** A push is turned by about this many radians, so that two who meet head-on pass each other. */
const SIDESTEP = 0.25;
/** Walkers whose heights differ by more than this many times their distance are on different floors. */
const FLOOR = 3;
/** In a heap, a walker looks at only so many others. */
const MOST_NEIGHBOURS = 48;
const GOLDEN_ANGLE = 2.399963;
/** The cells to search from each: its own, and those of its neighbours that come after it. */
const AHEAD = [0, 0, 1, 0, -1, 1, 0, 1, 1, 1];

/** Cells that are side by side have buckets that are side by side. */
const hashOf = (column: number, row: number) => column + Math.imul(row, 19349663);

function block(walker: Walker, other: Walker): void {
  const { goal } = walker;
  if (!goal || !other.goal || !other.hasArrived || other.within > walker.within) return;
  walker.isBlocked ||= goal.distanceTo(other.goal) < walker.apart;
}

function separate(a: Walker, b: Walker, distance: number, wanted: number, seed: number): void {
  const x = distance ? (a.x - b.x) / distance : Math.cos(seed * GOLDEN_ANGLE);
  const z = distance ? (a.z - b.z) / distance : Math.sin(seed * GOLDEN_ANGLE);
  const push = SHARE * (wanted - distance);
  const turn = a.hasArrived && b.hasArrived ? 0 : SIDESTEP;
  const pushX = push * (x - turn * z);
  const pushZ = push * (z + turn * x);
  a.pushX += pushX;
  a.pushZ += pushZ;
  b.pushX -= pushX;
  b.pushZ -= pushZ;
  if (a.hasArrived === b.hasArrived) return;
  block(a, b);
  block(b, a);
}

export class Spacing {
  /** Those that have been updated since the last `update`. */
  #walkers: Walker[] = [];
  #count = 0;
  /** A hashed grid: the last walker of each bucket, and for each walker the one before it, its column and its row. */
  #heads = new Int32Array(0);
  #links = new Int32Array(0);
  #places = new Float64Array(0);

  add(walker: Walker): void {
    this.#walkers[this.#count++] = walker;
  }

  update(): void {
    const walkers = this.#walkers;
    const count = (walkers.length = this.#count);
    this.#count = 0;
    if (count < 2) return;
    this.#fillGrid();
    const heads = this.#heads;
    const links = this.#links;
    const places = this.#places;
    for (let i = 0; i < count; i++) {
      let neighbours = 0;
      for (let cell = 0; cell < AHEAD.length; cell += 2) {
        const column = links[3 * i + 1]! + AHEAD[cell]!;
        const row = links[3 * i + 2]! + AHEAD[cell + 1]!;
        const first = cell ? heads[hashOf(column, row) & (heads.length - 1)]! : links[3 * i]!;
        for (let j = first; j >= 0 && neighbours < MOST_NEIGHBOURS; j = links[3 * j]!) {
          if (links[3 * j + 1] !== column || links[3 * j + 2] !== row) continue;
          neighbours++;
          const x = places[4 * i]! - places[4 * j]!;
          const z = places[4 * i + 2]! - places[4 * j + 2]!;
          const wanted = Math.max(places[4 * i + 3]!, places[4 * j + 3]!);
          const isNear =
            x * x + z * z < wanted * wanted && Math.abs(places[4 * i + 1]! - places[4 * j + 1]!) < FLOOR * wanted;
          if (isNear) separate(walkers[i]!, walkers[j]!, Math.sqrt(x * x + z * z), wanted, i + j);
        }
      }
    }
  }

  #fillGrid(): void {
    const walkers = this.#walkers;
    if (this.#places.length < 4 * walkers.length) {
      const room = 1 << (32 - Math.clz32(walkers.length));
      this.#heads = new Int32Array(2 * room);
      this.#links = new Int32Array(3 * room);
      this.#places = new Float64Array(4 * room);
    }
    const heads = this.#heads.fill(-1);
    const links = this.#links;
    const places = this.#places;
    let cellSize = 0;
    for (let i = 0; i < walkers.length; i++) cellSize = Math.max(cellSize, walkers[i]!.apart);
    for (let i = 0; i < walkers.length; i++) {
      const { x, y, z, apart } = walkers[i]!;
      places[4 * i] = x;
      places[4 * i + 1] = y;
      places[4 * i + 2] = z;
      places[4 * i + 3] = apart;
      links[3 * i + 1] = Math.floor(x / cellSize);
      links[3 * i + 2] = Math.floor(z / cellSize);
      const bucket = hashOf(links[3 * i + 1]!, links[3 * i + 2]!) & (heads.length - 1);
      links[3 * i] = heads[bucket]!;
      heads[bucket] = i;
    }
  }
}
