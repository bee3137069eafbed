import { visibleBounds } from '../../engine/graph/picking.js';
import type { Engine, Object3D } from '../../engine/types.js';

/** The room that an object takes: the corners of its own box in the world, and that box's axes. */
export interface Footprint {
  corners: number[][];
  axes: number[][];
}

/** Things that only touch, as they do on a grid, do not overlap. */
const SLACK = 1e-3;

export function footprintOf(v3d: Engine, object: Object3D): Footprint | undefined {
  object.updateWorldMatrix(true, false);
  const { matrixWorld } = object;
  const box = visibleBounds(v3d, object, matrixWorld.clone().invert());
  if (box.isEmpty()) return undefined;
  const ends = [box.min, box.max];
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((i) =>
    new v3d.Vector3(ends[i & 1]!.x, ends[(i >> 1) & 1]!.y, ends[i >> 2]!.z).applyMatrix4(matrixWorld).toArray(),
  );
  const axes = [0, 4, 8]
    .map((at) => matrixWorld.elements.slice(at, at + 3))
    .map((axis) => axis.map((value) => value / Math.hypot(...axis)));
  return { corners, axes };
}

/** The separating axis test. The boxes' own axes are enough for things that turn about the vertical. */
export function overlaps(a: Footprint, b: Footprint): boolean {
  return [...a.axes, ...b.axes].every(([x, y, z]) => {
    const [first, second] = [a, b].map(({ corners }) =>
      corners.map((corner) => corner[0]! * x! + corner[1]! * y! + corner[2]! * z!),
    );
    return Math.max(...first!) - SLACK > Math.min(...second!) && Math.max(...second!) - SLACK > Math.min(...first!);
  });
}
