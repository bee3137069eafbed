const DIGIT = 10;
const DIGITS = 3;
const SAMPLES = 512;

/** Leaves out the furthest few, so that an object parked far away does not squeeze all others into one cell. */
function rangeOf(points: ArrayLike<number>, count: number, stride: number, offset: number): [number, number] {
  const step = Math.ceil(count / SAMPLES);
  const samples = Float64Array.from({ length: Math.ceil(count / step) }, (_, i) => points[i * step * stride + offset]!)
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

/** The numbers of points in the order of a Z-curve, by a radix sort. Point `i` is at `i * stride + offset`. */
export function mortonOrder(points: ArrayLike<number>, count: number, stride: number, offset = 0): Uint32Array {
  let [codes, order] = [new Uint32Array(count), new Uint32Array(count)];
  const ranges = [0, 1, 2].map((axis) => rangeOf(points, count, stride, offset + axis));
  spreadTables(ranges.map(([low, high]) => high - low)).forEach((table, axis) => {
    const [low, high] = ranges[axis]!;
    const last = table.length - 1;
    const scale = table.length / (high - low);
    for (let i = 0; last && i < count; i++)
      codes[i]! |= table[Math.max(0, Math.min(last, (points[i * stride + offset + axis]! - low) * scale)) | 0]!;
  });
  for (let i = 0; i < count; i++) order[i] = i;

  let [nextCodes, nextOrder] = [new Uint32Array(count), new Uint32Array(count)];
  const mask = (1 << DIGIT) - 1;
  for (let shift = 0; shift < DIGIT * DIGITS; shift += DIGIT) {
    const starts = new Uint32Array(mask + 2);
    for (let i = 0; i < count; i++) starts[((codes[i]! >> shift) & mask) + 1]!++;
    for (let digit = 0; digit < mask; digit++) starts[digit + 1]! += starts[digit]!;
    for (let i = 0; i < count; i++) {
      const to = starts[(codes[i]! >> shift) & mask]!++;
      nextCodes[to] = codes[i]!;
      nextOrder[to] = order[i]!;
    }
    [codes, nextCodes, order, nextOrder] = [nextCodes, codes, nextOrder, order];
  }
  return order;
}
