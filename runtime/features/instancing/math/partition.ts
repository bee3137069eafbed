import quickselect from 'quickselect';

/** A k-d tree: a plane with two sides, or a leaf, which is the index of a cell. */
export type Split = number | { axis: number; at: number; below: Split; above: Split };

/** Groups up to this size are one cell. */
export const UNSPLIT = 512;

/**
 * Splits points (x, y, z in a row) at their medians into about 128 cells: fewer would submit too much
 * that is off screen, and more would cost more in draw calls than they save.
 */
export function partition(points: Float32Array, unsplit = UNSPLIT): { split: Split; cells: Uint32Array[] } {
  const count = points.length / 3;
  const most = count <= unsplit ? count : Math.max(128, Math.ceil(count / 128));
  const cells: Uint32Array[] = [];

  const divide = (ids: Uint32Array): Split => {
    if (ids.length <= most) return cells.push(ids) - 1;
    const extents = [0, 1, 2].map((axis) => {
      let min = Infinity;
      let max = -Infinity;
      for (let i = 0; i < ids.length; i++) {
        const value = points[ids[i]! * 3 + axis]!;
        if (value < min) min = value;
        if (value > max) max = value;
      }
      return max - min || 0;
    });
    const axis = extents.indexOf(Math.max(...extents));
    const half = ids.length >> 1;
    quickselect(
      ids as unknown as number[],
      half,
      0,
      ids.length - 1,
      (a, b) => points[a * 3 + axis]! - points[b * 3 + axis]! || a - b,
    );
    const at = points[ids[half]! * 3 + axis]!;
    return { axis, at, below: divide(ids.subarray(0, half)), above: divide(ids.subarray(half)) };
  };

  return { split: divide(new Uint32Array(count).map((_, i) => i)), cells };
}

/** The cell for the translation of a matrix. */
export function cellAt(split: Split, matrix: ArrayLike<number>): number {
  while (typeof split !== 'number') split = matrix[12 + split.axis]! < split.at ? split.below : split.above;
  return split;
}
