/** What the page and the simplifier's worker send each other. */

export interface SimplifyJob {
  indices: Uint32Array;
  positions: Float32Array;
  normals: Float32Array | undefined;
  /** Each colour layer, with its alpha if it has one, and any other attribute that the material may read. */
  colors: Float32Array[];
  uvs: Float32Array[];
  /** Whether the material reads the UV maps. If it does not, only their seams are kept. */
  readsUvs: boolean;
  /** Whether the material has holes or is see-through, as leaves on cards are. */
  hasAlpha: boolean;
  /** The positions in the poses that its clips reach, and with each of its shape keys. */
  shapes: Float32Array[];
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
