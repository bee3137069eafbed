import type { Mesh, Vector3 } from '../../engine/types.js';
import { isMirrored } from '../instancing/index.js';
import type { Density } from './density.js';
import { sine } from './exact.js';

/** For each triangle: a corner, the two edges from it, and the normal. */
export const TRIANGLE_SIZE = 12;

/** The triangles that copies may stand on, in an order that does not depend on that of the file or the engine. */
export class Surface {
  readonly triangles: Float64Array;
  readonly area: number;
  /** For each triangle: its mesh and its three vertices. */
  #sources: Uint32Array;
  #densities: Density[] | undefined;
  /** The area up to the end of each triangle, and the first triangle of each of as many equal shares of it. */
  #ends: Float64Array;
  #guide: Uint32Array;

  /** Positions are those in the world, less `origin`. */
  constructor(meshes: Mesh[], origin: Vector3, maxSlope: number, densities?: Density[]) {
    const leastUp = sine(90 - maxSlope) - 1e-6;
    const found: { numbers: number[]; source: number[]; area: number }[] = [];
    meshes.forEach(({ geometry: { index, attributes }, matrixWorld }, mesh) => {
      const { array, count } = attributes.position!;
      const point = origin.clone();
      const points = Array.from({ length: count }, (_, i) =>
        point
          .fromArray(array, i * 3)
          .applyMatrix4(matrixWorld)
          .sub(origin)
          .toArray(),
      );
      const corners = isMirrored(matrixWorld.elements) ? [0, 2, 1] : [0, 1, 2];
      for (let at = 0; at + 2 < (index?.count ?? count); at += 3) {
        const vertices = corners.map((corner) => index?.array[at + corner] ?? at + corner);
        for (let turn = 0; turn < 2; turn++)
          if (vertices.some((other) => compare(points[other]!, points[vertices[0]!]!) < 0))
            vertices.push(vertices.shift()!);
        const [a, b, c] = vertices.map((vertex) => points[vertex]!) as [number[], number[], number[]];
        const [u, v] = [b, c].map((end) => end.map((value, axis) => value - a[axis]!)) as [number[], number[]];
        const x = u[1]! * v[2]! - u[2]! * v[1]!;
        const y = u[2]! * v[0]! - u[0]! * v[2]!;
        const z = u[0]! * v[1]! - u[1]! * v[0]!;
        const length = Math.sqrt(x * x + y * y + z * z);
        if (length < Infinity && y / length >= leastUp)
          found.push({
            numbers: [...a, ...u, ...v, x / length, y / length, z / length],
            source: [mesh, ...vertices],
            area: length / 2,
          });
      }
    });
    // Building a raycast tree sorts a geometry's triangles, differently in each version of the engine.
    found.sort((a, b) => compare(a.numbers, b.numbers));

    this.triangles = new Float64Array(found.length * TRIANGLE_SIZE);
    this.#sources = new Uint32Array(found.length * 4);
    this.#ends = new Float64Array(found.length);
    this.#densities = densities;
    let area = 0;
    found.forEach((each, i) => {
      this.triangles.set(each.numbers, i * TRIANGLE_SIZE);
      this.#sources.set(each.source, i * 4);
      this.#ends[i] = area += each.area;
    });
    this.area = area;
    let first = 0;
    this.#guide = new Uint32Array(found.length).map((_, share) => {
      while (this.#ends[first]! < (share * area) / found.length) first++;
      return first;
    });
  }

  /** The triangle at a share of the whole area. */
  triangleAt(share: number): number {
    const ends = this.#ends;
    let triangle = this.#guide[Math.floor(share * ends.length)]!;
    while (triangle < ends.length - 1 && ends[triangle]! <= share * this.area) triangle++;
    return triangle;
  }

  densityAt(triangle: number, u: number, v: number): number {
    const sources = this.#sources;
    const at = triangle * 4;
    return this.#densities
      ? this.#densities[sources[at]!]!(sources[at + 1]!, sources[at + 2]!, sources[at + 3]!, u, v)
      : 1;
  }
}

function compare(a: number[], b: number[]): number {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return a[i]! - b[i]!;
  return 0;
}
