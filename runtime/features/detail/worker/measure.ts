/**
 * Measures how far a simpler mesh strays from the full one. The simplifier's own figure is a mean, in which a lost post or a
 * texture that slides counts for little. This is the worst place.
 */
import type { Channel } from './attributes.js';
import { nearestOn, TriangleGrid } from './triangle-grid.js';

/** A colour that differs by less than this is the same to the eye. */
const SAME_COLOR = 0.03;

const shares = new Float64Array(3);

function longestEdge(positions: Float32Array, indices: Uint32Array, at: number): number {
  let longest = 0;
  for (let corner = 0; corner < 3; corner++) {
    const from = 3 * indices[at + corner]!;
    const to = 3 * indices[at + ((corner + 1) % 3)]!;
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) squared += (positions[from + axis]! - positions[to + axis]!) ** 2;
    longest = Math.max(longest, squared);
  }
  return Math.sqrt(longest);
}

/** How far a vertex's value is from that of the point at `shares` on a triangle. */
function differenceIn({ values, size }: Channel, vertex: number, indices: Uint32Array, at: number): number {
  let squared = 0;
  for (let i = 0; i < size; i++) {
    let difference = values[vertex * size + i]!;
    for (let corner = 0; corner < 3; corner++)
      difference -= shares[corner]! * values[indices[at + corner]! * size + i]!;
    squared += difference * difference;
  }
  return Math.sqrt(squared);
}

/** Returns a function that gives the error of a simpler form of `all`, in the mesh's units, and no less than `least`. */
export function measurerOf(positions: Float32Array, all: Uint32Array, channels: Channel[]) {
  const vertices = [...new Set(all)];
  let fullGrid: TriangleGrid | undefined;

  return (indices: Uint32Array, least: number): number => {
    const kept = new Set(indices);
    const grid = new TriangleGrid(positions, indices);
    let worst = least;
    for (const vertex of vertices) {
      if (kept.has(vertex)) continue;
      const point = positions.subarray(3 * vertex, 3 * vertex + 3);
      const costOf = (at: number) => {
        let cost = nearestOn(positions, indices, at, point, shares);
        for (const channel of channels) {
          const difference = differenceIn(channel, vertex, indices, at);
          // A wrong colour or texture shows no further than across its triangle.
          if (channel.kind === 'shape') cost = Math.max(cost, difference || 0);
          else if (channel.kind === 'uv' && difference * channel.length > cost)
            cost = Math.max(cost, Math.min(difference * channel.length, longestEdge(positions, indices, at)));
          else if (channel.kind === 'color' && difference > SAME_COLOR)
            cost = Math.max(cost, (Math.min(1, difference) * longestEdge(positions, indices, at)) / 2);
        }
        return cost;
      };
      worst = Math.max(worst, grid.leastCost(point, worst, costOf));
    }

    // The other way round finds a hole that has been closed, or a gap that has been bridged.
    fullGrid ??= new TriangleGrid(positions, all);
    const point = [0, 0, 0];
    for (let at = 0; at < indices.length; at += 3) {
      for (let axis = 0; axis < 3; axis++)
        point[axis] = [0, 1, 2].reduce((sum, corner) => sum + positions[3 * indices[at + corner]! + axis]! / 3, 0);
      worst = Math.max(
        worst,
        fullGrid.leastCost(point, worst, (other) => nearestOn(positions, all, other, point, shares)),
      );
    }
    return worst;
  };
}
