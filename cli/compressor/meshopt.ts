/** EXT_meshopt_compression, with meshoptimizer's encoder. Floats are rounded but stay floats, so no node has to move. */
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import type { AccessorDef } from '../../runtime/engine/gltf/parser.js';
import { accessorsOf, type Asset, bytesOf } from './asset.js';
import { attributeGrid, stepOf } from './precision.js';
import { shareResult, type Triangles } from './primitives.js';

export const MESHOPT = 'EXT_meshopt_compression';

function addView(asset: Asset, accessor: number, data: Uint8Array, count: number, mode: string): void {
  const byteStride = data.length / count;
  const extensions = { [MESHOPT]: { byteStride, count, mode } };
  const layout = mode === 'ATTRIBUTES' ? { byteStride, target: 34962 } : { target: 34963 };
  // The extension allows only version 0 of the codec.
  const encoded = MeshoptEncoder.encodeGltfBuffer(data, count, byteStride, mode, 0);
  asset.addView(
    { byteLength: data.length, ...layout, extensions },
    encoded,
    (index) => (asset.json.accessors[accessor]!.bufferView = index),
  );
}

/** To multiples of a power of two, which leaves the low bits zero for the codec to drop. */
function round(values: Float32Array, step: number): void {
  const unit = 2 ** Math.floor(Math.log2(step));
  for (let i = 0; i < values.length; i++) values[i] = Math.round(values[i]! / unit) * unit;
}

function boundsOf(values: ArrayLike<number>, size: number, used: (vertex: number) => boolean): Partial<AccessorDef> {
  const min = Array<number>(size).fill(Infinity);
  const max = Array<number>(size).fill(-Infinity);
  for (let i = 0; i < values.length; i++) {
    if (!used(Math.floor(i / size))) continue;
    min[i % size] = Math.min(min[i % size]!, values[i]!);
    max[i % size] = Math.max(max[i % size]!, values[i]!);
  }
  return { min, max };
}

function compress(asset: Asset, { users, vertices, indices, ordered, grid }: Triangles): void {
  const first = users[0]!;
  const before = accessorsOf(first);
  const [remap, count] = ordered
    ? [new Uint32Array(vertices).map((_, i) => i), vertices]
    : MeshoptEncoder.reorderMesh(indices, true, true);

  const compressAttribute = ([semantic, index]: [string, number]) => {
    const values = asset.read(index);
    const step = stepOf(semantic === 'POSITION' ? grid : attributeGrid(semantic, values, values.length / vertices));
    // Weights must go on adding up to one.
    if (step && values instanceof Float32Array && !semantic.startsWith('WEIGHTS_')) round(values, step);
    const source = bytesOf(values);
    const size = source.length / vertices;
    const stride = (size + 3) & ~3;
    const data = new Uint8Array(count * stride);
    remap.forEach((to, from) => to < count && data.set(source.subarray(from * size, (from + 1) * size), to * stride));
    const bounds =
      asset.def(index).min && boundsOf(values, values.length / vertices, (vertex) => remap[vertex]! < count);
    const accessor = asset.replaceAccessor(index, { count, ...bounds });
    addView(asset, accessor, data, count, 'ATTRIBUTES');
    return [semantic, accessor];
  };
  const compressAll = (attributes: Record<string, number>) =>
    Object.fromEntries(Object.entries(attributes).map(compressAttribute)) as typeof attributes;
  first.attributes = compressAll(first.attributes);
  first.targets = first.targets?.map(compressAll);

  const isShort = count < 65535;
  const def = {
    type: 'SCALAR',
    componentType: isShort ? 5123 : 5125,
    count: indices.length,
    min: undefined,
    max: undefined,
  };
  first.indices =
    first.indices === undefined ? asset.json.accessors.push(def) - 1 : asset.replaceAccessor(first.indices, def);
  addView(asset, first.indices, bytesOf(isShort ? Uint16Array.from(indices) : indices), indices.length, 'TRIANGLES');
  shareResult(asset, users, before);
  asset.require(MESHOPT);
}

export async function compressWithMeshopt(asset: Asset, all: Triangles[]): Promise<void> {
  await MeshoptEncoder.ready;
  for (const triangles of all) compress(asset, triangles);
}
