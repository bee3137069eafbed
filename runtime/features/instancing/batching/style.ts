import { createCellMesh, INSTANCE_SIZES, type InstanceData } from '../../../engine/shaders/cell-mesh.js';
import type { Posing } from '../../../engine/shaders/posing.js';
import type { Box3, Engine, Geometry, InstancedMesh, Material, Mesh, Object3D, Sphere } from '../../../engine/types.js';

/** Moves the vertices of a batch's members on the GPU, each member in its own way. */
export interface Deformation {
  /** Holds the mesh in any shape that it can take, in its own space. */
  readonly sphere: Sphere;
  /** How much larger it draws the geometry than the mesh's own matrix would. */
  readonly scale: number;
  /** The deformation that it builds on. */
  readonly inner?: Deformation;
  /** What draws it. */
  readonly posing: Posing;
  /** The positions of the geometry's vertices in some of the poses that it takes, at the geometry's own size. */
  readonly poses?: () => Float32Array[];
  /** A mesh has joined a batch. Returns the number that the shader gets with its instance. */
  join(mesh: Mesh): number;
  leave(row: number): void;
}

/** What the cells of one batch have in common. */
export interface CellStyle {
  v3d: Engine;
  geometry: Geometry;
  extent: Float64Array;
  material: Material;
  objectInfo: boolean;
  tinted: boolean;
  deformation: Deformation | undefined;
  mirrored: boolean;
  /** The group that holds the cells' meshes. */
  group: Object3D;
  /** Gives a new mesh the members' shadow flags, layers and so on. */
  configure(mesh: InstancedMesh): void;
  /** Sends a mesh's waiting changes to the GPU now. */
  upload(mesh: { geometry: Geometry }): void;
}

type Name = keyof InstanceData;

/** Each per-instance array of a batch, as `make` gives it. */
export function dataFor(style: CellStyle, make: (size: number, name: Name) => Float32Array): InstanceData {
  const names: Name[] = style.objectInfo ? ['instanceMatrix', 'prefabColor', 'prefabIds'] : ['instanceMatrix'];
  if (style.tinted) names.push('prefabTint');
  return Object.fromEntries(names.map((name) => [name, make(INSTANCE_SIZES[name], name)])) as InstanceData;
}

/**
 * Matrices are stored relative to a point near them, so that 32-bit floats stay exact far from the
 * world's origin. The fourth number is the furthest that any instance reaches from its own position.
 */
export function originAt(world: number[]): Float64Array {
  return Float64Array.from([...world.slice(12, 15), 0], (value) => (Number.isFinite(value) ? value : 0));
}

export function createMesh(style: CellStyle, data: InstanceData, origin: Float64Array, bounds: Box3): InstancedMesh {
  const mesh = createCellMesh(style.v3d, style.geometry, style.material, data, bounds);
  mesh.matrixWorld.setPosition(origin[0]!, origin[1]!, origin[2]!).elements[0] = style.mirrored ? -1 : 1;
  style.configure(mesh);
  return mesh;
}
