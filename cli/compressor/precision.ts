/** How finely vertices are rounded. A step is absolute, so one stray value cannot make the others coarser. */
import type { TypedArray } from '../../runtime/engine/types.js';
import type { Surface } from './gaps.js';

/** Values are rounded to `bits` bits over `range`. Without `bits`, they stay exact. */
export interface Grid {
  min: number[];
  range: number;
  bits: number | undefined;
}

const FEWEST_POSITION_BITS = 16;
/** A float has 24 bits, so a finer grid than this saves nothing. */
const MOST_BITS = 22;
/** Rounding moves each of two surfaces by up to 0.87 steps. */
const STEPS_IN_GAP = 3;
const STEPS_IN_SHORT_EDGE = 32;
const STEPS_IN_SMALLEST_TRIANGLE = 4;
/** A triangle that is smaller than this share of the short edges is a leftover of modelling, and no detail. */
const LEFTOVER = 1 / 1000;

function bitsFor(range: number, step: number): number | undefined {
  const bits = Math.ceil(Math.log2(range / step));
  return bits <= MOST_BITS ? bits : undefined;
}

export function stepOf({ range, bits }: Grid): number {
  return bits === undefined ? 0 : range / 2 ** bits;
}

function extentOf(arrays: TypedArray[], size: number): Omit<Grid, 'bits'> {
  const min = Array<number>(size).fill(Infinity);
  const max = Array<number>(size).fill(-Infinity);
  for (const values of arrays) {
    for (let i = 0; i < values.length; i++) {
      min[i % size] = Math.min(min[i % size]!, values[i]!);
      max[i % size] = Math.max(max[i % size]!, values[i]!);
    }
  }
  const range = Math.max(...max.map((high, axis) => high - min[axis]!));
  return { min, range: range === 0 ? 1 : range };
}

/** Fine enough for a mesh's own details. All its primitives have the same grid, so that their seams stay shut. */
export function positionGrid(parts: Surface['parts']): Grid {
  const edges: number[] = [];
  const triangleSizes: number[] = [];
  for (const { positions, indices } of parts) {
    const lengthOf = (from: number, to: number) => {
      const along = (axis: number) => positions[indices[from]! * 3 + axis]! - positions[indices[to]! * 3 + axis]!;
      return Math.hypot(along(0), along(1), along(2));
    };
    for (let i = 0; i < indices.length; i += 3) {
      const edge = lengthOf(i, i + 1);
      if (edge > 0) edges.push(edge);
      triangleSizes.push(Math.max(edge, lengthOf(i + 1, i + 2), lengthOf(i + 2, i)));
    }
  }
  const { min, range } = extentOf(
    parts.map(({ positions }) => positions),
    3,
  );
  const short = Float64Array.from(edges).sort()[Math.floor(edges.length / 20)] ?? range;
  const smallest = triangleSizes.reduce(
    (least, size) => (size > short * LEFTOVER ? Math.min(least, size) : least),
    range,
  );
  const step = Math.min(
    range / 2 ** FEWEST_POSITION_BITS,
    short / STEPS_IN_SHORT_EDGE,
    smallest / STEPS_IN_SMALLEST_TRIANGLE,
  );
  return { min, range, bits: bitsFor(range, step) };
}

/** The widest gap that rounding to this grid could close. */
export const reachOf = (grid: Grid) => STEPS_IN_GAP * stepOf(grid);

export function keepingGap(grid: Grid, gap: number): Grid {
  return gap < reachOf(grid) ? { ...grid, bits: bitsFor(grid.range, gap / STEPS_IN_GAP) } : grid;
}

/** For an attribute other than the position. Data that a material may read as exact stays so. */
export function attributeGrid(semantic: string, values: TypedArray, size: number): Grid {
  const { min, range } = extentOf([values], size);
  // A quarter of a texel of a 4096 map, however often it repeats. A material may stretch small coordinates over a whole map.
  if (semantic.startsWith('TEXCOORD_')) return { min, range, bits: bitsFor(range, Math.min(1, range) / 2 ** 14) };
  if (/^(NORMAL|TANGENT)/.test(semantic)) return { min, range, bits: bitsFor(range, Math.min(2.1, range) / 2 ** 12) };
  const isRounded = /^(COLOR_|WEIGHTS_)/.test(semantic);
  return { min, range, bits: isRounded ? bitsFor(range, Math.min(1, range) / 2 ** 12) : undefined };
}
