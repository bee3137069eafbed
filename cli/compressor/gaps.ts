/** Finds surfaces that lie close above each other, such as a marking on a road. Rounding must not push one through the other. */
import quickselect from 'quickselect';
import type { NodeDef } from '../../runtime/engine/gltf/parser.js';
import type { TypedArray } from '../../runtime/engine/types.js';
import { enclose, intersect } from '../../runtime/features/spatial/boxes.js';
import { Bvh } from '../../runtime/features/spatial/bvh.js';
import type { Json } from './asset.js';

export interface Surface {
  parts: { positions: TypedArray; indices: Uint32Array }[];
  /** Wider gaps are of no interest. In the mesh's own units. */
  reach: number;
}

type Vector = [number, number, number];
/** The images of the three axes, and of the origin. */
type Transform = [Vector, Vector, Vector, Vector];

/** Surfaces that are nearer than this, in metres, flicker in any depth buffer. */
const TOUCHING = 1e-5;
const LEAF_SIZE = 4;
/** Copies may be stacked in one place, so a triangle is compared with only so many others. */
const MOST_NEIGHBOURS = 256;
const PARALLEL = 0.999;
/** Beyond so many triangles, further copies of a mesh are left out. */
const MOST_TRIANGLES = 2e6;

const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const times = (a: Vector, factor: number): Vector => [a[0] * factor, a[1] * factor, a[2] * factor];
const dot = (a: Vector, b: Vector) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
const vectorAt = (values: ArrayLike<number>, at: number): Vector => [values[at]!, values[at + 1]!, values[at + 2]!];

function apply([x, y, z, origin]: Transform, v: Vector, w: number): Vector {
  const along = (axis: number) => x[axis]! * v[0] + y[axis]! * v[1] + z[axis]! * v[2] + origin[axis]! * w;
  return [along(0), along(1), along(2)];
}

function transformOf({
  matrix,
  translation = [0, 0, 0],
  rotation = [0, 0, 0, 1],
  scale = [1, 1, 1],
}: NodeDef): Transform {
  if (matrix) return [0, 4, 8, 12].map((at) => vectorAt(matrix, at)) as Transform;
  // An object with no size is about to be scaled up by a clip or a puzzle.
  const [width, height, depth] = scale.map((factor) => factor || 1) as Vector;
  const [x, y, z, w] = rotation as [number, number, number, number];
  return [
    times([1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)], width),
    times([2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)], height),
    times([2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y)], depth),
    vectorAt(translation, 0),
  ];
}

/** Each node that has a mesh, with its place in the world. */
function placesOf({ nodes = [] }: Json): { mesh: number; transform: Transform }[] {
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  const stack = nodes.flatMap((_, index) => (children.has(index) ? [] : [{ index, parent: transformOf({}) }]));
  const seen = new Set<number>();
  const places = [];
  for (const { index, parent } of stack) {
    const node = nodes[index];
    if (!node || seen.has(index)) continue;
    seen.add(index);
    const transform = transformOf(node).map((column, i) => apply(parent, column, Number(i === 3))) as Transform;
    if (node.mesh !== undefined) places.push({ mesh: node.mesh, transform });
    for (const child of node.children ?? []) stack.push({ index: child, parent: transform });
  }
  return places;
}

/** All triangles in the world. A triangle's owner is the mesh and the scale of its node. */
function worldTriangles(json: Json, surfaces: Surface[]) {
  const corners: number[] = [];
  const owners: { mesh: number; scale: number }[] = [];
  const placed = new Set<number>();
  for (const { mesh, transform } of placesOf(json)) {
    if (placed.has(mesh) && owners.length > MOST_TRIANGLES) continue;
    placed.add(mesh);
    const owner = { mesh, scale: Math.max(...transform.slice(0, 3).map((axis) => Math.hypot(...axis))) };
    for (const { positions, indices } of surfaces[mesh]?.parts ?? []) {
      for (const index of indices) corners.push(...apply(transform, vectorAt(positions, 3 * index), 1));
      for (let i = 0; i < indices.length; i += 3) owners.push(owner);
    }
  }
  return { corners: Float64Array.from(corners), owners };
}

function triangleAt(corners: Float64Array, triangle: number) {
  const a = vectorAt(corners, 9 * triangle);
  const b = vectorAt(corners, 9 * triangle + 3);
  const c = vectorAt(corners, 9 * triangle + 6);
  const area = cross(minus(b, a), minus(c, a));
  return { a, b, c, normal: times(area, 1 / Math.sqrt(dot(area, area))) };
}

/** How far a point is above or below a triangle that is parallel to its own. Infinity if it is beside it. */
function gapTo(point: Vector, ownNormal: Vector, { a, b, c, normal }: ReturnType<typeof triangleAt>): number {
  if (!(Math.abs(dot(ownNormal, normal)) > PARALLEL)) return Infinity;
  const isInside = (from: Vector, to: Vector) => dot(cross(minus(to, from), minus(point, from)), normal) >= 0;
  return isInside(a, b) && isInside(b, c) && isInside(c, a) ? Math.abs(dot(minus(point, a), normal)) : Infinity;
}

/** By medians. A Z-curve would put all of a small product inside a large sky dome into one cell. */
function buildTree(boxes: Float64Array): { tree: Bvh; order: number[] } {
  const order = Array.from({ length: boxes.length / 6 }, (_, i) => i);
  const centreOf = (box: number, axis: number) => boxes[6 * box + axis]! + boxes[6 * box + axis + 3]!;
  const split = (from: number, to: number) => {
    if (to - from <= LEAF_SIZE) return;
    const extents = [0, 1, 2].map((axis) => {
      let low = Infinity;
      let high = -Infinity;
      for (let i = from; i < to; i++) {
        low = Math.min(low, centreOf(order[i]!, axis));
        high = Math.max(high, centreOf(order[i]!, axis));
      }
      return high - low;
    });
    const axis = Math.max(0, extents.indexOf(Math.max(...extents)));
    const middle = (from + to) >> 1;
    quickselect(order, middle, from, to - 1, (a, b) => centreOf(a, axis) - centreOf(b, axis));
    split(from, middle);
    split(middle, to);
  };
  split(0, order.length);
  // The tree halves a range of equal codes, as `split` does.
  const tree = new Bvh(new Uint32Array(order.length), LEAF_SIZE, (from, to, nodes, at) => {
    for (let i = from; i < to; i++) enclose(nodes, at, boxes, 6 * order[i]!);
  });
  return { tree, order };
}

/** For each mesh, the narrowest gap between it and any surface, itself included, in its own units. */
export function narrowestGaps(json: Json, surfaces: Surface[]): number[] {
  const { corners, owners } = worldTriangles(json, surfaces);
  const gaps = surfaces.map(() => Infinity);
  if (!owners.length) return gaps;
  const reachOf = (triangle: number) => surfaces[owners[triangle]!.mesh]!.reach * owners[triangle]!.scale;
  const boxes = new Float64Array(6 * owners.length).map((_, i) => {
    const triangle = Math.floor(i / 6);
    const at = 9 * triangle + (i % 3);
    const values = [corners[at]!, corners[at + 3]!, corners[at + 6]!];
    return i % 6 < 3 ? Math.min(...values) - reachOf(triangle) : Math.max(...values) + reachOf(triangle);
  });
  const { tree, order } = buildTree(boxes);

  owners.forEach((owner, triangle) => {
    const { a, b, c, normal } = triangleAt(corners, triangle);
    const centre = a.map((value, axis) => (value + b[axis]! + c[axis]!) / 3) as Vector;
    const around = [-1, 1].flatMap((side) => centre.map((value) => value + side * reachOf(triangle)));
    let neighbours = 0;
    tree.search({
      limit: 0,
      distance: (nodes, at) => (intersect(nodes, at, around, 0) ? 0 : Infinity),
      visit(from, to) {
        if (neighbours > MOST_NEIGHBOURS) this.limit = -1;
        for (let slot = from; slot < to; slot++) {
          const other = order[slot]!;
          if (other === triangle || !intersect(boxes, 6 * other, around, 0)) continue;
          neighbours++;
          const gap = gapTo(centre, normal, triangleAt(corners, other));
          if (gap < TOUCHING || gap === Infinity) continue;
          for (const { mesh, scale } of [owner, owners[other]!]) gaps[mesh] = Math.min(gaps[mesh]!, gap / scale);
        }
      },
    });
  });
  return gaps;
}
