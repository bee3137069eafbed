/** Puts an object against the surface that the pointer is on. */
import { visibleBounds } from '../../engine/graph/picking.js';
import { setWorldPose, worldPositionOf } from '../../engine/graph/world-pose.js';
import type { Engine, Intersection, Object3D, Quaternion, Vector3 } from '../../engine/types.js';

/** A face is a wall if the height of its normal is less than this. It then leans by less than 30 degrees. */
const STEEPEST_NORMAL = 0.5;

const onGrid = (value: number, grid: number) => (grid > 0 ? Math.round(value / grid) * grid : value);

/** It stands on the surface, wherever its origin is. */
export function standAt(v3d: Engine, object: Object3D, point: Vector3, grid: number): void {
  const target = point.clone().set(onGrid(point.x, grid), point.y, onGrid(point.z, grid));
  const bounds = visibleBounds(v3d, object);
  if (!bounds.isEmpty()) target.y += object.matrixWorld.elements[13]! - bounds.min.y;
  object.position.copy(object.parent?.worldToLocal(target) ?? target);
}

/** The level direction in which a wall faces the viewer. Nothing, if the ray has hit no wall. */
export function wallNormal({ face, object }: Intersection, direction: Vector3): Vector3 | undefined {
  const normal = face?.normal.clone().transformDirection(object.matrixWorld.clone().invert().transpose());
  if (!normal || Math.abs(normal.y) >= STEEPEST_NORMAL) return undefined;
  const side = normal.dot(direction) > 0 ? -1 : 1;
  return normal.set(side * normal.x, 0, side * normal.z).normalize();
}

/** Its front, which is +Z in the engine, faces away from the wall, and its back touches it. `upright` is its template's rotation. */
export function hangAt(
  v3d: Engine,
  object: Object3D,
  upright: Quaternion,
  point: Vector3,
  normal: Vector3,
  grid: number,
): void {
  const facing = new v3d.Quaternion().setFromAxisAngle(new v3d.Vector3(0, 1, 0), Math.atan2(normal.x, normal.z));
  const fromWall = new v3d.Matrix4().compose(new v3d.Vector3(), facing, new v3d.Vector3(1, 1, 1));
  const toWall = fromWall.clone().invert();
  setWorldPose(object, point, facing.clone().multiply(upright));
  const bounds = visibleBounds(v3d, object, toWall);
  const target = worldPositionOf(object).applyMatrix4(toWall);
  const depth = bounds.isEmpty() ? 0 : target.z - bounds.min.z;
  target.set(onGrid(target.x, grid), onGrid(target.y, grid), target.z + depth);
  setWorldPose(object, target.applyMatrix4(fromWall));
}
