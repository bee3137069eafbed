/** Foliage is a cloud of many pieces of about one size. It is thinned, and the pieces that stay grow to cover as much as all did. */
import { mortonSort } from '../../../common/morton.js';
import { type Cloud, coverOf } from './cover.js';
import type { SimplifyJob } from './jobs.js';
import { filterTriangles, type Piece, totalArea } from './pieces.js';
import type { Reduce, Stage } from './reduce.js';

/** Foliage has at least so many pieces, each with less than this share of the mesh's area. */
const FEWEST_PIECES = 24;
const SMALL = 0.02;
/** All its pieces are within this factor of their usual size, and together they have this share of the area. Bolts do not. */
const ALIKE = 3;
const LEAST_SHARE = 0.2;
/** A piece that has lost more of its area than this has lost its shape. */
const LEAST_AREA = 0.6;

/** `candidates` are the pieces that touch no other material. */
export function foliageAmong(candidates: Piece[], area: number): Piece[] {
  const small = candidates.filter((piece) => piece.area < SMALL * area).sort((a, b) => a.radius - b.radius);
  // The usual size is that at the middle of their area, so a swarm of specks does not decide it.
  let half = small.reduce((sum, piece) => sum + piece.area, 0) / 2;
  const usual = small.find((piece) => (half -= piece.area) <= 0)?.radius ?? 0;
  const alike = small.filter(({ radius }) => radius < ALIKE * usual && radius > usual / ALIKE);
  const share = alike.reduce((sum, piece) => sum + piece.area, 0) / area;
  return alike.length >= FEWEST_PIECES && share >= LEAST_SHARE ? alike : [];
}

/** A card with leaves on it is mostly empty. */
const CARD_OPACITY = 0.35;

function cloudOf({ positions, hasAlpha }: SimplifyJob, pieceOf: Cloud['pieceOf'], pieces: Piece[]): Cloud {
  const centre = [0, 1, 2].map((axis) => pieces.reduce((sum, piece) => sum + piece.centre[axis]!, 0) / pieces.length);
  const reachOf = (piece: Piece) => Math.hypot(...piece.centre.map((at, axis) => at - centre[axis]!)) + piece.radius;
  return {
    positions,
    pieceOf,
    centre,
    opacity: hasAlpha ? CARD_OPACITY : 1,
    radius: 1.3 * pieces.reduce((most, piece) => Math.max(most, reachOf(piece)), 0),
  };
}

/** Each piece is simplified as far as it keeps its shape. Then ever fewer are kept. */
export function simplifyFoliage(
  job: SimplifyJob,
  all: Uint32Array,
  pieceOf: Cloud['pieceOf'],
  pieces: Piece[],
  reduce: Reduce,
  measure: (indices: Uint32Array, least: number) => number,
): Stage[] {
  const { positions } = job;
  const cloud = cloudOf(job, pieceOf, pieces);
  const fullCover = coverOf(cloud, all, () => 1);
  const fullArea = totalArea(positions, all);
  const largest = pieces.reduce((most, { radius }) => Math.max(most, radius), 0);

  /** No piece grows by more than the stage's error. */
  const covering = (indices: Uint32Array, error: number): Stage => {
    let low = 1;
    let high = 1.5 * Math.sqrt(fullArea / totalArea(positions, indices));
    for (let step = 0; step < 7; step++) {
      const middle = (low + high) / 2;
      if (coverOf(cloud, indices, () => middle) < fullCover) low = middle;
      else high = middle;
    }
    return {
      indices,
      error: Math.max(error, (low - 1) * largest),
      growth: new Map(pieces.map((piece) => [piece, low])),
    };
  };

  const stages: Stage[] = [{ indices: all, error: 0 }];
  for (let limit = largest / 64; limit <= largest / 2; limit *= 2) {
    const { indices, error } = reduce(all, 0, limit, false);
    const last = stages.at(-1)!;
    if (totalArea(positions, indices) < LEAST_AREA * fullArea) break;
    if (indices.length < 0.8 * last.indices.length)
      stages.push(covering(indices, measure(indices, Math.max(error, last.error))));
  }
  // Every third one along a space-filling curve leaves no bare patch.
  const simplest = stages.at(-1)!;
  const { order } = mortonSort(pieces.flatMap(({ centre }) => centre));
  for (let every = 3; pieces.length / every >= 4; every *= 3) {
    const kept = new Set(Array.from(order, (i) => pieces[i]!).filter((_, i) => i % every === every >> 1));
    const indices = filterTriangles(simplest.indices, (vertex) => kept.has(pieceOf[vertex]!));
    // A piece that vanishes reaches no further from its middle than the error.
    if (indices.length) stages.push(covering(indices, Math.max(largest, 1.1 * stages.at(-1)!.error)));
  }
  return stages;
}
