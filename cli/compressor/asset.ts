/**
 * A glTF file as its own JSON, edited in place. Nothing is renumbered, so that the indices inside extensions that are
 * unknown here stay right.
 */
import type { AccessorDef, GltfJson, PrimitiveDef, ViewDef } from '../../runtime/engine/gltf/parser.js';
import type { TypedArray } from '../../runtime/engine/types.js';
import { COMPONENTS } from '../../runtime/engine/gltf/components.js';
import { SIZES } from '../../runtime/features/loading/accessors.js';
import { need } from '../../runtime/features/loading/json.js';

export type Json = GltfJson & Required<Pick<GltfJson, 'accessors' | 'bufferViews' | 'meshes'>>;

/** Calls `visit` with each object of the JSON, except for the users' own data. */
export function walkJson(value: unknown, visit: (object: Record<string, unknown>) => void): void {
  if (typeof value !== 'object' || !value) return;
  visit(value as Record<string, unknown>);
  for (const [key, each] of Object.entries(value)) if (key !== 'extras') walkJson(each, visit);
}

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView) =>
  new Uint8Array(buffer, byteOffset, byteLength);

export function accessorsOf({ attributes, indices, targets = [] }: PrimitiveDef): number[] {
  return [
    ...[attributes, ...targets].flatMap((each) => Object.values(each)),
    ...(indices === undefined ? [] : [indices]),
  ];
}

export class Asset {
  /** The bytes of each buffer view. Those of a Meshopt view are the compressed ones. */
  readonly views: Uint8Array[];
  /** Whether its buffers must be written anew. */
  hasNewViews = false;
  /** How many references each accessor has. */
  #uses = new Map<number, number>();
  /** The views that geometry was read from, which are dropped if nothing else is in them. */
  #drained = new Set<number>();
  #added: { def: Partial<ViewDef>; data: Uint8Array; place(index: number): void }[] = [];
  #original: AccessorDef[];

  constructor(
    readonly json: Json,
    buffers: Uint8Array[],
  ) {
    this.#original = structuredClone(json.accessors);
    this.views = json.bufferViews.map(({ buffer, byteOffset = 0, byteLength }, i) => {
      const data = need(buffers, buffer, 'buffer').subarray(byteOffset, byteOffset + byteLength);
      if (data.length < byteLength) throw new Error(`Buffer view ${i} is cut off. Export the file again.`);
      return data;
    });
    const used: unknown[] = json.meshes.flatMap(({ primitives }) => primitives.flatMap(accessorsOf));
    walkJson(json, ({ input, output, inverseBindMatrices, EXT_mesh_gpu_instancing: instancing }) =>
      used.push(
        input,
        output,
        inverseBindMatrices,
        ...Object.values((instancing as PrimitiveDef | undefined)?.attributes ?? {}),
      ),
    );
    for (const index of used) if (typeof index === 'number') this.#uses.set(index, (this.#uses.get(index) ?? 0) + 1);
  }

  /** An accessor as the input has it. */
  def(index: number): AccessorDef {
    return need(this.#original, index, 'accessor');
  }

  #readView(part: { bufferView: number; byteOffset?: number }, componentType: number, count: number, size: number) {
    const [Type] = COMPONENTS[componentType] ?? [];
    if (!Type || !size) throw new Error('An accessor has an unknown type. Export the file again.');
    const data = need(this.views, part.bufferView, 'buffer view').subarray(part.byteOffset ?? 0);
    const bytes = size * Type.BYTES_PER_ELEMENT;
    const stride = this.json.bufferViews[part.bufferView]!.byteStride ?? bytes;
    if (!(stride * (count - 1) + bytes <= data.length))
      throw new Error(`An accessor runs past the end of buffer view ${part.bufferView}. Export the file again.`);
    const array = new Type(count * size);
    const packed = bytesOf(array);
    for (let i = 0; i < count; i++) packed.set(data.subarray(i * stride, i * stride + bytes), i * bytes);
    this.#drained.add(part.bufferView);
    return array;
  }

  read(index: number): TypedArray {
    const { bufferView, byteOffset, componentType, count, type, sparse } = this.def(index);
    const size = SIZES[type]!;
    const array =
      bufferView === undefined
        ? new COMPONENTS[componentType]![0](count * size)
        : this.#readView({ bufferView, byteOffset }, componentType, count, size);
    if (!sparse) return array;
    const values = this.#readView(sparse.values, componentType, sparse.count, size);
    this.#readView(sparse.indices, sparse.indices.componentType, sparse.count, 1).forEach((at, i) =>
      array.set(values.subarray(i * size, (i + 1) * size), at * size),
    );
    return array;
  }

  /** Gives one reference an accessor of its own, without data. The last reference takes the old one's place. */
  replaceAccessor(index: number, changes: Partial<AccessorDef>): number {
    const def = { ...this.def(index), bufferView: undefined, byteOffset: undefined, sparse: undefined, ...changes };
    const left = this.#uses.get(index)! - 1;
    this.#uses.set(index, left);
    if (left) return this.json.accessors.push(def) - 1;
    this.json.accessors[index] = def;
    return index;
  }

  /** Drops one reference to an accessor. */
  releaseAccessor(index: number): void {
    if (this.#uses.get(index) === 1) this.replaceAccessor(index, {});
    else this.#uses.set(index, this.#uses.get(index)! - 1);
  }

  /** `place` is given the view's index, once it is known which are free. */
  addView(def: Partial<ViewDef>, data: Uint8Array, place: (index: number) => void): void {
    this.#added.push({ def, data, place });
  }

  replaceView(index: number, data: Uint8Array): void {
    this.views[index] = data;
    this.hasNewViews = true;
  }

  require(extension: string): void {
    for (const list of ['extensionsUsed', 'extensionsRequired'] as const)
      this.json[list] = [...new Set([...(this.json[list] ?? []), extension])];
  }

  /** Puts the new views where the old geometry was. A place that is left over holds one byte, as none may be empty. */
  settleViews(): void {
    const free = new Set(this.#drained);
    walkJson(this.json, ({ bufferView }) => free.delete(bufferView as number));
    const places = [...free].sort((a, b) => a - b);
    const put = (index: number, def: Partial<ViewDef>, data: Uint8Array) => {
      this.json.bufferViews[index] = { buffer: 0, byteLength: data.length, ...def };
      this.replaceView(index, data);
    };
    this.#added.forEach(({ def, data, place }, i) => {
      const index = places[i] ?? this.views.length;
      put(index, def, data);
      place(index);
    });
    for (const index of places.slice(this.#added.length)) put(index, {}, new Uint8Array(1));
  }
}
