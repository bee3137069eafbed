import { type ArrayType, COMPONENTS, floatReader } from '../../engine/gltf/components.js';
import type { AccessorDef, Parser } from '../../engine/gltf/parser.js';
import type { BufferAttribute, Engine, Geometry, TypedArray } from '../../engine/types.js';
import { need } from './json.js';

export const SIZES: Record<string, number | undefined> = {
  SCALAR: 1,
  VEC2: 2,
  VEC3: 3,
  VEC4: 4,
  MAT2: 4,
  MAT3: 9,
  MAT4: 16,
};
/** An accessor without a buffer view has no data to hold its count against. */
const MOST_UNBACKED = 20_000_000;

/** Accessors whose data comes from a decoder, by index. */
export type Decoded = Map<number, TypedArray>;

async function readView(
  parser: Parser,
  what: string,
  part: { bufferView: number; byteOffset?: number },
  Type: ArrayType,
  count: number,
  size: number,
) {
  const data = await parser.getDependency('bufferView', part.bufferView);
  const offset = part.byteOffset ?? 0;
  const bytes = size * Type.BYTES_PER_ELEMENT;
  const stride = parser.json.bufferViews![part.bufferView]!.byteStride || bytes;
  const end = count && offset + stride * (count - 1) + bytes;
  if (!(end <= data.byteLength) || stride < bytes || offset < 0) {
    throw new Error(
      `${what} has a count of ${count}, which needs ${end} bytes, but its buffer view holds ${data.byteLength}. Export the file again.`,
    );
  }
  if (stride === bytes && offset % Type.BYTES_PER_ELEMENT === 0) return new Type(data, offset, count * size);

  // Verge3D 4.12 cannot draw interleaved data, so it is packed.
  const source = new Uint8Array(data);
  const packed = new Uint8Array(count * bytes);
  for (let i = 0, to = 0; i < count; i++) {
    for (let from = offset + i * stride, last = from + bytes; from < last;) packed[to++] = source[from++]!;
  }
  return new Type(packed.buffer, 0, count * size);
}

async function readArray(
  parser: Parser,
  what: string,
  def: AccessorDef,
  Type: ArrayType,
  size: number,
): Promise<TypedArray> {
  const { bufferView, byteOffset, count, sparse } = def;
  if (!Number.isInteger(count) || count < 0 || (bufferView === undefined && count > MOST_UNBACKED)) {
    throw new Error(`${what} has a count of ${count}, which the file cannot hold. Export it again.`);
  }
  const dense =
    bufferView === undefined
      ? new Type(count * size)
      : await readView(parser, what, { bufferView, byteOffset }, Type, count, size);
  if (!sparse) return dense;

  const array = bufferView === undefined ? dense : dense.slice();
  const indices = await readView(
    parser,
    what,
    sparse.indices,
    COMPONENTS[sparse.indices.componentType]![0],
    sparse.count,
    1,
  );
  const values = await readView(parser, what, sparse.values, Type, sparse.count, size);
  indices.forEach((at, i) => {
    if (at >= count)
      throw new Error(`${what} has ${count} elements, but a sparse value for element ${at}. Export the file again.`);
    array.set(values.subarray(i * size, (i + 1) * size), at * size);
  });
  return array;
}

function findFlaw({ attributes, morphAttributes, index }: Geometry): string | undefined {
  const count = attributes.position?.count;
  if (count === undefined) return undefined;
  const targets = Object.entries(morphAttributes as Record<string, BufferAttribute[]>).flatMap(([name, list]) =>
    list.map((each) => [`morph ${name}`, each] as const),
  );
  for (const [name, attribute] of [...Object.entries(attributes), ...targets]) {
    if (attribute.count !== count)
      return `has accessors of unequal length: ${count} positions, but ${attribute.count} of ${name}`;
  }
  const indices = index?.array ?? [];
  for (let i = 0; i < indices.length; i++) {
    if (indices[i]! >= count) return `has ${count} vertices, but uses vertex ${indices[i]}`;
  }
  return undefined;
}

/** Interleaved, normalized, sparse and quantized (KHR_mesh_quantization) accessors, read alike on every engine version. */
export function readAccessors(v3d: Engine, parser: Parser, decoded: Decoded): void {
  const { json } = parser;
  let floats: Set<number | undefined> | undefined;

  parser.loadAccessor = async (index) => {
    const def = need(json.accessors, index, 'accessor');
    const what = `Accessor ${index}`;
    const [Type] = COMPONENTS[def.componentType] ?? [];
    const size = SIZES[def.type];
    if (!Type || typeof size !== 'number')
      throw new Error(`${what} has the unknown type ${def.type} of ${def.componentType}.`);
    const array = decoded.get(index) ?? (await readArray(parser, what, def, Type, size));
    const normalized = def.normalized === true;

    // Picking, physics and morphing read these arrays directly, and expect floats.
    floats ??= new Set(
      json.meshes?.flatMap(({ primitives }) =>
        primitives.flatMap(({ attributes, targets = [] }) => [attributes.POSITION, ...targets.flatMap(Object.values)]),
      ),
    );
    if (array instanceof Float32Array || !floats.has(index)) return new v3d.BufferAttribute(array, size, normalized);
    const read = floatReader({ array, normalized });
    return new v3d.BufferAttribute(
      new Float32Array(array.length).map((_, i) => read(i)),
      size,
    );
  };

  const loadGeometries = parser.loadGeometries.bind(parser);
  parser.loadGeometries = async (primitives) => {
    const geometries = await loadGeometries(primitives);
    const flaw = geometries.map(findFlaw).find(Boolean);
    if (flaw) {
      const mesh = json.meshes!.findIndex((each) => each.primitives === primitives);
      throw new Error(`The mesh "${json.meshes![mesh]?.name ?? mesh}" ${flaw}. Export the file again.`);
    }
    return geometries;
  };
}
