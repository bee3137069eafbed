/** What the page and the simplifier's worker send each other. */

export interface SimplifyJob {
  indices: Uint32Array;
  positions: Float32Array;
  normals: Float32Array | undefined;
  colors: Float32Array | undefined;
  /** For a skinned mesh, a point that differs where the weights do, so that joints keep the edges that they bend at. */
  bends: Float32Array | undefined;
  uvs: Float32Array[];
  /** The positions of the object's other materials. */
  neighbours: Float32Array[];
}

export interface SimplifiedLevel {
  indices: Uint32Array;
  /** For each of its vertices, the one of the full mesh that has its other attributes. */
  vertices: Uint32Array;
  positions: Float32Array;
  error: number;
}
