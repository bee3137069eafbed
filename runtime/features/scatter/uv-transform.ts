import type { Mapping, UvMapping } from '../../engine/shaders/uv-mapping.js';
import { sine } from './exact.js';

type Point = [number, number, number];

/** For any angle, with the same digits in every browser. */
function sineOf(radians: number): number {
  const degrees = (((radians * (180 / Math.PI) + 90) % 360) + 360) % 360;
  return sine(degrees <= 180 ? degrees - 90 : 270 - degrees);
}

/** Turns a point about one of the axes. */
function turn(point: Point, axis: number, radians: number): void {
  if (!radians) return;
  const first = (axis + 1) % 3;
  const second = (axis + 2) % 3;
  const sin = sineOf(radians);
  const cos = sineOf(radians + Math.PI / 2);
  const along = point[first]!;
  point[first] = cos * along - sin * point[second]!;
  point[second] = sin * along + cos * point[second]!;
}

function applyMapping(point: Point, { type, location, rotation, scale }: Mapping): Point {
  const byAxis = (change: (value: number, axis: number) => number) =>
    point.forEach((value, axis) => (point[axis] = change(value, axis)));
  if (type === 'TEXTURE') {
    byAxis((value, axis) => value - location[axis]!);
    for (const axis of [2, 1, 0]) turn(point, axis, -rotation[axis]!);
    byAxis((value, axis) => value / scale[axis]!);
    return point;
  }
  byAxis((value, axis) => value * scale[axis]!);
  for (const axis of [0, 1, 2]) turn(point, axis, rotation[axis]!);
  if (type === 'POINT') byAxis((value, axis) => value + location[axis]!);
  return point;
}

const changesNothing = ({ location, rotation, scale }: Mapping) =>
  [...location, ...rotation].every((value) => value === 0) && scale.every((value) => value === 1);

/** The place in the texture of a vertex's UV. Nothing, if that is the UV itself. */
export function uvTransformOf({ nodes, matrix: m }: UvMapping): ((u: number, v: number) => number[]) | undefined {
  if (m?.some((value, i) => value !== (i % 4 ? 0 : 1)))
    return (u, v) => [m[0]! * u + m[3]! * v + m[6]!, m[1]! * u + m[4]! * v + m[7]!];
  if (nodes.every(changesNothing)) return undefined;
  return (u, v) => {
    const [x, y] = nodes.reduce(applyMapping, [u, 1 - v, 0]);
    return [x, 1 - y];
  };
}
