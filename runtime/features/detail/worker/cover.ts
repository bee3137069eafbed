/** How much of the view a cloud of pieces covers. Pieces hide each other, so that is less than their area. */
import type { Piece } from './pieces.js';

const SIDE = 96;
/** Trees are seen from the side and from above. Each view has two axes. */
const VIEWS = [
  [1, 0, 0, 0, 1, 0],
  [0, 0, 1, 0, 1, 0],
  [0.707, 0, 0.707, -0.354, 0.866, 0.354],
  [0.707, 0, -0.707, 0.354, 0.866, 0.354],
  [1, 0, 0, 0, 0, 1],
];

export interface Cloud {
  positions: Float32Array;
  pieceOf: (Piece | undefined)[];
  centre: number[];
  /** Of a sphere that holds it also when its pieces have grown. */
  radius: number;
  /** The share of what is behind it that one layer hides. */
  opacity: number;
}

const cells = new Uint8ClampedArray(SIDE * SIDE);

/** Adds a layer to the cells whose middles are inside a triangle. */
function fill([ax, ay, bx, by, cx, cy]: [number, number, number, number, number, number]): void {
  const sign = Math.sign((bx - ax) * (cy - ay) - (by - ay) * (cx - ax));
  for (let y = Math.max(0, Math.ceil(Math.min(ay, by, cy))); sign && y <= Math.min(SIDE - 1, Math.max(ay, by, cy)); y++)
    for (let x = Math.max(0, Math.ceil(Math.min(ax, bx, cx))); x <= Math.min(SIDE - 1, Math.max(ax, bx, cx)); x++) {
      const isInside =
        sign * ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) >= 0 &&
        sign * ((cx - bx) * (y - by) - (cy - by) * (x - bx)) >= 0 &&
        sign * ((ax - cx) * (y - cy) - (ay - cy) * (x - cx)) >= 0;
      if (isInside) cells[y * SIDE + x]!++;
    }
}

/** In cells, over all views. */
export function coverOf(
  { positions, pieceOf, centre, radius, opacity }: Cloud,
  indices: Uint32Array,
  growthOf: (piece: Piece) => number,
): number {
  let covered = 0;
  const corners: Parameters<typeof fill>[0] = [0, 0, 0, 0, 0, 0];
  for (const view of VIEWS) {
    cells.fill(0);
    for (let at = 0; at < indices.length; at += 3) {
      const piece = pieceOf[indices[at]!]!;
      const growth = growthOf(piece);
      for (let i = 0; i < 6; i++) {
        let along = 0;
        for (let axis = 0; axis < 3; axis++) {
          const middle = piece.centre[axis]!;
          const value = middle + growth * (positions[3 * indices[at + (i >> 1)]! + axis]! - middle);
          along += view[3 * (i % 2) + axis]! * (value - centre[axis]!);
        }
        corners[i] = ((1 + along / radius) * SIDE) / 2;
      }
      fill(corners);
    }
    covered += cells.reduce((sum, layers) => (layers ? sum + 1 - (1 - opacity) ** layers : sum), 0);
  }
  return covered;
}
