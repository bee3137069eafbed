/** What both encoders need to know of a file's meshes. */
import type { PrimitiveDef } from '../../runtime/engine/gltf/parser.js';
import type { TypedArray } from '../../runtime/engine/types.js';
import { accessorsOf, type Asset, walkJson } from './asset.js';

export interface Triangles {
  mesh: string;
  /** The primitives of one mesh, or of several, that have the same data. */
  users: PrimitiveDef[];
  vertices: number;
  indices: Uint32Array;
  /** Whether the order of the triangles shows in the picture. */
  ordered: boolean;
  /** The grid that positions are rounded to. All primitives of a mesh have the same one, so that their seams stay shut. */
  grid: { min: number[]; range: number; bits: number };
}

function isOrdered({ json }: Asset, { material }: PrimitiveDef): boolean {
  let ordered = false;
  walkJson(json.materials?.[material ?? -1], ({ alphaMode, depthTest, depthWrite }) => {
    ordered ||= alphaMode === 'BLEND' || depthTest === false || depthWrite === false;
  });
  return ordered;
}

/** Fine enough for 32 steps along all but the shortest edges, so that a large mesh keeps its small details. */
function gridOf(parts: { positions: TypedArray; indices: Uint32Array }[]): Triangles['grid'] {
  const min = Array<number>(3).fill(Infinity);
  const max = Array<number>(3).fill(-Infinity);
  const edges: number[] = [];
  for (const { positions, indices } of parts) {
    positions.forEach((value, i) => {
      min[i % 3] = Math.min(min[i % 3]!, value);
      max[i % 3] = Math.max(max[i % 3]!, value);
    });
    for (let i = 0; i < indices.length; i += 3 * (1 + (indices.length >> 14))) {
      const length = Math.hypot(
        ...[0, 1, 2].map((axis) => positions[indices[i]! * 3 + axis]! - positions[indices[i + 1]! * 3 + axis]!),
      );
      if (length > 0) edges.push(length);
    }
  }
  const range = Math.max(...max.map((high, axis) => high - min[axis]!)) || 1;
  const short = edges.sort((a, b) => a - b)[Math.floor(edges.length / 20)] ?? range;
  return { min, range, bits: Math.min(22, Math.max(16, Math.ceil(Math.log2((32 * range) / short)))) };
}

/** The file's lists of triangles. Lines and points are left as they are. */
export function trianglesOf(asset: Asset): Triangles[] {
  const found = new Map<string, Triangles>();
  asset.json.meshes.forEach(({ name, primitives }, i) => {
    const mesh = name ?? String(i);
    const parts = primitives
      .filter(({ mode = 4, attributes }) => mode === 4 && attributes.POSITION !== undefined)
      .map((primitive) => {
        const positions = asset.read(primitive.attributes.POSITION!);
        const vertices = positions.length / 3;
        const indices =
          primitive.indices === undefined
            ? new Uint32Array(vertices).map((_, at) => at)
            : Uint32Array.from(asset.read(primitive.indices));
        const counts = accessorsOf({ ...primitive, indices: undefined }).map((index) => asset.def(index).count);
        if (
          indices.some((index) => index >= vertices) ||
          counts.some((count) => count !== vertices) ||
          !positions.every(Number.isFinite)
        )
          throw new Error(
            `The mesh "${mesh}" is damaged: its vertices and triangles do not fit together. Export the file again.`,
          );
        return { primitive, positions, vertices, indices };
      })
      .filter(({ indices }) => indices.length >= 3 && indices.length % 3 === 0);
    const grid = gridOf(parts);
    for (const { primitive, vertices, indices } of parts) {
      const ordered = isOrdered(asset, primitive);
      const key = JSON.stringify([primitive.attributes, primitive.indices, primitive.targets, ordered, grid]);
      if (!found.get(key)?.users.push(primitive))
        found.set(key, { mesh, users: [primitive], vertices, indices, ordered, grid });
    }
  });
  return [...found.values()];
}

/** The precision of an attribute other than the position. Nothing for data that a material may read as exact. */
export function bitsFor(semantic: string, values: TypedArray): number | undefined {
  if (/^(NORMAL|TANGENT|COLOR_|WEIGHTS_)/.test(semantic)) return 12;
  if (!semantic.startsWith('TEXCOORD_')) return undefined;
  // A quarter of a texel of a 4096 map, however often it repeats.
  let reach = 1;
  for (const value of values) reach = Math.max(reach, Math.abs(value));
  return Math.min(22, 14 + Math.ceil(Math.log2(reach)));
}

/** Gives all users of the same data what the first has now. `before` are the accessors that each had. */
export function shareResult(asset: Asset, [first, ...others]: PrimitiveDef[], before: number[]): void {
  for (const other of others) {
    for (const index of before) asset.releaseAccessor(index);
    Object.assign(other, { attributes: first!.attributes, indices: first!.indices, targets: first!.targets });
  }
}
