/** Unlike geometries in one set of GPU buffers, so that one draw call can reach any of them. */
import { sameItems } from '../../common/arrays.js';
import type { BufferAttribute, Engine, Geometry, TypedArray } from '../types.js';
import { geometryStamp } from '../watching/geometry.js';

/** Where one geometry is in a page. */
export interface Range {
  page: GeometryPage;
  source: Geometry;
  /** Its first index, and how many it has. */
  start: number;
  count: number;
  firstVertex: number;
  stamp: unknown[];
}

type ArrayClass = new (length: number) => TypedArray;
type PlainAttribute = BufferAttribute & { isInterleavedBufferAttribute?: boolean; isFloat16BufferAttribute?: boolean };

/** The index 65535 restarts a strip in WebGL 2, so 16 bits reach one vertex less than they could. */
const MOST_VERTICES_IN_16_BITS = 65_535;

const isPlain = (attribute: PlainAttribute) =>
  !attribute.isInterleavedBufferAttribute &&
  !attribute.isInstancedBufferAttribute &&
  !attribute.isFloat16BufferAttribute &&
  ArrayBuffer.isView(attribute.array);

/** A text that geometries share if they can be in one page. Nothing, for a geometry that can be in none. */
export function layoutOf({ index, attributes, drawRange, morphAttributes }: Geometry): string | undefined {
  const vertices = attributes.position?.count;
  const isWhole = index && drawRange.start === 0 && drawRange.count >= index.count;
  const entries = Object.entries(attributes);
  if (!isWhole || !vertices || Object.keys(morphAttributes).length) return undefined;
  if (!entries.every(([, attribute]) => isPlain(attribute) && attribute.count === vertices)) return undefined;
  return entries
    .map(([name, { array, itemSize, normalized }]) => [name, array.constructor.name, itemSize, normalized].join())
    .sort()
    .join();
}

/** False once the geometry has been edited, as the page has a copy of what it was. */
export function isCurrent({ source, stamp }: Range): boolean {
  return sameItems(stamp, geometryStamp(source));
}

let lastId = 0;

export class GeometryPage {
  readonly id = ++lastId;
  readonly ranges: Range[] = [];
  readonly geometry: Geometry;
  #users = 0;

  /** The sources must have the same layout. */
  constructor(v3d: Engine, sources: readonly Geometry[]) {
    let indices = 0;
    let vertices = 0;
    for (const source of sources) {
      const { count } = source.index!;
      this.ranges.push({
        page: this,
        source,
        start: indices,
        count,
        firstVertex: vertices,
        stamp: geometryStamp(source),
      });
      indices += count;
      vertices += source.attributes.position!.count;
    }

    const geometry = new v3d.BufferGeometry();
    const IndexArray = vertices > MOST_VERTICES_IN_16_BITS ? Uint32Array : Uint16Array;
    geometry.index = this.#attribute(v3d, IndexArray, indices, { itemSize: 1, normalized: false }, copyIndices);
    for (const [name, sample] of Object.entries(sources[0]!.attributes))
      geometry.attributes[name] = this.#attribute(
        v3d,
        sample.array.constructor as ArrayClass,
        vertices,
        sample,
        (array, range) => array.set(range.source.attributes[name]!.array, range.firstVertex * sample.itemSize),
      );
    // The engine would measure these from the vertices, and each part has its own.
    geometry.boundingBox = new v3d.Box3();
    geometry.boundingSphere = new v3d.Sphere();
    this.geometry = geometry;
  }

  /**
   * The sources keep their arrays for picking and physics. A second copy would double their memory, so the page's array
   * exists only while it is uploaded, and is made again for a restored context.
   */
  #attribute(
    v3d: Engine,
    Values: ArrayClass,
    count: number,
    { itemSize, normalized }: Pick<BufferAttribute, 'itemSize' | 'normalized'>,
    copy: (array: TypedArray, range: Range) => void,
  ): BufferAttribute {
    let array: TypedArray | undefined;
    const attribute = new v3d.BufferAttribute(new Values(0), itemSize, normalized);
    const fill = () => {
      const values = new Values(count * itemSize);
      for (const range of this.ranges) if (isCurrent(range)) copy(values, range);
      return values;
    };
    const onUploadCallback = () => {
      array = undefined;
    };
    Object.defineProperty(attribute, 'array', { get: () => (array ??= fill()) });
    return Object.assign(attribute, { count, onUploadCallback });
  }

  get hasWideIndices(): boolean {
    return this.geometry.attributes.position!.count > MOST_VERTICES_IN_16_BITS;
  }

  retain(): void {
    this.#users++;
  }

  /** The last user frees the GPU buffers. A later one has them uploaded again. */
  release(): void {
    if (--this.#users === 0) this.geometry.dispose();
  }
}

function copyIndices(array: TypedArray, { source, start, count, firstVertex }: Range): void {
  const indices = source.index!.array;
  for (let i = 0; i < count; i++) array[start + i] = indices[i]! + firstVertex;
}
