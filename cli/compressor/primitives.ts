/** What both encoders need to know of a file's meshes. */
import type { PrimitiveDef } from '../../runtime/engine/gltf/parser.js';
import { accessorsOf, type Asset, walkJson } from './asset.js';
import { narrowestGaps } from './gaps.js';
import { type Grid, keepingGap, positionGrid, reachOf } from './precision.js';

export interface Triangles {
  /** The primitives of one mesh, or of several, that have the same data. */
  users: PrimitiveDef[];
  vertices: number;
  indices: Uint32Array;
  /** Whether the order of the triangles shows in the picture. */
  ordered: boolean;
  /** The grid that positions are rounded to. */
  grid: Grid;
}

function isOrdered({ json }: Asset, { material }: PrimitiveDef): boolean {
  let ordered = false;
  walkJson(json.materials?.[material ?? -1], ({ alphaMode, depthTest, depthWrite }) => {
    ordered ||= alphaMode === 'BLEND' || depthTest === false || depthWrite === false;
  });
  return ordered;
}

export const meshName = ({ json }: Asset, index: number) => json.meshes[index]!.name ?? String(index);

function readTriangles(asset: Asset, mesh: number) {
  return asset.json.meshes[mesh]!.primitives.filter(
    ({ mode = 4, attributes }) => mode === 4 && attributes.POSITION !== undefined,
  )
    .map((primitive) => {
      const positions = asset.read(primitive.attributes.POSITION!);
      const vertices = positions.length / 3;
      const indices =
        primitive.indices === undefined
          ? new Uint32Array(vertices).map((_, at) => at)
          : Uint32Array.from(asset.read(primitive.indices));
      const counts = accessorsOf({ ...primitive, indices: undefined }).map((index) => asset.def(index).count);
      if (
        indices.some((index) => index >= vertices) ||
        counts.some((count) => count !== vertices) ||
        !positions.every(Number.isFinite)
      )
        throw new Error(
          `The mesh "${meshName(asset, mesh)}" is damaged: its vertices and triangles do not fit together. Export the file again.`,
        );
      return { primitive, positions, vertices, indices };
    })
    .filter(({ indices }) => indices.length >= 3 && indices.length % 3 === 0);
}

/** The file's lists of triangles. Lines and points are left as they are. */
export function trianglesOf(asset: Asset): Triangles[] {
  const meshes = asset.json.meshes.map((_, mesh) => {
    const parts = readTriangles(asset, mesh);
    const grid = positionGrid(parts);
    return { parts, grid, reach: reachOf(grid) };
  });
  const gaps = narrowestGaps(asset.json, meshes);
  const found = new Map<string, Triangles>();
  meshes.forEach(({ parts, grid: ownGrid }, mesh) => {
    const grid = keepingGap(ownGrid, gaps[mesh]!);
    for (const { primitive, vertices, indices } of parts) {
      const ordered = isOrdered(asset, primitive);
      const key = JSON.stringify([primitive.attributes, primitive.indices, primitive.targets, ordered, grid]);
      if (!found.get(key)?.users.push(primitive))
        found.set(key, { users: [primitive], vertices, indices, ordered, grid });
    }
  });
  return [...found.values()];
}

/** Gives all users of the same data what the first has now. `before` are the accessors that each had. */
export function shareResult(asset: Asset, [first, ...others]: PrimitiveDef[], before: number[]): void {
  for (const other of others) {
    for (const index of before) asset.releaseAccessor(index);
    Object.assign(other, { attributes: first!.attributes, indices: first!.indices, targets: first!.targets });
  }
}
