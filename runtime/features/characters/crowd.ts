import { PosePasses, STATE_SIZE } from '../../engine/shaders/pose-passes.js';
import { Posing } from '../../engine/shaders/posing.js';
import { refuse } from '../../engine/shaders/refusals.js';
import type { Engine, Renderer } from '../../engine/types.js';
import { poserOf } from '../../engine/watching/joints.js';
import type { Deformation } from '../instancing/index.js';
import type { Bake, BakedClip } from './bake.js';
import type { Character } from './character.js';
import { posesOf } from './poses.js';
import type { Rig } from './rig.js';

/** One mesh of a crowd's rig, as its batches draw it. */
export interface PosedMesh extends Deformation {
  readonly id: number;
  readonly crowd: Crowd;
}

let nextId = 0;

/** Writes the frame at or before a time, and the share of the next. */
function locate({ times, firstFrame }: BakedClip, time: number, states: Float32Array, at: number): void {
  let low = 0;
  for (let high = times.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (times[middle]! <= time) low = middle;
    else high = middle - 1;
  }
  states[at] = firstFrame + low;
  states[at + 1] = low + 1 < times.length ? Math.max(0, (time - times[low]!) / (times[low + 1]! - times[low]!)) : 0;
}

/** The characters of one rig that are in batches. Each has a row in the textures, which all its meshes read. */
export class Crowd {
  #v3d: Engine;
  #renderer: Renderer;
  #rig: Rig;
  #bake: Bake;
  #passes: PosePasses;
  #meshes = new Map<number, PosedMesh>();
  #rows: (Character | undefined)[] = [];
  #free: number[] = [];
  #users = new Map<Character, { row: number; meshes: number }>();

  constructor(v3d: Engine, renderer: Renderer, rig: Rig, bake: Bake) {
    this.#v3d = v3d;
    this.#renderer = renderer;
    this.#rig = rig;
    this.#bake = bake;
    this.#passes = new PosePasses(v3d, bake);
  }

  meshAt(joint: number): PosedMesh {
    if (!this.#meshes.has(joint)) this.#meshes.set(joint, this.#createMesh(joint));
    return this.#meshes.get(joint)!;
  }

  #createMesh(joint: number): PosedMesh {
    const { restMatrices, joints } = this.#rig;
    const { slots, slotsOf, reach } = this.#bake;
    const restInverse = restMatrices[joint]!.clone().invert();
    const { skeleton, bindMatrix } = this.#rig.meshAt(joint);
    const bound = skeleton?.boneInverses[0]!.clone().premultiply(restMatrices[joints.indexOf(skeleton.bones[0]!)]!);
    const scale = bound?.premultiply(restInverse).multiply(bindMatrix!).getMaxScaleOnAxis() ?? 1;
    const layout = {
      poses: this.#passes.poses,
      slots: [slots, ...slotsOf.get(joint)!] as [number, number, number],
      restInverse,
    };
    const posing = new Posing(this.#v3d, this.#renderer, layout);
    return {
      id: nextId++,
      crowd: this,
      posing,
      join: (mesh) => this.#add(poserOf(mesh) as Character),
      leave: (row) => this.#remove(row),
      poses: skeleton && (() => posesOf(this.#v3d, this.#rig, joint, scale)),
      sphere: reach.clone().applyMatrix4(restInverse),
      scale,
    };
  }

  hasRoomFor(character: Character): boolean {
    return this.#users.has(character) || this.#users.size < this.#passes.mostRows(this.#renderer);
  }

  /** One more of the character's meshes is in a batch. Returns its row. */
  #add(character: Character): number {
    let user = this.#users.get(character);
    if (!user) {
      user = { row: this.#free.pop() ?? this.#rows.length, meshes: 0 };
      this.#users.set(character, user);
    }
    user.meshes++;
    this.#rows[user.row] = character;
    return user.row;
  }

  #remove(row: number): void {
    const character = this.#rows[row]!;
    if (--this.#users.get(character)!.meshes) return;
    this.#users.delete(character);
    this.#rows[row] = undefined;
    this.#free.push(row);
    if (!this.#users.size) this.#rows.length = this.#free.length = 0;
  }

  /** Has the GPU work out this frame's poses. */
  pose(): void {
    const rows = this.#rows;
    let count = rows.length;
    while (count && !rows[count - 1]) count--;
    if (!count) return;
    let most = 0;
    for (let row = 0; row < count; row++) most = Math.max(most, rows[row]?.order.length ?? 0);
    this.#passes.reserve(this.#renderer, count, most);
    const rowSize = STATE_SIZE * this.#passes.clips.value;
    const states = this.#passes.states.fill(0);
    const { clips } = this.#bake;
    for (let row = 0; row < count; row++) {
      const character = rows[row];
      if (!character) continue;
      const { times, weights, order } = character;
      states[row * rowSize + 3] = 1;
      for (let n = 0; n < order.length; n++) {
        const i = order[n]!;
        const at = row * rowSize + n * STATE_SIZE;
        locate(clips[i]!, times[i]!, states, at);
        states[at + 2] = weights[i]!;
      }
    }
    const fault = this.#passes.run(this.#renderer, count);
    if (fault) refuse(this, fault, true);
  }

  dispose(): void {
    this.#passes.dispose();
    for (const { posing } of this.#meshes.values()) posing.dispose();
  }
}
