import type { Engine, InstancedMesh, Material, Object3D } from '../types.js';
import type { GeometryPage } from './geometry-page.js';
import type { Frame, Part, PartTable } from './part-table.js';

export interface PartList {
  readonly items: readonly Part[];
}

/** What a mesh draws in place of its geometry. */
export interface Parts {
  page: GeometryPage;
  table: PartTable;
  list: PartList;
  /** What it draws in a shadow pass: its own list, and perhaps those of meshes with other materials. */
  casters: PartList[];
}

const PARTS = Symbol('parts');
type MaybeParts = Object3D & { [PARTS]?: Parts };

export function partsOf(object: MaybeParts): Parts | undefined {
  return object[PARTS];
}

/**
 * An instanced mesh with no instances. For such a mesh the engine sets up the program, the uniforms and the buffers, and
 * then draws nothing. `PartsDrawing` culls the parts and makes the draw call.
 */
export function createPartsMesh(v3d: Engine, parts: Parts, material: Material, { origin, flip }: Frame): InstancedMesh {
  const mesh: InstancedMesh & MaybeParts = new v3d.InstancedMesh(parts.page.geometry, material, 0);
  mesh[PARTS] = parts;
  mesh.matrixWorld.setPosition(origin[0]!, origin[1]!, origin[2]!).elements[0] = flip;
  return mesh;
}
