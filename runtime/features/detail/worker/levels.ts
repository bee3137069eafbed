import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { mortonSort } from '../../../common/morton.js';
import type { SimplifiedLevel, SimplifyJob } from './jobs.js';
import { areaOf, filterTriangles, findPieces, type Piece, totalArea } from './pieces.js';

/** meshoptimizer's flags for a vertex: it stays; the seam through it stays a seam. */
const LOCK = 1;
const PROTECT = 2;
const NORMAL_WEIGHT = 0.5;
const COLOR_WEIGHT = 1;
/** Each level is a draw call, so it must have at most this share of the triangles of the one before. */
const STEP = 0.4;
/** A mesh with this many pieces, each under this share of its area, is foliage. */
const LOOSE = { count: 24, share: 0.02 };
/** A surface that has lost more of its area than this has lost its thin parts. */
const LEAST_AREA = 0.6;

/** Some of the triangles, in a simpler form. `growth` scales a loose piece about its centre. */
interface Stage {
  indices: Uint32Array;
  error: number;
  growth?: Map<Piece, number>;
}

type Reduce = (indices: Uint32Array, count: number, error: number, locked: boolean) => Stage;

/** Seams of the texture coordinates, and vertices that another material shares. */
function flagsOf({ positions, uvs, neighbours }: SimplifyJob, welded: Uint32Array): Uint8Array {
  const flags = new Uint8Array(welded.length);
  welded.forEach((first, vertex) => {
    if (uvs.some((uv) => uv[first * 2] !== uv[vertex * 2] || uv[first * 2 + 1] !== uv[vertex * 2 + 1]))
      flags[first] = PROTECT;
  });
  for (const others of neighbours) {
    const both = new Float32Array(positions.length + others.length);
    both.set(positions);
    both.set(others, positions.length);
    for (const first of MeshoptSimplifier.generatePositionRemap(both, 3).subarray(welded.length))
      if (first < welded.length) flags[first]! |= LOCK;
  }
  return flags.map((_, vertex) => flags[welded[vertex]!]!);
}

function reducerFor({ positions, normals, colors, bends }: SimplifyJob, flags: Uint8Array): Reduce {
  const sets = [normals, colors, bends].filter((each) => each !== undefined);
  const weights = sets.flatMap((each) => Array<number>(3).fill(each === normals ? NORMAL_WEIGHT : COLOR_WEIGHT));
  const size = weights.length;
  const attributes = new Float32Array(flags.length * size).map(
    (_, i) => sets[((i % size) / 3) | 0]![((i / size) | 0) * 3 + (i % 3)]!,
  );
  return (all, count, limit, locked) => {
    const target = count - (count % 3);
    const options = ['ErrorAbsolute', 'Permissive'] as const;
    const [indices, error] = MeshoptSimplifier.simplifyWithAttributes(
      all,
      positions,
      3,
      attributes,
      size,
      weights,
      locked ? flags : null,
      target,
      limit,
      [...options],
    );
    return { indices, error };
  };
}

function simplifySurface(positions: Float32Array, all: Uint32Array, radius: number, reduce: Reduce): Stage[] {
  const stages: Stage[] = [{ indices: all, error: 0 }];
  const leastArea = LEAST_AREA * totalArea(positions, all);
  for (const locked of [true, false]) {
    for (let last; (last = stages.at(-1)!).indices.length > 36;) {
      const { indices, error } = reduce(all, Math.max(24, last.indices.length * STEP * 0.9), radius, locked);
      if (indices.length > 0.7 * last.indices.length || totalArea(positions, indices) < leastArea) break;
      // Seams and borders give way only when the whole is a few pixels wide.
      stages.push({ indices, error: Math.max(error, last.error, locked ? 0 : radius / 8) });
    }
  }
  return stages;
}

/** Each piece is simplified as far as it keeps its shape. Then ever fewer are kept, and grown to cover as much as all did. */
function simplifyFoliage(
  positions: Float32Array,
  all: Uint32Array,
  pieceOf: (Piece | undefined)[],
  pieces: Piece[],
  reduce: Reduce,
): Stage[] {
  const size = pieces.map(({ radius }) => radius).sort((a, b) => a - b)[Math.floor(pieces.length * 0.9)]!;
  const areaIn = (indices: Uint32Array, kept: (piece: Piece) => boolean) => {
    const areas = new Map<Piece, number>();
    for (let at = 0; at < indices.length; at += 3) {
      const piece = pieceOf[indices[at]!]!;
      if (kept(piece)) areas.set(piece, (areas.get(piece) ?? 0) + areaOf(positions, indices, at));
    }
    return areas;
  };
  const full = totalArea(positions, all);
  const covering = ({ indices, error }: Stage, kept: (piece: Piece) => boolean): Stage => {
    const areas = areaIn(indices, kept);
    const restored = [...areas].map(([piece, area]) => [piece, Math.min(4, piece.area / area || 1)] as const);
    const covered = restored.reduce((sum, [piece, factor]) => sum + areas.get(piece)! * factor, 0);
    const growth = new Map(restored.map(([piece, factor]) => [piece, Math.sqrt((factor * full) / covered)]));
    return { indices: filterTriangles(indices, (vertex) => areas.has(pieceOf[vertex]!)), error, growth };
  };

  const stages: Stage[] = [{ indices: all, error: 0 }];
  for (let limit = size / 64; limit <= size / 2; limit *= 2) {
    const stage = reduce(all, 0, limit, false);
    if (totalArea(positions, stage.indices) < LEAST_AREA * full) break;
    if (stage.indices.length < 0.8 * stages.at(-1)!.indices.length) stages.push(covering(stage, () => true));
  }
  // Every second one along a space-filling curve leaves no bare patch.
  const simplest = stages.at(-1)!;
  const { order } = mortonSort(pieces.flatMap(({ centre }) => centre));
  for (let every = 3; pieces.length / every >= 6; every *= 3) {
    const kept = new Set(Array.from(order, (i) => pieces[i]!).filter((_, i) => i % every === every >> 1));
    const error = Math.max(simplest.error, (size * Math.sqrt(every)) / 2);
    const stage = covering({ indices: simplest.indices, error }, (piece) => kept.has(piece));
    if (stage.indices.length) stages.push(stage);
  }
  return stages;
}

function assemble(source: Float32Array, pieceOf: (Piece | undefined)[], stages: Stage[]): SimplifiedLevel {
  const indices = new Uint32Array(stages.reduce((sum, stage) => sum + stage.indices.length, 0));
  stages.reduce((at, stage) => {
    indices.set(stage.indices, at);
    return at + stage.indices.length;
  }, 0);
  const [remap, count] = MeshoptSimplifier.compactMesh(indices);
  const vertices = new Uint32Array(count);
  const positions = new Float32Array(count * 3);
  remap.forEach((to, from) => {
    if (to >= count) return;
    const piece = pieceOf[from]!;
    const growth = stages.at(-1)!.growth?.get(piece) ?? 1;
    vertices[to] = from;
    piece.centre.forEach((centre, axis) => {
      const at = source[from * 3 + axis]!;
      positions[to * 3 + axis] = at + (at - centre) * (growth - 1);
    });
  });
  return { indices, vertices, positions, error: Math.max(...stages.map(({ error }) => error)) };
}

/** The levels after the full mesh, with their errors in its own units. */
export function simplify(job: SimplifyJob): SimplifiedLevel[] {
  const { positions, indices } = job;
  const welded = MeshoptSimplifier.generatePositionRemap(positions, 3);
  const flags = flagsOf(job, welded);
  const reduce = reducerFor(job, flags);
  const pieceOf = findPieces(positions, indices, welded);
  const area = totalArea(positions, indices);
  const small = new Set(pieceOf.filter((piece) => piece && piece.area < LOOSE.share * area) as Piece[]);
  // A patch of one material in the surface of another is no loose piece.
  flags.forEach((flag, vertex) => flag & LOCK && small.delete(pieceOf[vertex]!));
  if (small.size < LOOSE.count) small.clear();

  const [solid, loose] = [false, true].map((wanted) =>
    filterTriangles(indices, (vertex) => small.has(pieceOf[vertex]!) === wanted),
  );
  const chains = [simplifySurface(positions, solid!, MeshoptSimplifier.getScale(positions, 3) / 2, reduce)];
  if (small.size) chains.push(simplifyFoliage(positions, loose!, pieceOf, [...small], reduce));

  const levels: SimplifiedLevel[] = [];
  const errors = [...new Set(chains.flat().map(({ error }) => error))].sort((a, b) => a - b);
  for (const error of errors) {
    const stages = chains.map((chain) => chain.findLast((stage) => stage.error <= error)!);
    const count = stages.reduce((sum, stage) => sum + stage.indices.length, 0);
    const before = (levels.at(-1) ?? job).indices.length;
    if (count <= before * (error === errors.at(-1) ? 0.7 : STEP)) levels.push(assemble(positions, pieceOf, stages));
  }
  return levels;
}
