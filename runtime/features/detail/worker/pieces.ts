/** The connected pieces of a mesh. Many small ones, such as leaves, are thinned out where a surface would be simplified. */

export interface Piece {
  area: number;
  centre: number[];
  radius: number;
}

export function areaOf(positions: Float32Array, indices: Uint32Array, at: number): number {
  const a = indices[at]! * 3;
  const b = indices[at + 1]! * 3;
  const c = indices[at + 2]! * 3;
  // prettier-ignore
  const ux = positions[b]! - positions[a]!, uy = positions[b + 1]! - positions[a + 1]!, uz = positions[b + 2]! - positions[a + 2]!,
    vx = positions[c]! - positions[a]!, vy = positions[c + 1]! - positions[a + 1]!, vz = positions[c + 2]! - positions[a + 2]!;
  return Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx) / 2;
}

export function totalArea(positions: Float32Array, indices: Uint32Array): number {
  let area = 0;
  for (let at = 0; at < indices.length; at += 3) area += areaOf(positions, indices, at);
  return area;
}

/** The piece of each vertex that is in use. `welded` gives each vertex the first one at the same position. */
export function findPieces(positions: Float32Array, indices: Uint32Array, welded: Uint32Array): (Piece | undefined)[] {
  const parents = welded.slice();
  const rootOf = (vertex: number) => {
    while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]!]!;
    return vertex;
  };
  for (let i = 0; i < indices.length; i++) parents[rootOf(indices[i]!)] = rootOf(indices[i - (i % 3)]!);

  const pieces = new Array<Piece | undefined>(welded.length).fill(undefined);
  const corners = new Map<Piece, number>();
  indices.forEach((vertex, i) => {
    const piece = (pieces[vertex] = pieces[rootOf(vertex)] ??= { area: 0, centre: [0, 0, 0], radius: 0 });
    if (i % 3 === 0) piece.area += areaOf(positions, indices, i);
    for (let axis = 0; axis < 3; axis++) piece.centre[axis]! += positions[vertex * 3 + axis]!;
    corners.set(piece, (corners.get(piece) ?? 0) + 1);
  });
  for (const [piece, count] of corners) piece.centre = piece.centre.map((sum) => sum / count);
  pieces.forEach((piece, vertex) => {
    if (piece)
      piece.radius = Math.max(
        piece.radius,
        Math.hypot(...piece.centre.map((at, axis) => positions[vertex * 3 + axis]! - at)),
      );
  });
  return pieces;
}

export function filterTriangles(indices: Uint32Array, keep: (vertex: number) => boolean): Uint32Array {
  return indices.filter((_, i) => keep(indices[i - (i % 3)]!));
}
