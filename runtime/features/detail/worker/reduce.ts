/** One run of meshoptimizer's simplifier. */
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import type { Channel } from './attributes.js';
import type { SimplifyJob } from './jobs.js';
import { type Piece, totalArea } from './pieces.js';

/** meshoptimizer's flags for a vertex: it stays; the seam through it stays a seam. */
export const LOCK = 1;
const PROTECT = 2;
/** It takes so many numbers for a vertex. What is left out is still measured. */
const MOST_NUMBERS = 32;
const NORMAL_WEIGHT = 0.5;
const COLOR_WEIGHT = 2;

/** Some of the triangles, in a simpler form. `growth` scales a loose piece about its centre. */
export interface Stage {
  indices: Uint32Array;
  error: number;
  growth?: Map<Piece, number>;
}

/** `count` is the number of indices to aim for. The error that it gives is the simplifier's own estimate. */
export type Reduce = (indices: Uint32Array, count: number, limit: number, isLocked: boolean) => Stage;

/** Seams of the texture coordinates, and vertices that another material shares. */
export function flagsOf({ positions, uvs, neighbours }: SimplifyJob, welded: Uint32Array): Uint8Array {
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

export function reducerFor({ positions, normals }: SimplifyJob, channels: Channel[], flags: Uint8Array): Reduce {
  const sets: (Channel | { values: Float32Array; size: number; kind: 'normal' })[] = normals
    ? [{ values: normals, size: 3, kind: 'normal' }, ...channels]
    : channels;
  const columns = sets
    .flatMap((set) => Array.from({ length: set.size }, (_, at) => ({ set, at })))
    .slice(0, MOST_NUMBERS);
  const size = columns.length;
  const attributes = new Float32Array(flags.length * size).map((_, i) => {
    const { set, at } = columns[i % size]!;
    return set.values[Math.floor(i / size) * set.size + at]! || 0;
  });

  return (all, count, limit, isLocked) => {
    // The simplifier weighs a difference by the area that has it. So a length is set against the width of a triangle.
    const width = Math.sqrt((6 * totalArea(positions, all)) / (count || all.length / 2)) || 1;
    const weights = columns.map(({ set }) =>
      set.kind === 'normal' ? NORMAL_WEIGHT : set.kind === 'color' ? COLOR_WEIGHT : set.length / width,
    );
    const [indices, error] = MeshoptSimplifier.simplifyWithAttributes(
      all,
      positions,
      3,
      attributes,
      size,
      weights,
      isLocked ? flags : null,
      count - (count % 3),
      limit,
      ['ErrorAbsolute', 'Permissive', 'Prune'],
    );
    return { indices, error };
  };
}
