/** Samples a rig's clips into the texture that the GPU poses a crowd from. */
import { LIMITS } from '../../common/limits.js';
import { type BakedData, linesFor, WIDTH } from '../../engine/shaders/pose-passes.js';
import type { Engine, Matrix4, Sphere } from '../../engine/types.js';
import { POSE_SIZE } from '../../engine/watching/joints.js';
import { JointRanges, reachOf } from './reach.js';
import type { PoseTracks, Rig } from './rig.js';

/** Curves that are neither straight nor stepped are sampled so many times a second. */
const CURVE_RATE = 60;
/** A step happens within this many seconds. */
const STEP = 1e-5;
/** The numbers of one joint in one frame. */
const KEY_SIZE = 12;

export interface BakedClip {
  /** The times of its frames. They are those of its keyframes, so straight curves are kept exactly. */
  times: Float64Array;
  firstFrame: number;
}

export interface Bake extends BakedData {
  /** In the order of the rig's. */
  clips: BakedClip[];
  /** By the joint of a mesh: the slot of its own matrix, and the first of its skin's, or -1. */
  slotsOf: Map<number, [own: number, skin: number]>;
  reach: Sphere;
}

/** Work that pauses often, so that it can be spread over several frames. */
type Sliced<T> = Generator<void, T>;

/** Gives nothing if there are more than `most`. */
function* timesOf(v3d: Engine, { tracks }: PoseTracks, most: number): Sliced<Float64Array | undefined> {
  const all = new Set<number>();
  const seen = new Map<object, number | undefined>();
  for (const track of tracks) {
    const kind = track?.getInterpolation();
    if (!track || (seen.has(track.times) && seen.get(track.times) === kind)) continue;
    const { times } = track;
    seen.set(times, kind);
    for (let i = 0; i < times.length && all.size <= most; i++) {
      all.add(times[i]!);
      if (!i || kind === v3d.InterpolateLinear) continue;
      if (kind === v3d.InterpolateDiscrete) all.add(times[i]! - STEP);
      else
        for (let n = Math.ceil(times[i - 1]! * CURVE_RATE); n < times[i]! * CURVE_RATE && all.size <= most; n++)
          all.add(n / CURVE_RATE);
    }
    if (all.size > most) return undefined;
    yield;
  }
  return Float64Array.from(all).sort();
}

/** Meshes that are bound alike share their skin's slots. */
function layOutSlots(v3d: Engine, rig: Rig) {
  const slots: [joint: number, after: Matrix4][] = [];
  const slotsOf: Bake['slotsOf'] = new Map();
  const skins = new Map<string, number>();
  for (const joint of rig.meshes) {
    const { skeleton, bindMatrix } = rig.meshAt(joint);
    const skin = skeleton?.bones.map((bone, i): (typeof slots)[number] => [
      rig.joints.indexOf(bone),
      skeleton.boneInverses[i]!.clone().multiply(bindMatrix!),
    ]);
    const key = JSON.stringify(skin);
    if (skin && !skins.has(key)) skins.set(key, slots.push(...skin) - skin.length);
    slotsOf.set(joint, [slots.push([joint, new v3d.Matrix4()]) - 1, skins.get(key) ?? -1]);
  }
  return { slots, slotsOf };
}

function writeKey(
  texels: Float32Array,
  at: number,
  pose: Float64Array,
  from: number,
  first: number,
  last: number,
): void {
  for (let i = 0; i < POSE_SIZE; i++) texels[at + (i < 3 ? i : i + 1)] = pose[from + i]!;
  texels[at + 3] = first;
  texels[at + 11] = last;
}

/** Gives nothing if the clips are past the limit. */
export function* bake(v3d: Engine, rig: Rig): Sliced<Bake | undefined> {
  const joints = rig.joints.length;
  const most = Math.floor((LIMITS.bakedMegabytes * 2 ** 20) / (joints * KEY_SIZE * 4));
  const baked = new Map<PoseTracks, BakedClip>();
  let frames = 1;
  for (const { pose } of rig.clips) {
    if (baked.has(pose)) continue;
    const times = yield* timesOf(v3d, pose, most - frames);
    if (!times) return undefined;
    baked.set(pose, { times, firstFrame: frames });
    frames += times.length;
  }

  const { slots, slotsOf } = layOutSlots(v3d, rig);
  const texels = new Float32Array(linesFor(slots.length * 4 + frames * joints * 3) * WIDTH * 4);
  slots.forEach(([joint, { elements }], slot) => {
    texels[slot * 16] = joint;
    for (let i = 0; i < 12; i++) texels[slot * 16 + 4 + i] = elements[(i % 4) * 4 + (i >> 2)]!;
  });
  let at = slots.length * 16;
  for (let joint = 0; joint < joints; joint++, at += KEY_SIZE)
    writeKey(texels, at, rig.restPose, joint * POSE_SIZE, rig.parents[joint]!, 0);

  const ranges = new JointRanges(rig);
  const poses = rig.restPose.slice();
  for (const [pose, { times }] of baked) {
    const only = rig.clips.findIndex((clip) => clip.pose === pose);
    const mix = { order: [only], times: rig.clips.map(() => 0), weights: rig.clips.map(() => 1) };
    const has = (i: number) => (pose.tracks[i] ? 1 : 0);
    for (const time of times) {
      mix.times[only] = time;
      for (let joint = 0; joint < joints; joint++, at += KEY_SIZE) {
        rig.sample(joint, mix, poses);
        writeKey(texels, at, poses, joint * POSE_SIZE, has(joint * 3), 2 * has(joint * 3 + 1) + has(joint * 3 + 2));
      }
      ranges.add(poses);
      yield;
    }
  }
  const clips = rig.clips.map(({ pose }) => baked.get(pose)!);
  return { texels, joints, slots: slots.length, slotsOf, clips, reach: yield* reachOf(v3d, rig, ranges) };
}
