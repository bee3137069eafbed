/**
 * A sphere around all that a rig's clips can do. A fade passes through poses that neither clip has, such as an arm that
 * goes over the head from left to right, so each joint that turns at all is taken to turn every way.
 */
import { skinOf } from '../../engine/graph/skin.js';
import type { Engine, Sphere } from '../../engine/types.js';
import { POSE_SIZE } from '../../engine/watching/joints.js';
import type { Rig } from './rig.js';

/** A rotation or scale that varies by less than this stands still. */
const STILL = 1e-4;

/** The least and the greatest of each number of a rig's poses. */
export class JointRanges {
  readonly low: Float64Array;
  readonly high: Float64Array;

  constructor({ restPose }: Rig) {
    this.low = restPose.slice();
    this.high = restPose.slice();
  }

  add(poses: Float64Array): void {
    const { low, high } = this;
    for (let i = 0; i < poses.length; i++) {
      if (poses[i]! < low[i]!) low[i] = poses[i]!;
      if (poses[i]! > high[i]!) high[i] = poses[i]!;
    }
  }
}

export function* reachOf(v3d: Engine, rig: Rig, { low, high }: JointRanges): Generator<void, Sphere> {
  const spheres: (Sphere | undefined)[] = [];
  const add = (joint: number, sphere: Sphere) => (spheres[joint] = spheres[joint]?.union(sphere) ?? sphere);
  for (const joint of rig.meshes) {
    const { geometry, skeleton, bindMatrix } = rig.meshAt(joint);
    if (!geometry.boundingSphere) geometry.computeBoundingSphere();
    if (!skeleton) add(joint, geometry.boundingSphere!.clone());
    skeleton?.bones.forEach((bone, i) => {
      const sphere = skinOf(v3d, geometry).boxes[i]?.getBoundingSphere(new v3d.Sphere());
      if (sphere)
        add(rig.joints.indexOf(bone), sphere.applyMatrix4(bindMatrix!).applyMatrix4(skeleton.boneInverses[i]!));
    });
    yield;
  }

  const from = new v3d.Vector3();
  const to = new v3d.Vector3();
  const matrix = new v3d.Matrix4();
  for (let joint = rig.joints.length - 1; joint > 0; joint--) {
    const sphere = spheres[joint];
    const at = joint * POSE_SIZE;
    if (!sphere) continue;
    const { quaternion, scale } = rig.joints[joint]!;
    if (
      low
        .subarray(at + 3, at + POSE_SIZE)
        .some((value, i) => high[at + 3 + i]! - value > STILL * Math.min(1, Math.abs(value) + 0.01))
    ) {
      const largest = Math.max(...[low, high].flatMap((each) => [...each.subarray(at + 7, at + 10)].map(Math.abs)));
      sphere.radius = (sphere.radius + sphere.center.length()) * largest;
      sphere.center.set(0, 0, 0);
    } else sphere.applyMatrix4(matrix.compose(from.set(0, 0, 0), quaternion, scale));
    sphere.radius += from.fromArray(low, at).distanceTo(to.fromArray(high, at)) / 2;
    sphere.center.add(from.lerp(to, 0.5));
    add(rig.parents[joint]!, sphere);
  }
  return spheres[0] ?? new v3d.Sphere();
}
