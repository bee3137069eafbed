import type { ClipSpec } from '../../engine/app/animation.js';
import type { Engine, Interpolant, Matrix4, Mesh, Object3D, Track } from '../../engine/types.js';
import { CHANNELS, POSE_SIZE } from '../../engine/watching/joints.js';
import { constraintsOf } from '../../engine/watching/traps.js';
import { watcherFor } from '../../engine/watching/watcher.js';
import { CONSTRAINED, FOREIGN_ARMATURE, SCRIPTED } from './reasons.js';

/** The tracks of a clip that move joints, three places for each joint. Ranges of one animation share them. */
export interface PoseTracks {
  tracks: (Track | undefined)[];
  interpolants: (Interpolant | undefined)[];
}

export interface RigClip {
  /** Its place among the blueprint's clips. */
  index: number;
  pose: PoseTracks;
  /** Its other tracks, which the engine's mixer goes on playing. */
  others: ClipSpec['tracks'];
}

/** What plays: the time and weight of each of a rig's clips, and those that have a weight, in the order that they began. */
export interface Mix {
  readonly times: number[];
  readonly weights: number[];
  readonly order: number[];
}

const PLAIN = new Set(['Object3D', 'Group', 'Bone', 'Mesh', 'SkinnedMesh']);

/** The skinned meshes, their bones, all between those and the root, and the plain objects that any of them carries. */
function jointsAmong(parts: readonly Object3D[]): Object3D[] {
  const joints = new Set<Object3D | null>([null]);
  for (const part of parts)
    for (const each of part.skeleton ? [part, ...part.skeleton.bones] : [])
      for (let at: Object3D | null = each; !joints.has(at); at = at!.parent) joints.add(at);
  for (const part of parts.slice(1)) {
    const isPlain = PLAIN.has(part.type) && part.matrixAutoUpdate && !constraintsOf(part).length;
    if (isPlain && part.parent !== parts[0] && joints.has(part.parent)) joints.add(part);
  }
  return parts.filter((part) => joints.has(part));
}

/** The joints of a template that has skinned meshes, and the clips that move them. Joint 0 is the root; parents come first. */
export class Rig {
  /** The blueprint's own objects. */
  readonly joints: Object3D[];
  /** For each joint: its place among the parts, its parent, and its matrix at rest in the root's space. */
  readonly parts: number[];
  readonly parents: number[];
  readonly restMatrices: Matrix4[] = [];
  readonly restPose: Float64Array;
  readonly animated: boolean[];
  /** The joints that are meshes. */
  readonly meshes: number[];
  readonly clips: RigClip[] = [];
  #v3d: Engine;

  constructor(v3d: Engine, parts: readonly Object3D[], clips: readonly ClipSpec[]) {
    const joints = jointsAmong(parts);
    this.joints = joints;
    this.#v3d = v3d;
    this.parts = joints.map((joint) => parts.indexOf(joint));
    this.parents = joints.map((joint) => joints.indexOf(joint.parent!));
    this.meshes = joints.flatMap((joint, i) => (joint.isMesh && (i || joint.skeleton) ? i : []));
    this.restPose = Float64Array.from(
      joints.flatMap(({ position, quaternion, scale }) =>
        [position, quaternion, scale].flatMap((each) => each.toArray()),
      ),
    );
    joints.forEach(({ position, quaternion, scale }, i) => {
      const matrix = (this.restMatrices[i] = new v3d.Matrix4());
      if (i) matrix.compose(position, quaternion, scale).premultiply(this.restMatrices[this.parents[i]!]!);
    });
    clips.forEach((clip, index) => this.#addClip(clip, index));
    this.animated = joints.map((_, i) =>
      this.clips.some(({ pose }) => pose.tracks.slice(i * 3, i * 3 + 3).some(Boolean)),
    );
  }

  #addClip(clip: ClipSpec, index: number): void {
    const tracks = new Array<Track | undefined>(this.joints.length * 3).fill(undefined);
    const others = clip.tracks.filter(({ track, part, property }) => {
      const joint = this.parts.indexOf(part);
      const channel = CHANNELS.findIndex((each) => each.property === property);
      return joint < 1 || channel < 0 || !(tracks[joint * 3 + channel] = track);
    });
    if (others.length === clip.tracks.length) return;
    const same = this.clips.find(({ pose }) => pose.tracks.every((track, i) => track === tracks[i]));
    const pose = same?.pose ?? { tracks, interpolants: tracks.map((track) => track?.createInterpolant()) };
    this.clips.push({ index, pose, others });
  }

  meshAt(joint: number): Mesh {
    return this.joints[joint] as Mesh;
  }

  /** Why no copy can be posed in a batch. Asking makes the joints watched, as their copies must be. */
  refusal(): string | undefined {
    const { joints } = this;
    if (joints.some(({ skeleton }) => skeleton?.bones.some((bone) => !joints.includes(bone)))) return FOREIGN_ARMATURE;
    if (joints.slice(1).some((joint) => constraintsOf(joint).length)) return CONSTRAINED;
    const watcher = watcherFor(this.#v3d);
    const isUsual = (joint: Object3D) =>
      watcher.watch(joint) && joint.matrixAutoUpdate && joint.bindMode !== 'detached';
    return joints.every(isUsual) ? undefined : SCRIPTED;
  }

  /** Writes a joint's pose as the engine's mixer blends it, with the rest pose for any weight that is missing to 1. */
  sample(joint: number, { order, times, weights }: Mix, poses: Float64Array): void {
    for (let channel = 0; channel < 3; channel++) {
      const at = joint * POSE_SIZE + CHANNELS[channel]!.offset;
      let total = 0;
      for (const i of order) {
        const values = this.clips[i]!.pose.interpolants[joint * 3 + channel]?.evaluate(times[i]!);
        if (values) this.#blend(channel, poses, at, values, 0, weights[i]! / (total += weights[i]!));
      }
      if (total < 1) this.#blend(channel, poses, at, this.restPose, at, 1 - total);
    }
  }

  #blend(
    channel: number,
    poses: Float64Array,
    at: number,
    values: ArrayLike<number>,
    from: number,
    share: number,
  ): void {
    const { size } = CHANNELS[channel]!;
    if (size === 4 && share < 1) return this.#v3d.Quaternion.slerpFlat(poses, at, poses, at, values, from, share);
    for (let i = 0; i < size; i++) poses[at + i] = poses[at + i]! * (1 - share) + values[from + i]! * share;
  }
}
