/** Watched objects that a `Poser` animates. */
import type { Object3D } from '../types.js';
import { AT, type Poser, STRIDE, type Watch } from './chunk.js';
import { WATCH, type Watched } from './traps.js';

const TRANSFORM = Symbol('transform');
export const TRANSFORM_KEYS = ['position', 'rotation', 'quaternion', 'scale'] as const;
/** A bone's method that makes its position, rotation, quaternion and scale. A copy has none until they are read. */
export const CREATE_TRANSFORM = Symbol('createTransform');
type Joint = Watched & { [TRANSFORM]?: object[]; [CREATE_TRANSFORM]?(): object[] };

/** A pose is a position, a quaternion and a scale in a row. These are their offsets, sizes and columns in a chunk. */
export const CHANNELS = [
  { property: '.position', offset: 0, size: 3, column: AT.position },
  { property: '.quaternion', offset: 3, size: 4, column: AT.quaternion },
  { property: '.scale', offset: 7, size: 3, column: AT.scale },
] as const;
export const POSE_SIZE = 10;
export type Channel = (typeof CHANNELS)[number];

/** Getters for a joint's transform, which have its pose worked out first. */
export const TRANSFORM_TRAPS: PropertyDescriptorMap = Object.fromEntries(
  TRANSFORM_KEYS.map((key, i) => {
    function get(this: Joint) {
      const watch = this[WATCH];
      if (watch?.joint) watch.poser!.settle(watch.joint);
      return watch && (this[TRANSFORM] ??= this[CREATE_TRANSFORM]!())[i];
    }
    return [key, { get, configurable: true }];
  }),
);

/** For a bone, whose class has the getters. `values` are its position, rotation, quaternion and scale. */
export function setBoneTransform(bone: Joint, values: object[]): void {
  if (Object.hasOwn(bone, 'position')) for (const key of TRANSFORM_KEYS) Reflect.deleteProperty(bone, key);
  bone[TRANSFORM] = values;
}

/** Gives the getters to an animated joint that is no bone. */
export function trapTransform(object: Joint): void {
  if (object[TRANSFORM] || object[CREATE_TRANSFORM]) return;
  object[TRANSFORM] = TRANSFORM_KEYS.map((key) => object[key]);
  Object.defineProperties(object, TRANSFORM_TRAPS);
}

/** The poser that has the object as its root or as a joint. */
export const poserOf = (object: Watched): Poser | undefined => object[WATCH]?.poser;

/** Its number in its poser's rig, or 0. */
export const jointOf = (object: Watched): number => object[WATCH]?.joint ?? 0;

/** Whether a joint has a child that must be told of each pose, such as an attached lamp. */
export function carriesOthers(object: Object3D): boolean {
  return jointOf(object) > 0 && object.children.some((child) => poserOf(child) !== poserOf(object));
}

/** Writes one channel of a pose to a joint, without marking it as changed. */
export function writeChannel({ chunk, index }: Watch, channel: Channel, poses: Float64Array, at: number): void {
  const { offset, size, column } = channel;
  for (let i = 0; i < size; i++) chunk.numbers[index * STRIDE + column + i] = poses[at + offset + i]!;
  if (column === AT.quaternion) chunk.turned[index] = 1;
}

export function readChannel({ chunk, index }: Watch, channel: Channel, poses: Float64Array, at: number): void {
  const { offset, size, column } = channel;
  for (let i = 0; i < size; i++) poses[at + offset + i] = chunk.numbers[index * STRIDE + column + i]!;
}

export function hasChannel({ chunk, index }: Watch, channel: Channel, poses: Float64Array, at: number): boolean {
  const { offset, size, column } = channel;
  for (let i = 0; i < size; i++)
    if (chunk.numbers[index * STRIDE + column + i] !== poses[at + offset + i]) return false;
  return true;
}
