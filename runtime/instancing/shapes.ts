import { geometryEdits, geometryStamp } from '../engine/geometry.js';
import type { Geometry, TypedArray } from '../engine/types.js';
import { Twins, type Use } from './twins.js';

function mix(hash: number, value: number): number {
  hash = Math.imul(hash ^ value, 0x9e3779b1);
  return hash ^ (hash >>> 15);
}

/** The same for any order of the triangles, as building a raycast tree sorts them. */
function trianglesHash(index: TypedArray): string {
  let [first, second] = [0, 0];
  for (let i = 0; i < index.length; i += 3) {
    const hash = mix(mix(mix(1, index[i]!), index[i + 1]!), index[i + 2]!);
    first = (first + hash) | 0;
    second = (second + mix(hash, index[i]! + 7)) | 0;
  }
  return `${index.length}:${first}:${second}`;
}

function familyOf({ index, attributes, drawRange }: Geometry): string {
  let sample = 0;
  const positions = attributes.position?.array ?? [];
  for (let i = 0; i < positions.length; i += 1 + (positions.length >> 7)) sample = mix(sample, positions[i]! * 65536);
  const layout = Object.entries(attributes).map(([name, each]) => [name, each.count, each.itemSize, each.normalized]);
  return [index && trianglesHash(index.array), drawRange.start, drawRange.count, sample, layout.sort()].join();
}

function sameVertices(a: Geometry, b: Geometry): boolean {
  return Object.entries(a.attributes).every(([name, { array }]) => {
    const other = b.attributes[name]?.array;
    if (array === other) return true;
    if (array.constructor !== other?.constructor) return false;
    for (let i = 0; i < array.length; i++) if (array[i] !== other[i]) return false;
    return true;
  });
}

/** Geometries, sorted by content. */
export class Shapes extends Twins<Geometry> {
  #stamps = new WeakMap<Use<Geometry>, unknown[]>();
  #edited = new WeakSet<Geometry>();
  #edits = geometryEdits.count;

  constructor() {
    super(familyOf, sameVertices);
  }

  override kindOf(use: Use<Geometry>) {
    if (!use.kind) this.#stamps.set(use, geometryStamp(use.item));
    return super.kindOf(use);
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
    const edited = this.uses.items.filter((use) => {
      if (!use.kind) return false;
      const [before, now] = [this.#stamps.get(use)!, geometryStamp(use.item)];
      return before.length !== now.length || before.some((value, i) => value !== now[i]);
    });
    for (const use of edited) {
      this.#edited.add(use.item);
      this.unsort(use);
    }
    return edited.length > 0;
  }
}
