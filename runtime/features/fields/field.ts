import type { ContentsOf } from '../../engine/gltf/export.js';
import { objectRandom } from '../../engine/shaders/instance-shader.js';
import type { Engine, Matrix4, Mesh, Object3D } from '../../engine/types.js';
import { boundsOf } from '../../engine/watching/geometry.js';
import { type Field, FieldMesh, fieldMeshOf, type InstanceAttribute, type Primitive } from './field-mesh.js';
import { Placements } from './placements.js';
import { fromMatrices, type Transforms } from './transforms.js';

/** The instances of one glTF node. */
export interface Instances {
  count: number;
  /** `TRANSLATION`, `ROTATION` and `SCALE`, where given. */
  transform: Partial<Record<string, InstanceAttribute>>;
  custom: Field['custom'];
}

/** The instances of a node, given the node or one of its gates. */
export function fieldOf(object: Object3D): Field | undefined {
  return (fieldMeshOf(object) ?? (object.isMaterialGeneratedMesh ? undefined : fieldMeshOf(object.children[0])))?.field;
}

/** The meshes that draw a model at the copies `ids` of a field. */
export function createFieldMeshes(
  v3d: Engine,
  field: Field,
  transforms: Transforms,
  ids: Uint32Array,
  model: Primitive[],
): FieldMesh[] {
  const box = new v3d.Box3();
  for (const { object } of model) box.union(boundsOf(object.geometry));
  let mirrored = 0;
  for (let i = 0; i < ids.length; i++) if (transforms.isMirrored(ids[i]!)) mirrored++;
  const sides = [1, -1].flatMap((flip) => {
    const count = flip < 0 ? mirrored : ids.length - mirrored;
    if (!count) return [];
    const own = count === ids.length ? ids : ids.filter((id) => transforms.isMirrored(id) === flip < 0);
    return new Placements(transforms, own, box, flip);
  });
  return model.flatMap((primitive) => sides.map((placements) => new FieldMesh(v3d, field, placements, primitive)));
}

/** Returns the gates that draw the primitives of a loaded mesh once for each instance. */
export function createField(v3d: Engine, loaded: Mesh[], { count, transform, custom }: Instances): Object3D[] {
  const { TRANSLATION, ROTATION, SCALE } = transform;
  const position = new v3d.Vector3();
  const quaternion = new v3d.Quaternion();
  const scale = new v3d.Vector3(1, 1, 1);
  const matrix = new v3d.Matrix4();
  const matrices = new Float32Array(count * 16);
  for (let id = 0; id < count; id++) {
    if (TRANSLATION) position.set(TRANSLATION.read(id, 0), TRANSLATION.read(id, 1), TRANSLATION.read(id, 2));
    if (SCALE) scale.set(SCALE.read(id, 0), SCALE.read(id, 1), SCALE.read(id, 2));
    // Rotations stored as bytes are not quite of unit length.
    if (ROTATION)
      quaternion
        .set(ROTATION.read(id, 0), ROTATION.read(id, 1), ROTATION.read(id, 2), ROTATION.read(id, 3))
        .normalize();
    matrices.set(matrix.compose(position, quaternion, scale).elements, id * 16);
  }
  const model = loaded.map((each): Primitive => {
    const { geometry, material, morphTargetInfluences, isMesh } = each;
    // A skin has one pose for all instances to share, so they are drawn without it, as three.js draws them.
    const object = isMesh ? Object.assign(new v3d.Mesh(geometry, material), { morphTargetInfluences }) : each;
    return { object, randomOf, neighbours: loaded.flatMap((other) => (other === each ? [] : other.geometry)) };
  });
  const ids = new Uint32Array(count).map((_, id) => id);
  return createFieldMeshes(v3d, { count, custom }, fromMatrices(matrices), ids, model).map(
    ({ selector }) => selector.gate,
  );
}

const randomOf = (id: number) => objectRandom(`${Math.sin(id + 1)}`);

/** The copies that sleep in a field, for exporters. Those of a glTF node are as the file had them. */
export const fieldContents: ContentsOf = (object) => {
  const meshes = object.children.flatMap((child) => fieldMeshOf(child) ?? []);
  if (!meshes.length) return undefined;
  // Mirrored copies and the others are one model, with the same primitives.
  const models = new Map<Primitive, Placements[]>();
  for (const placements of new Set(meshes.map((mesh) => mesh.placements))) {
    const { primitive } = meshes.find((mesh) => mesh.placements === placements)!;
    models.set(primitive, [...(models.get(primitive) ?? []), placements]);
  }
  return {
    models: [...models.values()].map((sides) => {
      const copies = sides
        .flatMap((side) => Array.from(side.ids, (id, slot) => ({ id, side, slot })))
        .filter(({ side, slot }) => !side.isHidden(slot))
        .sort((a, b) => a.id - b.id);
      return {
        primitives: meshes.filter(({ placements }) => placements === sides[0]).map((mesh) => mesh.createOne()),
        count: copies.length,
        custom: meshes[0]!.field.custom,
        matrixOf: (i: number, target: Matrix4) => copies[i]!.side.matrixAt(copies[i]!.slot, target),
      };
    }),
    children: object.children.filter((child) => !fieldMeshOf(child)),
  };
};
