/** The shapes that a skinned mesh takes in its clips, against which its levels of detail are measured. */
import { skinnedPositions } from '../../engine/graph/skin.js';
import type { Engine, Matrix4 } from '../../engine/types.js';
import { POSE_SIZE } from '../../engine/watching/joints.js';
import type { Rig } from './rig.js';

/** So many poses are spread over the clips, with at least two for each. */
const POSES = 24;

export function posesOf(v3d: Engine, rig: Rig, joint: number, scale: number): Float32Array[] {
  const { geometry, skeleton, bindMatrix } = rig.meshAt(joint);
  const toMesh = rig.restMatrices[joint]!.clone().invert();
  const poses = rig.restPose.slice();
  const [position, quaternion, size] = [new v3d.Vector3(), new v3d.Quaternion(), new v3d.Vector3()];

  const shapeAt = (clip: number, time: number) => {
    const mix = { order: [clip], times: rig.clips.map(() => time), weights: rig.clips.map(() => 1) };
    const matrices: Matrix4[] = [toMesh];
    for (let i = 1; i < rig.joints.length; i++) {
      rig.sample(i, mix, poses);
      const at = i * POSE_SIZE;
      const local = new v3d.Matrix4().compose(
        position.fromArray(poses, at),
        quaternion.fromArray(poses, at + 3),
        size.fromArray(poses, at + 7),
      );
      matrices[i] = local.premultiply(matrices[rig.parents[i]!]!);
    }
    const bones = skeleton!.bones.map((bone, i) =>
      matrices[rig.joints.indexOf(bone)]!.clone().multiply(skeleton!.boneInverses[i]!).multiply(bindMatrix!),
    );
    return skinnedPositions(v3d, geometry, bones).map((value) => value / scale);
  };

  // The ranges of one animation share their tracks.
  const clips = rig.clips.flatMap(({ pose }, i) => (rig.clips.findIndex((each) => each.pose === pose) === i ? i : []));
  const steps = Math.max(2, Math.floor(POSES / clips.length));
  return clips.flatMap((clip) => {
    const end = Math.max(...rig.clips[clip]!.pose.tracks.map((track) => track?.times[track.times.length - 1] ?? 0));
    return Array.from({ length: steps }, (_, step) => shapeAt(clip, (end * (step + 0.5)) / steps));
  });
}
