/** From a geometry to the simplifier's job, and from its result to a geometry. */
import { floatReader } from '../../engine/gltf/components.js';
import { shapeKeyOffsets } from '../../engine/graph/shape-keys.js';
import { blendsAlpha, readsUvs } from '../../engine/shaders/materials.js';
import type { BufferAttribute, Engine, Geometry, Material, TypedArray } from '../../engine/types.js';
import { boundsOf } from '../../engine/watching/geometry.js';
import { trianglesOf } from '../instancing/index.js';
import type { SimplifiedLevel, SimplifyJob } from './worker/jobs.js';

/** A geometry, and how it is drawn. */
export interface Subject {
  geometry: Geometry;
  /** The other geometries of its object. */
  neighbours: Geometry[];
  readsUvs: boolean;
  hasAlpha: boolean;
  /** For a skin: its positions in the poses that its clips reach. */
  poses?(): Float32Array[];
}

/** What the simplifier must know of a material. */
export function lookOf(material: Material): Pick<Subject, 'readsUvs' | 'hasAlpha'> {
  return { readsUvs: readsUvs(material), hasAlpha: blendsAlpha(material) || material.alphaTest > 0 };
}

const UV = /^uv\d*$/;
const NO_COLOR = /^(position|normal|tangent|skinIndex|skinWeight|uv\d*)$/;

function floatsOf(attribute: BufferAttribute, size = attribute.itemSize): Float32Array {
  const read = floatReader(attribute);
  return new Float32Array(attribute.count * size).map((_, i) =>
    read(Math.floor(i / size) * attribute.itemSize + (i % size)),
  );
}

export function jobFor({ geometry, neighbours, readsUvs, hasAlpha, poses }: Subject): SimplifyJob {
  const { index, attributes, drawRange } = geometry;
  const positions = floatsOf(attributes.position!, 3);
  const all = index?.array ?? new Uint32Array(positions.length / 3).map((_, i) => i);
  const named = (isWanted: (name: string) => boolean) =>
    Object.entries(attributes).flatMap(([name, attribute]) => (isWanted(name) ? attribute : []));
  const shapeKeys = shapeKeyOffsets(geometry, 'position').map((offsets) =>
    offsets.map((value, i) => value + positions[i]!),
  );
  return {
    indices: Uint32Array.from(all.subarray(drawRange.start, drawRange.start + trianglesOf(geometry) * 3)),
    positions,
    normals: attributes.normal && floatsOf(attributes.normal, 3),
    colors: named((name) => !NO_COLOR.test(name)).map((attribute) => floatsOf(attribute)),
    uvs: named((name) => UV.test(name)).map((attribute) => floatsOf(attribute, 2)),
    readsUvs,
    hasAlpha,
    shapes: [...(poses?.() ?? []), ...shapeKeys],
    neighbours: neighbours.flatMap(({ attributes: { position } }) => (position ? floatsOf(position, 3) : [])),
  };
}

export function geometryOf(v3d: Engine, source: Geometry, { indices, vertices, positions }: SimplifiedLevel): Geometry {
  const gather = ({ array, itemSize, normalized }: BufferAttribute) => {
    const gathered = new (array.constructor as new (length: number) => TypedArray)(vertices.length * itemSize);
    for (let i = 0; i < gathered.length; i++)
      gathered[i] = array[vertices[(i / itemSize) | 0]! * itemSize + (i % itemSize)]!;
    return new v3d.BufferAttribute(gathered, itemSize, normalized);
  };
  const geometry = new v3d.BufferGeometry();
  geometry.index = new v3d.BufferAttribute(vertices.length < 65535 ? Uint16Array.from(indices) : indices, 1);
  for (const [name, attribute] of Object.entries(source.attributes)) geometry.attributes[name] = gather(attribute);
  for (const [name, targets] of Object.entries(source.morphAttributes))
    geometry.morphAttributes[name] = targets?.map(gather);
  geometry.morphTargetsRelative = source.morphTargetsRelative;
  geometry.attributes.position = new v3d.BufferAttribute(positions, 3);
  // Generated coordinates are measured in this box.
  geometry.boundingBox = boundsOf(source);
  return geometry;
}
