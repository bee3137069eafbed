/** Skinning on the CPU, for bounds and rays. The engine's ray meets a skinned mesh's rest pose. */
import type {
  Box3,
  BufferAttribute,
  Engine,
  Geometry,
  Intersection,
  Matrix4,
  Mesh,
  Object3D,
  Raycaster,
  Skeleton,
} from '../types.js';
import { poserOf } from '../watching/joints.js';

export interface Skin {
  positions: Float32Array;
  /** Four for each vertex. */
  bones: Float32Array;
  weights: Float32Array;
  /** For each bone, the box of the vertices that it moves, in the geometry's space. */
  boxes: (Box3 | undefined)[];
  version: number;
  /** The last pose that a ray has met. */
  posed?: Mesh;
}

const skins = new WeakMap<Geometry, Skin>();
const GETTERS = ['getX', 'getY', 'getZ', 'getW'] as const;

function valuesOf(attribute: BufferAttribute, size: number): Float32Array {
  const values = new Float32Array(attribute.count * size);
  for (let i = 0; i < values.length; i++) values[i] = attribute[GETTERS[i % size]!]((i / size) | 0);
  return values;
}

export function skinOf(v3d: Engine, geometry: Geometry): Skin {
  const { position, skinIndex, skinWeight } = geometry.attributes;
  const known = skins.get(geometry);
  if (known?.version === position!.version) return known;
  const positions = valuesOf(position!, 3);
  const bones = valuesOf(skinIndex!, 4);
  const weights = valuesOf(skinWeight!, 4);
  const skin: Skin = { positions, bones, weights, boxes: [], version: position!.version };
  const point = new v3d.Vector3();
  for (let i = 0; i < weights.length; i++)
    if (weights[i]) (skin.boxes[bones[i]!] ??= new v3d.Box3()).expandByPoint(point.fromArray(positions, (i >> 2) * 3));
  skins.set(geometry, skin);
  return skin;
}

function morph({ geometry, morphTargetInfluences }: Mesh, rest: Float32Array): Float32Array {
  if (!morphTargetInfluences?.some(Boolean)) return rest;
  const positions = rest.slice();
  geometry.morphAttributes.position?.forEach((target, n) => {
    const influence = morphTargetInfluences[n]!;
    if (!influence) return;
    valuesOf(target, 3).forEach(
      (value, i) => (positions[i]! += influence * (geometry.morphTargetsRelative ? value : value - rest[i]!)),
    );
  });
  return positions;
}

/** `w` is 1 for points, and 0 for directions. */
function deform({ bones, weights }: Skin, from: Float32Array, matrices: Matrix4[], to: Float32Array, w = 1): void {
  to.fill(0);
  for (let i = 0; i < weights.length; i++) {
    const weight = weights[i]!;
    const m = weight ? matrices[bones[i]!]?.elements : undefined;
    if (!m) continue;
    const at = (i >> 2) * 3;
    for (let axis = 0; axis < 3; axis++)
      to[at + axis]! +=
        weight *
        (m[axis]! * from[at]! + m[axis + 4]! * from[at + 1]! + m[axis + 8]! * from[at + 2]! + m[axis + 12]! * w);
  }
}

/** The positions of a skin's vertices, with a matrix for each bone. */
export function skinnedPositions(v3d: Engine, geometry: Geometry, matrices: Matrix4[]): Float32Array {
  const skin = skinOf(v3d, geometry);
  const positions = skin.positions.slice();
  deform(skin, skin.positions, matrices, positions);
  return positions;
}

/** The vertices whose weights are no numbers, as exporters write for a vertex in no group. The GPU drops their triangles. */
function unweighted({ weights }: Skin): Set<number> {
  const vertices = new Set<number>();
  weights.forEach((weight, i) => Number.isFinite(weight) || vertices.add(i >> 2));
  return vertices;
}

/** A skinned mesh's geometry as its bones bend it. `placeOf` gives the matrices of them and of the mesh, in any one space. */
export function bentGeometry(v3d: Engine, mesh: Mesh, placeOf: (object: Object3D) => Matrix4): Geometry {
  const { geometry, skeleton, bindMatrix } = mesh;
  const toMesh = placeOf(mesh).invert();
  const matrices = skeleton!.bones.map((bone, i) =>
    placeOf(bone).premultiply(toMesh).multiply(skeleton!.boneInverses[i]!).multiply(bindMatrix!),
  );
  const skin = skinOf(v3d, geometry);
  const dropped = unweighted(skin);
  const isAtRest = matrices.every(({ elements }) =>
    elements.every((value, i) => Math.abs(value - Number(i % 5 === 0)) < 1e-4),
  );
  const hasAllBones = skin.weights.every((weight, i) => !weight || skin.bones[i]! < matrices.length);
  if (isAtRest && hasAllBones && !dropped.size) return geometry;
  const bent = Object.assign(geometry.clone(), { boundingBox: null, boundingSphere: null });
  for (const name of ['position', 'normal']) {
    if (!geometry.attributes[name]) continue;
    const from = valuesOf(geometry.attributes[name], 3);
    const to = from.slice();
    deform(skin, from, matrices, to, Number(name === 'position'));
    bent.attributes[name] = new v3d.BufferAttribute(to, 3);
  }
  if (!dropped.size) return bent;
  const all = Uint32Array.from(geometry.index?.array ?? Array(skin.positions.length / 3).keys());
  const isDrawn = (_: number, i: number) =>
    !all.subarray(i - (i % 3), i - (i % 3) + 3).some((vertex) => dropped.has(vertex));
  bent.index = new v3d.BufferAttribute(all.filter(isDrawn), 1);
  return bent;
}

const BONE_MATRICES = Symbol('boneMatrices');
const LAZY_MATRICES: PropertyDescriptor & ThisType<Skeleton & { [BONE_MATRICES]?: Float32Array }> = {
  get() {
    return (this[BONE_MATRICES] ??= new Float32Array(16 * this.bones.length));
  },
  set(value: Float32Array) {
    this[BONE_MATRICES] = value;
  },
};

/** A skeleton that gets the array for its matrices only if the engine draws it. */
export function createSkeleton(v3d: Engine, bones: Object3D[], boneInverses: Matrix4[]): Skeleton {
  const skeleton = Object.assign(new v3d.Skeleton([], []), { bones, boneInverses });
  return Object.defineProperty(skeleton, 'boneMatrices', LAZY_MATRICES);
}

const matrices: Matrix4[] = [];

export function raycastSkin(v3d: Engine, mesh: Mesh, raycaster: Raycaster, hits: Intersection[]): void {
  const { geometry, skeleton, morphTargetInfluences } = mesh;
  const poser = morphTargetInfluences ? undefined : poserOf(mesh);
  if (poser?.reach && !raycaster.ray.intersectsSphere(poser.reach.clone().applyMatrix4(poser.root.matrixWorld))) return;

  const skin = skinOf(v3d, geometry);
  const bounds = new v3d.Box3();
  const box = new v3d.Box3();
  const toMesh = mesh.bindMatrixInverse!;
  skeleton!.bones.forEach((bone, i) => {
    if (!skin.boxes[i]) return;
    const matrix = (matrices[i] ??= new v3d.Matrix4()).multiplyMatrices(toMesh, bone.matrixWorld);
    bounds.union(
      box.copy(skin.boxes[i]).applyMatrix4(matrix.multiply(skeleton!.boneInverses[i]!).multiply(mesh.bindMatrix!)),
    );
  });
  if (!morphTargetInfluences && !raycaster.ray.intersectsBox(box.copy(bounds).applyMatrix4(mesh.matrixWorld))) return;

  const posed = (skin.posed ??= new v3d.Mesh(new v3d.BufferGeometry(), mesh.material));
  const position = posed.geometry.attributes.position ?? new v3d.BufferAttribute(skin.positions.slice(), 3);
  deform(skin, morph(mesh, skin.positions), matrices, position.array as Float32Array);
  const { index, groups, drawRange, attributes } = geometry;
  const boundingSphere = morphTargetInfluences ? null : bounds.getBoundingSphere(new v3d.Sphere());
  Object.assign(posed.geometry, { index, groups, drawRange, boundingSphere, attributes: { ...attributes, position } });
  posed.material = mesh.material;
  posed.matrixWorld.copy(mesh.matrixWorld);
  const first = hits.length;
  posed.raycast(raycaster, hits);
  for (let i = first; i < hits.length; i++) hits[i]!.object = mesh;
}
