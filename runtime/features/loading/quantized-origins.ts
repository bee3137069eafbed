/**
 * A quantizer fits each mesh into a unit cube, and makes up for it with an offset and a scale. Where it can, it puts those
 * on a child node. glTF-Transform folds them into a leaf node's own transform, which a template or marker relies on.
 */
import { Keys } from '../../core/markers/keys.js';
import { readSpec } from '../../core/markers/spec.js';
import type { GltfJson, NodeDef, Parser } from '../../engine/gltf/parser.js';
import type { Engine, Geometry, Object3D } from '../../engine/types.js';

/** What turns a mesh's stored positions into the authored ones. */
interface Dequantizing {
  offset: number[];
  scale: number;
}

const coreKeys = new Keys();
const withLostOrigin = new WeakSet<Object3D>();

/** Whether an object's origin and scale are not known to be those that the artist gave it. */
export function hasLostOrigin(object: Object3D): boolean {
  return withLostOrigin.has(object);
}

/** The box of a mesh whose positions are integers, in the units that it is drawn in. */
function quantizedBox({ meshes, accessors }: GltfJson, mesh: number) {
  const defs = meshes?.[mesh]?.primitives.map(({ attributes }) => accessors?.[attributes.POSITION!]) ?? [];
  if (!defs.length || defs.some((def) => !def?.min || !def.max || def.componentType === 5126)) return undefined;
  const one = { 5120: 127, 5122: 32767 }[defs[0]!.normalized ? defs[0]!.componentType : 0];
  const [min, max] = (['min', 'max'] as const).map((end) =>
    [0, 1, 2].map((axis) => Math[end](...defs.map((def) => def![end]![axis]!)) / (one ?? 1)),
  ) as [number[], number[]];
  const isUnit = one !== undefined && Math.max(...max) > 0.99 && min.every((low, i) => Math.abs(low + max[i]!) < 0.01);
  return { min, isUnit, signed: one !== undefined };
}

/** The child that a quantizer adds has the offset and scale, and nothing else. */
function carriedBy({ name, extras, children, rotation, matrix, translation, scale = [1, 1, 1] }: NodeDef) {
  const isBare = !name && !extras && !children && !rotation && !matrix && scale.every((each) => each === scale[0]);
  return isBare ? { offset: translation ?? [0, 0, 0], scale: scale[0]! } : undefined;
}

/** Most objects have a scale of 1, and a template that reaches the ground most likely has its origin there. */
function guess(users: NodeDef[], template: NodeDef | undefined, bottom: number): Dequantizing {
  const scales = (template ? [template] : users).map(({ scale = [1] }) => Math.min(...scale.map(Math.abs)));
  const scale = scales.sort((a, b) => a - b)[scales.length >> 1] || 1;
  const [x = 0, , z = 0] = template?.rotation ?? [];
  const height = ((template?.translation?.[1] ?? 0) / (template?.scale?.[1] ?? 1)) * scale;
  const touches = Math.abs(x) + Math.abs(z) < 1e-4 && Math.abs(height) <= (0.01 - bottom) * scale;
  return { offset: [0, touches ? height : 0, 0], scale };
}

function takeOutOfNode(v3d: Engine, node: NodeDef, { offset, scale }: Dequantizing): void {
  const { translation = [0, 0, 0], rotation = [0, 0, 0, 1] } = node;
  node.scale = (node.scale ?? [1, 1, 1]).map((each) => each / scale);
  const shift = new v3d.Vector3(...offset.map((each, i) => each * node.scale![i]!))
    .applyQuaternion(new v3d.Quaternion().fromArray(rotation))
    .toArray();
  node.translation = translation.map((each, i) => each - shift[i]!);
}

/** A copy, as other meshes may have the same integers. */
function putIntoGeometry(shared: Geometry, { offset, scale }: Dequantizing): Geometry {
  const geometry = shared.clone();
  const { array } = geometry.attributes.position!;
  for (let i = 0; i < array.length; i++) array[i] = array[i]! * scale + offset[i % 3]!;
  for (const { array: deltas } of geometry.morphAttributes.position ?? [])
    for (let i = 0; i < deltas.length; i++) deltas[i]! *= scale;
  geometry.computeBoundingBox();
  geometry.computeBoundingSphere();
  return geometry;
}

/** Gives templates and markers their origin and scale back. It must run before any extension is taken out of the JSON. */
export function restoreOrigins(v3d: Engine, parser: Parser): void {
  const { json, loadMesh, createNodeMesh } = parser;
  const { nodes = [], meshes = [] } = json;
  if (!json.extensionsUsed?.includes('KHR_mesh_quantization')) return;
  const children = new Set(nodes.flatMap((node) => node.children?.map((child) => nodes[child]) ?? []));
  const usersOf = new Map<number, NodeDef[]>();
  for (const node of nodes) {
    const { mesh, skin, matrix, extensions } = node;
    if (mesh === undefined || skin !== undefined || matrix || node.children || extensions?.EXT_mesh_gpu_instancing)
      continue;
    if (!usersOf.get(mesh)?.push(node)) usersOf.set(mesh, [node]);
  }

  const repairs = new Map<number, Dequantizing>();
  const unsure = new Set<NodeDef>();
  for (const [mesh, users] of usersOf) {
    const box = quantizedBox(json, mesh);
    if (!box) continue;
    const specs = users.map(({ name = '', extras }) =>
      readSpec(coreKeys, String(name), [meshes[mesh]!.extras, extras]),
    );
    const tagged = users.filter((_, i) => specs[i]?.prefab ?? specs[i]?.archetype);
    const known = users.map((node) => children.has(node) && carriedBy(node)).find(Boolean) || undefined;
    if (box.signed) for (const node of users) if (!known || !tagged.includes(node)) unsure.add(node);
    const template = users.find((_, i) => specs[i]?.prefab);
    const repair = known ?? (box.isUnit ? guess(users, template, box.min[1]!) : undefined);
    if (!tagged.length || !repair) continue;
    const copy = meshes.push(structuredClone(meshes[mesh]!)) - 1;
    repairs.set(copy, repair);
    for (const node of tagged) takeOutOfNode(v3d, Object.assign(node, { mesh: copy }), repair);
  }

  parser.loadMesh = async (index) => {
    const mesh = await loadMesh.call(parser, index);
    const repair = repairs.get(index);
    if (repair) mesh.traverse((part) => part.geometry && (part.geometry = putIntoGeometry(part.geometry, repair)));
    return mesh;
  };
  parser.createNodeMesh = (index) => {
    const loading = createNodeMesh.call(parser, index);
    return loading && unsure.has(nodes[index]!)
      ? loading.then((object) => {
          withLostOrigin.add(object);
          return object;
        })
      : loading;
  };
}

export const LOST_ORIGIN =
  'Quantizing has moved its origin and scale, and the file does not say where they were, so its entities may stand at the wrong height or size. Compress the original with "npx verge3d-prefab compress", or put the keys on an empty above the mesh.';
