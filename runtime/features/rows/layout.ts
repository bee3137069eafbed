/** Where the copies of a row stand. */
import { fail, show } from '../../common/errors.js';
import { checkCount, LIMITS } from '../../common/limits.js';
import { toNumbers } from '../../core/entities/placement.js';
import { compareNames } from '../../core/scene/staging.js';
import type { World } from '../../core/scene/world.js';
import { pointsOfLine } from '../../engine/graph/curves.js';
import { isObject, objectNamed } from '../../engine/graph/graph.js';
import { worldPositionOf, worldQuaternionOf } from '../../engine/graph/world-pose.js';
import type { Engine, Object3D, Quaternion, Vector3 } from '../../engine/types.js';
import type { Place, RowOptions } from './options.js';

export interface Layout {
  /** In the world. */
  spots: { position: Vector3; quaternion: Quaternion }[];
  /** The objects that it was measured from. */
  guides: Object3D[];
}

/** Lengths that differ by less than this share are equal, so that 2 / 0.4 gives five gaps. */
const ROUNDING = 1e-6;

function distancesAlong(
  owner: string,
  length: number,
  isClosed: boolean,
  { count, spacing, fit }: RowOptions,
): number[] {
  let step = spacing as number | undefined;
  if (step && fit && length > 0) step = length / Math.ceil(length / step - ROUNDING);
  const gaps = step && length / step;
  // On a loop, the last copy would stand on the first.
  const fitting = gaps === undefined ? count! : isClosed ? Math.ceil(gaps - ROUNDING) : Math.floor(gaps + ROUNDING) + 1;
  const total = checkCount(`The number of copies in ${owner}`, Math.min(fitting, count ?? Infinity), LIMITS.rowCopies);
  step ??= length / Math.max(1, isClosed ? total : total - 1);
  return Array.from({ length: total }, (_, i) => i * step);
}

function alongLine(v3d: Engine, owner: string, corners: Vector3[], options: RowOptions): Layout['spots'] {
  const lengths = corners.slice(1).map((corner, i) => corner.distanceTo(corners[i]!));
  const length = lengths.reduce((sum, each) => sum + each, 0);
  const isClosed = length > 0 && corners[0]!.distanceTo(corners.at(-1)!) < ROUNDING * length;
  let side = 0;
  let passed = 0;
  return distancesAlong(owner, length, isClosed, options).map((distance) => {
    while (side < lengths.length - 1 && passed + lengths[side]! <= distance + ROUNDING * length)
      passed += lengths[side++]!;
    const [start, end] = [corners[side]!, corners[side + 1]!];
    const heading = options.turn === false ? 0 : Math.atan2(start.z - end.z, end.x - start.x);
    return {
      position: start.clone().lerp(end, (distance - passed) / (lengths[side] || 1)),
      quaternion: new v3d.Quaternion().setFromAxisAngle(new v3d.Vector3(0, 1, 0), heading),
    };
  });
}

function inGrid(
  v3d: Engine,
  owner: string,
  origin: Vector3,
  quaternion: Quaternion,
  { grid, spacing }: RowOptions,
): Layout['spots'] {
  const [across, up, deep] = toNumbers('grid', grid, 3) as [number, number, number];
  const steps = new v3d.Vector3().fromArray(
    toNumbers('spacing', typeof spacing === 'number' ? [spacing, spacing, spacing] : spacing, 3),
  );
  const total = checkCount(`The number of copies in ${owner}`, across * up * deep, LIMITS.rowCopies);
  return Array.from({ length: total }, (_, i) => {
    const cell = new v3d.Vector3(i % across, Math.floor(i / (across * deep)), Math.floor(i / across) % deep);
    return { position: cell.multiply(steps).applyQuaternion(quaternion).add(origin), quaternion };
  });
}

export function layOut({ v3d, app }: World, name: string, options: RowOptions): Layout {
  const owner = `the row ${show(name)}`;
  const guides: Object3D[] = [];
  const guide = (given: Object3D | string) => {
    const object = isObject(given) ? given : objectNamed(app.scene, given);
    guides.push(object ?? fail('unknown-object', `${show(given)} of ${owner} is not in the scene. Correct its name.`));
    return object!;
  };
  const isPoint = (place: Place) => typeof place !== 'string' && !isObject(place);
  const pointOf = (place: Place) =>
    isPoint(place)
      ? new v3d.Vector3().fromArray(toNumbers('A place', place, 3))
      : worldPositionOf(guide(place as string));
  const cornersOf = (curve: Object3D) => {
    curve.updateWorldMatrix(true, false);
    const points = pointsOfLine(curve)?.map((point) => point.applyMatrix4(curve.matrixWorld));
    return (
      points ??
      curve.children
        .filter((child) => !child.isMaterialGeneratedMesh)
        .sort(compareNames)
        .map(pointOf)
    );
  };

  const { from, to, along, grid } = options;
  if (grid) {
    const origin = pointOf(from ?? [0, 0, 0]);
    return {
      spots: inGrid(v3d, owner, origin, guides[0] ? worldQuaternionOf(guides[0]) : new v3d.Quaternion(), options),
      guides,
    };
  }
  const corners =
    along && !Array.isArray(along)
      ? cornersOf(guide(along as string))
      : ((along ?? [from, to]) as Place[]).map(pointOf);
  if (corners.length < 2)
    fail(
      'bad-value',
      `There is no line for ${owner} to follow. Give it two places or more. For a curve, tick Line Rendering in its Verge3D settings.`,
    );
  return { spots: alongLine(v3d, owner, corners, options), guides };
}
