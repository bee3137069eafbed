import type { Box3, BufferAttribute, Engine, Geometry, InstancedMesh, Material, Object3D } from '../types.js';
import { boundsOf } from '../watching/geometry.js';

const SOURCE = Symbol('source');
const CULL = Symbol('cull');
const INSTANCES = Symbol('instances');
const VERSION = Symbol('version');
export type Frustum = Engine['Frustum']['prototype'];
type MaybeCell = Object3D & {
  [SOURCE]?: Geometry;
  [CULL]?: (frustum: Frustum) => boolean;
  [INSTANCES]?: Float32Array;
  [VERSION]?: () => number | undefined;
};

/** Per-instance arrays by attribute name. */
export type InstanceData = { instanceMatrix: Float32Array } & Partial<
  Record<'prefabColor' | 'prefabIds' | 'prefabTint', Float32Array>
>;

export const INSTANCE_SIZES = { instanceMatrix: 16, prefabColor: 4, prefabIds: 2, prefabTint: 4 } as const;

/** What an instance may have besides its matrix. */
export const EXTRAS = ['prefabColor', 'prefabIds', 'prefabTint'] as const;

/** The geometry that a cell draws many times; nothing for any other object. */
export function cellSource(object: MaybeCell): Geometry | undefined {
  return object[SOURCE];
}

/** Says how to tell that a gate draws other instances than before: `version` then returns another number. */
export function setVersion(gate: MaybeCell, version: () => number | undefined): void {
  gate[VERSION] = version;
}

/** For a mesh that decides for each camera and light what is drawn in its place: nothing, unless it has a version. */
export function versionOf(mesh: MaybeCell & InstancedMesh): number | undefined {
  return mesh[CULL] ? mesh[VERSION]?.() : mesh.instanceMatrix.version;
}

/** The engine culls by bounding sphere, which around a flat cell takes in far too much. */
export function hookCulling(v3d: Engine): void {
  const proto = v3d.Frustum.prototype;
  const { intersectsObject } = proto;
  const box = new v3d.Box3();
  proto.intersectsObject = function (object: MaybeCell) {
    if (!object[SOURCE]) return intersectsObject.call(this, object);
    return (
      object[CULL]?.(this) ??
      this.intersectsBox(box.copy(object.geometry!.boundingBox!).applyMatrix4(object.matrixWorld))
    );
  };
}

/** Says where the instances are that a gate stands for. */
export function setInstances(gate: MaybeCell, matrices: Float32Array): void {
  gate[INSTANCES] = matrices;
}

/** A precise box goes by vertices, and a gate's geometry has those of one instance. */
export function hookBounds(v3d: Engine): void {
  const { prototype } = v3d.Box3;
  const { expandByObject } = prototype;
  prototype.expandByObject = function (this: Box3, object: MaybeCell, precise) {
    const matrices = object[INSTANCES];
    if (!precise || !matrices || !object[SOURCE]) return expandByObject.call(this, object, precise);
    const { array } = object[SOURCE].attributes.position!;
    const point = new v3d.Vector3();
    const matrix = new v3d.Matrix4();
    const box = new v3d.Box3();
    object.updateWorldMatrix(false, false);
    for (let from = 0; from < matrices.length; from += 16) {
      matrix.fromArray(matrices, from).premultiply(object.matrixWorld);
      if (this.containsBox(box.copy(boundsOf(object[SOURCE])).applyMatrix4(matrix))) continue;
      for (let at = 0; at < array.length; at += 3) this.expandByPoint(point.fromArray(array, at).applyMatrix4(matrix));
    }
    return this;
  };
}

/** Has a cell draw lines or points, if `sample` does. The renderer goes by these flags. */
export function drawLike(cell: Object3D, sample: Object3D): void {
  if (sample.isMesh && cell.isMesh) return;
  for (const flag of ['isMesh', 'isPoints', 'isLine', 'isLineSegments', 'isLineLoop'])
    Reflect.set(cell, flag, Reflect.get(sample, flag));
}

/** Has `isDrawn` decide, for each camera and light, whether a cell is drawn. */
export function cullWith(cell: MaybeCell, isDrawn: (frustum: Frustum) => boolean): void {
  cell[CULL] = isDrawn;
}

/**
 * An InstancedMesh that each camera and light culls by `bounds`, in the mesh's own space. It has a
 * geometry of its own, which shares the source's buffers: the engine keeps one vertex array per
 * geometry, and would rebind every attribute for each cell otherwise.
 */
export function createCellMesh(
  v3d: Engine,
  source: Geometry,
  material: Material,
  data: InstanceData,
  bounds: Box3,
): InstancedMesh {
  const geometry = new v3d.BufferGeometry();
  const { index, drawRange, morphAttributes, morphTargetsRelative } = source;
  Object.assign(geometry, {
    index,
    drawRange,
    morphAttributes,
    morphTargetsRelative,
    attributes: { ...source.attributes },
    boundingBox: bounds,
  });
  geometry.boundingSphere = bounds.getBoundingSphere(new v3d.Sphere());
  // The engine's would measure one instance.
  geometry.computeBoundingBox = () => {
    geometry.boundingBox = bounds;
  };
  geometry.computeBoundingSphere = () => {
    geometry.boundingSphere = bounds.getBoundingSphere(new v3d.Sphere());
  };
  // Building a raycast tree sorts the index, which all cells share.
  geometry.computeBoundsTree = (options) => source.boundsTree ?? source.computeBoundsTree?.(options);

  const mesh: InstancedMesh & MaybeCell = new v3d.InstancedMesh(geometry, material, 0);
  mesh[SOURCE] = source;
  mesh.frustumCulled = true;
  for (const [name, array] of Object.entries(data)) setInstanceData(v3d, mesh, name as keyof InstanceData, array);

  // Generated coordinates are measured in the drawn geometry's box.
  mesh.onBeforeRender = () => {
    geometry.boundingBox = boundsOf(source);
  };
  mesh.onAfterRender = () => {
    geometry.boundingBox = bounds;
  };
  // `app.unload` disposes geometries, and would leave the matrices on the GPU.
  const { dispose } = geometry;
  geometry.dispose = () => {
    mesh.dispose();
    dispose.call(geometry);
  };
  return mesh;
}

function setInstanceData(v3d: Engine, mesh: InstancedMesh, name: keyof InstanceData, array: Float32Array): void {
  const attribute = new v3d.InstancedBufferAttribute(array, INSTANCE_SIZES[name]);
  if (name === 'instanceMatrix') mesh.instanceMatrix = attribute;
  else mesh.geometry.attributes[name] = attribute;
}

/** Queues instances `first` to `last` for upload. The range of a culled cell is still waiting, and is kept. */
export function uploadRange(attribute: BufferAttribute, first: number, last: number): void {
  const range = attribute.updateRange;
  let start = first * attribute.itemSize;
  let end = (last + 1) * attribute.itemSize;
  if (range.count !== -1) {
    end = Math.max(end, range.offset + range.count);
    start = Math.min(start, range.offset);
  }
  range.offset = start;
  range.count = end - start;
  attribute.version++;
}

/** Queues the instances `first` to `last` for upload: their matrices, and perhaps their Object Info and tints. */
export function queueUpload(
  { instanceMatrix, geometry }: InstancedMesh,
  first: number,
  last: number,
  withExtras: boolean,
): void {
  uploadRange(instanceMatrix, first, last);
  if (withExtras)
    for (const name of EXTRAS) if (geometry.attributes[name]) uploadRange(geometry.attributes[name], first, last);
}

/** Frees a cell's own buffers, and leaves those of its source. */
export function disposeCellMesh({ geometry }: InstancedMesh): void {
  geometry.index = null;
  geometry.attributes = Object.fromEntries(
    Object.entries(geometry.attributes).filter(([, each]) => each.isInstancedBufferAttribute),
  );
  geometry.dispose();
}
