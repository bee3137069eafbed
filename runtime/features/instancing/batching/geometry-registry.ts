import type { Geometry, TypedArray } from '../../../engine/types.js';
import { geometryEdits, geometryStamp } from '../../../engine/watching/geometry.js';
import { Deduplicator, type RefCounted } from './deduplicator.js';

function mix(hash: number, value: number): number {
  hash = Math.imul(hash ^ value, 0x9e3779b1);
  return hash ^ (hash >>> 15);
}

/** The same for any order of the triangles, as building a raycast tree sorts them. */
function trianglesHash(index: TypedArray): string {
  let first = 0;
  let second = 0;
  for (let i = 0; i < index.length; i += 3) {
    const hash = mix(mix(mix(1, index[i]!), index[i + 1]!), index[i + 2]!);
    first = (first + hash) | 0;
    second = (second + mix(hash, index[i]! + 7)) | 0;
  }
  return `${index.length}:${first}:${second}`;
}

/** Its attributes by name, with those of its shape keys. */
function attributesOf({ attributes, morphAttributes, morphTargetsRelative }: Geometry): Geometry['attributes'] {
  const keys = Object.entries(morphAttributes).flatMap(([name, targets = []]) =>
    targets.map((target, i) => [`${name} ${i} ${morphTargetsRelative}`, target]),
  );
  return keys.length ? { ...attributes, ...(Object.fromEntries(keys) as typeof attributes) } : attributes;
}

function hashOf(geometry: Geometry): string {
  const { index, drawRange } = geometry;
  const attributes = attributesOf(geometry);
  let sample = 0;
  const positions = attributes.position?.array ?? [];
  for (let i = 0; i < positions.length; i += 1 + (positions.length >> 7)) sample = mix(sample, positions[i]! * 65536);
  const layout = Object.entries(attributes).map(([name, each]) => [name, each.count, each.itemSize, each.normalized]);
  return [index && trianglesHash(index.array), drawRange.start, drawRange.count, sample, layout.sort()].join();
}

function sameVertices(a: Geometry, b: Geometry): boolean {
  const others = attributesOf(b);
  return Object.entries(attributesOf(a)).every(([name, { array }]) => {
    const other = others[name]?.array;
    if (array === other) return true;
    if (array.constructor !== other?.constructor) return false;
    for (let i = 0; i < array.length; i++) if (array[i] !== other[i]) return false;
    return true;
  });
}

const contentIds = new WeakMap<Geometry, number>();

/** A number that equal geometries share. It serves for geometries that no registry has. */
export function contentIdOf(geometry: Geometry): number {
  let id = contentIds.get(geometry);
  if (id === undefined) {
    id = [...hashOf(geometry)].reduce((sum, char) => mix(sum, char.charCodeAt(0)), 0);
    contentIds.set(geometry, id);
  }
  return id;
}

/** Geometries, sorted by content. */
export class GeometryRegistry extends Deduplicator<Geometry> {
  #stamps = new WeakMap<RefCounted<Geometry>, unknown[]>();
  #edited = new WeakSet<Geometry>();
  #edits = geometryEdits.count;

  constructor() {
    super(hashOf, sameVertices);
  }

  override duplicatesOf(ref: RefCounted<Geometry>) {
    if (!ref.set) this.#stamps.set(ref, geometryStamp(ref.item));
    return super.duplicatesOf(ref);
  }

  wasEdited(geometry: Geometry): boolean {
    return this.#edited.has(geometry);
  }

  /** Returns true if a geometry that was in a batch has been edited. */
  poll(): boolean {
    return this.#edits !== geometryEdits.count && this.#findEdits();
  }

  #findEdits(): boolean {
    this.#edits = geometryEdits.count;
    const edited = this.refs.items.filter((ref) => {
      if (!ref.set) return false;
      const before = this.#stamps.get(ref)!;
      const now = geometryStamp(ref.item);
      return before.length !== now.length || before.some((value, i) => value !== now[i]);
    });
    for (const ref of edited) {
      this.#edited.add(ref.item);
      this.unsort(ref);
    }
    return edited.length > 0;
  }
}
