import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { channelsOf } from './attributes.js';
import { foliageAmong, simplifyFoliage } from './foliage.js';
import type { SimplifiedLevel, SimplifyJob } from './jobs.js';
import { measurerOf } from './measure.js';
import { filterTriangles, findPieces, type Piece, totalArea } from './pieces.js';
import { flagsOf, LOCK, type Reduce, reducerFor, type Stage } from './reduce.js';

/** Each level is a draw call, so it must have at most this share of the triangles of the one before. */
const STEP = 0.4;
/** A surface that has lost more of its area than this has lost its thin parts. */
const LEAST_AREA = 0.6;
/** Where the whole is a few pixels wide, it may lose more: the tiers of a fir hide most of each other. */
const LEAST_AREA_WHEN_TINY = 0.3;
/** The indices of a three-sided tube, which is the simplest form that shows from all sides. */
const FEWEST = 18;

function simplifySurface(
  positions: Float32Array,
  all: Uint32Array,
  reduce: Reduce,
  measure: ReturnType<typeof measurerOf>,
): Stage[] {
  const radius = MeshoptSimplifier.getScale(positions, 3) / 2;
  const stages: Stage[] = [{ indices: all, error: 0 }];
  const area = totalArea(positions, all);
  for (const isLocked of [true, false]) {
    const leastArea = area * (isLocked ? LEAST_AREA : LEAST_AREA_WHEN_TINY);
    for (let last; (last = stages.at(-1)!).indices.length > 2 * FEWEST;) {
      const { indices, error } = reduce(all, Math.max(FEWEST, last.indices.length * STEP * 0.9), radius, isLocked);
      if (indices.length > 0.7 * last.indices.length || totalArea(positions, indices) < leastArea) break;
      // Seams and borders give way only when the whole is a few pixels wide.
      stages.push({ indices, error: measure(indices, Math.max(error, last.error, isLocked ? 0 : radius / 8)) });
    }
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
  const channels = channelsOf(job);
  const reduce = reducerFor(job, channels, flags);
  const pieceOf = findPieces(positions, indices, welded);
  const candidates = new Set(pieceOf.filter((piece) => piece !== undefined));
  // A patch of one material in the surface of another is no loose piece.
  flags.forEach((flag, vertex) => flag & LOCK && candidates.delete(pieceOf[vertex]!));
  const foliage = new Set(foliageAmong([...candidates], totalArea(positions, indices)));

  const solid = filterTriangles(indices, (vertex) => !foliage.has(pieceOf[vertex]!));
  const loose = filterTriangles(indices, (vertex) => foliage.has(pieceOf[vertex]!));
  const chains = [simplifySurface(positions, solid, reduce, measurerOf(positions, solid, channels))];
  if (foliage.size)
    chains.push(simplifyFoliage(job, loose, pieceOf, [...foliage], reduce, measurerOf(positions, loose, channels)));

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
