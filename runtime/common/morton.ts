const DIGIT = 10;
const DIGITS = 3;
const SAMPLES = 512;

/** Leaves out the furthest few, so that an object parked far away does not squeeze all others into one cell. */
function rangeOf(points: ArrayLike<number>, count: number, axis: number): [number, number] {
  const step = Math.ceil(count / SAMPLES);
  const samples = Float64Array.from({ length: Math.ceil(count / step) }, (_, i) => points[i * step * 3 + axis]!)
    .filter(Number.isFinite)
    .sort();
  const margin = samples.length >> 7;
  return [samples[margin] ?? 0, samples[samples.length - 1 - margin] ?? 0];
}

/** Each bit of the code halves the longest side that is left. For each axis: the bits of the code, by its own value. */
function spreadTables(sizes: number[]): Uint32Array[] {
  const bits: number[][] = [[], [], []];
  for (let bit = DIGIT * DIGITS - 1; bit >= 0; bit--) {
    const left = sizes.map((size, axis) => (bits[axis]!.length < 13 ? size / 2 ** bits[axis]!.length : -1));
    const longest = Math.max(...left);
    if (longest > 0) bits[left.indexOf(longest)]!.unshift(bit);
  }
  return bits.map((own) => {
    const table = new Uint32Array(1 << own.length);
    for (let value = 1; value < table.length; value++)
      table[value] = table[value & (value - 1)]! | (1 << own[31 - Math.clz32(value & -value)]!);
    return table;
  });
}

function codesOf(points: ArrayLike<number>, count: number): Uint32Array {
  const ranges = [0, 1, 2].map((axis) => rangeOf(points, count, axis));
  const tables = spreadTables(ranges.map(([low, high]) => high - low));
  const codes = new Uint32Array(count);
  for (let axis = 0; axis < 3; axis++)
    if (tables[axis]!.length > 1) addAxis(codes, points, axis, tables[axis]!, ranges[axis]!);
  return codes;
}

function addAxis(
  codes: Uint32Array,
  points: ArrayLike<number>,
  axis: number,
  table: Uint32Array,
  [low, high]: [number, number],
): void {
  const last = table.length - 1;
  const scale = table.length / (high - low);
  for (let i = 0; i < codes.length; i++) {
    const cell = (points[i * 3 + axis]! - low) * scale;
    codes[i]! |= table[cell > 0 ? (cell < last ? cell | 0 : last) : 0]!;
  }
}

interface Sorted {
  /** The numbers of the points. */
  order: Uint32Array;
  codes: Uint32Array;
}

function sortByDigit({ order, codes }: Sorted, to: Sorted, shift: number): void {
  const mask = (1 << DIGIT) - 1;
  const starts = new Int32Array(mask + 2);
  const { order: nextOrder, codes: nextCodes } = to;
  for (let i = 0; i < codes.length; i++) starts[((codes[i]! >> shift) & mask) + 1]!++;
  for (let digit = 0; digit < mask; digit++) starts[digit + 1]! += starts[digit]!;
  for (let i = 0; i < codes.length; i++) {
    const at = starts[(codes[i]! >> shift) & mask]!++;
    nextCodes[at] = codes[i]!;
    nextOrder[at] = shift ? order[i]! : i;
  }
}

/** Puts points, three numbers each, in the order of a Z-curve, by a radix sort. */
export function mortonSort(points: ArrayLike<number>): Sorted {
  const count = points.length / 3;
  let from: Sorted = { order: new Uint32Array(count), codes: codesOf(points, count) };
  let to: Sorted = { order: new Uint32Array(count), codes: new Uint32Array(count) };
  for (let shift = 0; shift < DIGIT * DIGITS; shift += DIGIT) {
    sortByDigit(from, to, shift);
    [from, to] = [to, from];
  }
  return from;
}
