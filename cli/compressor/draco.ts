/** KHR_draco_mesh_compression, with Google's encoder. */
import { createRequire } from 'node:module';
import type { TypedArray } from '../../runtime/engine/types.js';
import { SIZES } from '../../runtime/features/loading/accessors.js';
import { accessorsOf, type Asset } from './asset.js';
import { attributeGrid } from './precision.js';
import { shareResult, type Triangles } from './primitives.js';

const NAME = 'KHR_draco_mesh_compression';
const ADD = { 5120: 'Int8', 5121: 'UInt8', 5122: 'Int16', 5123: 'UInt16', 5125: 'UInt32', 5126: 'Float' } as const;
const KINDS = { POSITION: 'POSITION', NORMAL: 'NORMAL', COLOR: 'COLOR', TEXCOORD: 'TEX_COORD' } as const;

type AddAttribute = (mesh: object, kind: number, count: number, size: number, values: TypedArray) => number;
type Constants = (typeof KINDS)[keyof typeof KINDS] | 'GENERIC' | `MESH_${'SEQUENTIAL' | 'EDGEBREAKER'}_ENCODING`;

interface Draco extends Record<Constants, number> {
  Mesh: new () => object;
  MeshBuilder: new () => Record<`Add${(typeof ADD)[keyof typeof ADD]}Attribute`, AddAttribute> & {
    AddFacesToMesh(mesh: object, count: number, indices: Uint32Array): void;
  };
  DracoInt8Array: new () => { GetValue(index: number): number };
  ExpertEncoder: new (mesh: object) => {
    SetAttributeQuantization(id: number, bits: number): void;
    SetAttributeExplicitQuantization(id: number, bits: number, size: number, min: number[], range: number): void;
    SetSpeedOptions(encode: number, decode: number): void;
    SetTrackEncodedProperties(on: boolean): void;
    SetEncodingMethod(method: number): void;
    EncodeToDracoBuffer(deduplicate: boolean, target: object): number;
    GetNumberOfEncodedPoints(): number;
    GetNumberOfEncodedFaces(): number;
  };
  destroy(object: object): void;
}

/** Gives nothing if the encoder refuses, as it does when no triangle has an area. */
function encode(draco: Draco, asset: Asset, { users: [primitive], vertices, indices, ordered, grid }: Triangles) {
  const builder = new draco.MeshBuilder();
  const mesh = new draco.Mesh();
  const buffer = new draco.DracoInt8Array();
  const encoder = new draco.ExpertEncoder(mesh);
  try {
    const ids: Record<string, number> = {};
    for (const [semantic, index] of Object.entries(primitive!.attributes)) {
      const { componentType, type } = asset.def(index);
      const values = asset.read(index);
      const kind = draco[KINDS[semantic.split('_')[0] as keyof typeof KINDS] ?? 'GENERIC'];
      const add = `Add${ADD[componentType as keyof typeof ADD]}Attribute` as const;
      const id = builder[add](mesh, kind, vertices, SIZES[type]!, values);
      ids[semantic] = id;
      const { bits, min, range } = semantic === 'POSITION' ? grid : attributeGrid(semantic, values, SIZES[type]!);
      if (bits && semantic === 'POSITION') encoder.SetAttributeExplicitQuantization(id, bits, 3, min, range);
      else if (bits) encoder.SetAttributeQuantization(id, bits);
    }
    builder.AddFacesToMesh(mesh, indices.length / 3, indices);
    // Shape keys stay outside, and go by the numbers of the vertices.
    const keepsOrder = ordered || primitive!.targets !== undefined;
    encoder.SetSpeedOptions(3, 3);
    encoder.SetTrackEncodedProperties(true);
    encoder.SetEncodingMethod(keepsOrder ? draco.MESH_SEQUENTIAL_ENCODING : draco.MESH_EDGEBREAKER_ENCODING);
    const length = encoder.EncodeToDracoBuffer(!keepsOrder, buffer);
    if (length <= 0) return undefined;
    const data = new Uint8Array(length).map((_, i) => buffer.GetValue(i));
    return { ids, data, points: encoder.GetNumberOfEncodedPoints(), faces: encoder.GetNumberOfEncodedFaces() };
  } finally {
    for (const each of [buffer, encoder, mesh, builder]) draco.destroy(each);
  }
}

/** Returns those that the encoder has refused. */
export async function compressWithDraco(asset: Asset, all: Triangles[]): Promise<Triangles[]> {
  const refused: Triangles[] = [];
  const library = createRequire(import.meta.url)('draco3dgltf') as { createEncoderModule(): Promise<Draco> };
  const draco = await library.createEncoderModule();
  for (const triangles of all) {
    const encoded = encode(draco, asset, triangles);
    if (!encoded) {
      refused.push(triangles);
      continue;
    }
    const { ids, data, points, faces } = encoded;
    const { users } = triangles;
    const first = users[0]!;
    const before = accessorsOf({ ...first, targets: undefined });
    const attributes = Object.entries(first.attributes);
    first.attributes = Object.fromEntries(
      attributes.map(([name, index]) => [name, asset.replaceAccessor(index, { count: points })]),
    );
    const indices = {
      type: 'SCALAR',
      componentType: points < 65535 ? 5123 : 5125,
      count: faces * 3,
      min: undefined,
      max: undefined,
    };
    first.indices =
      first.indices === undefined
        ? asset.json.accessors.push(indices) - 1
        : asset.replaceAccessor(first.indices, indices);
    shareResult(asset, users, before);
    asset.addView({}, data, (bufferView) => {
      for (const user of users) user.extensions = { ...user.extensions, [NAME]: { bufferView, attributes: ids } };
    });
    asset.require(NAME);
  }
  return refused;
}
