/** What the simplifier must keep besides the positions, each with the length that a difference in it stands for. */
import type { SimplifyJob } from './jobs.js';
import { areaOf, totalArea } from './pieces.js';

export interface Channel {
  values: Float32Array;
  /** How many numbers each vertex has. */
  size: number;
  kind: 'shape' | 'uv' | 'color';
  /** For a shape or a UV map: how far the surface or its texture moves, in the mesh's units, for a difference of 1. */
  length: number;
}

/** The mean length on the surface of one unit of a UV map. */
function uvLength({ positions, indices }: SimplifyJob, uv: Float32Array): number {
  const flat = new Float32Array(positions.length).map((_, i) => (i % 3 < 2 ? uv[2 * Math.floor(i / 3) + (i % 3)]! : 0));
  let area = 0;
  for (let at = 0; at < indices.length; at += 3) area += areaOf(flat, indices, at);
  return Math.sqrt(totalArea(positions, indices) / area);
}

/** The shapes that differ most from the mesh come first, as the simplifier takes only so many numbers. */
export function channelsOf(job: SimplifyJob): Channel[] {
  const { positions, colors, uvs, readsUvs, shapes } = job;
  const count = positions.length / 3;
  const spread = (shape: Float32Array) => shape.reduce((sum, value, i) => sum + (value - positions[i]!) ** 2, 0);
  const channels: Channel[] = [
    ...(readsUvs ? uvs : []).map((values): Channel => ({ values, size: 2, kind: 'uv', length: uvLength(job, values) })),
    ...colors.map((values): Channel => ({ values, size: values.length / count, kind: 'color', length: 1 })),
    ...shapes
      .map((values) => ({ values, spread: spread(values) }))
      .sort((a, b) => b.spread - a.spread)
      .map(({ values }): Channel => ({ values, size: 3, kind: 'shape', length: 1 })),
  ];
  // A map whose faces have no area picks colours from a palette, and its seams keep those apart.
  return channels.filter(
    ({ length, values, size }) => length < Infinity && values.some((value, i) => value !== values[i % size]),
  );
}
