import type { Animator } from '../../core/entities/blueprint.js';
import { type ClipSpec, createAction, rebindAction, weightOf } from '../../engine/app/animation.js';
import type { Action, App, Engine, Object3D, Sphere } from '../../engine/types.js';
import { CHANGED, MOVED, type Poser, type Watch } from '../../engine/watching/chunk.js';
import {
  CHANNELS,
  hasChannel,
  POSE_SIZE,
  readChannel,
  trapTransform,
  writeChannel,
} from '../../engine/watching/joints.js';
import { constraintsOf, mayBeFrozen } from '../../engine/watching/traps.js';
import { watcherFor } from '../../engine/watching/watcher.js';
import type { Bake } from './bake.js';
import { CONSTRAINED, SCRIPTED, TURNED } from './reasons.js';
import type { Mix, Rig } from './rig.js';

const ALL_CHANNELS = 0b111;

/** What the characters of one blueprint share. */
export interface CharacterModel {
  readonly v3d: Engine;
  readonly app: App;
  readonly rig: Rig;
  readonly specs: readonly ClipSpec[];
  readonly refusal: string | undefined;
  readonly bake: Bake | undefined;
  /** False while instancing is off. */
  readonly enabled: boolean;
  /** Starts the baking, if it has not begun. Returns why there is no bake. */
  requestBake(): string | undefined;
  joined(character: Character): void;
  /** It wants `handOver` called before the mixer's next update. */
  leaving(character: Character): void;
  left(character: Character): void;
}

/**
 * The pose of one entity that has skinned meshes. While it is `posed`, its actions only keep time, and nothing moves its
 * joints: the GPU poses its meshes, and a joint is worked out when it is read. Otherwise the engine's mixer moves them.
 */
export class Character implements Animator, Poser, Mix {
  readonly root: Object3D;
  readonly joints: Object3D[];
  readonly meshes: Object3D[];
  /** The values from the mixer's last update. */
  readonly times: number[];
  readonly weights: number[];
  readonly order: number[] = [];
  posed = false;
  /** Why it is the engine's for the rest of this life. */
  reason: string | undefined;
  #parts: readonly Object3D[];
  #isInstanced: () => boolean;
  #actions: Action[] = [];
  /** Whether the actions are bound to the joints. */
  #bound = true;
  #watches: Watch[] = [];
  #version = 0;
  /** For each joint: the version that it was last worked out for, and the pose that it got. Most are never read. */
  #settled: Float64Array | undefined;
  #poses: Float64Array | undefined;

  constructor(
    readonly model: CharacterModel,
    parts: readonly Object3D[],
    isInstanced: () => boolean,
  ) {
    this.#isInstanced = isInstanced;
    const { rig } = model;
    this.#parts = parts;
    this.root = parts[0]!;
    this.joints = rig.parts.map((part) => parts[part]!);
    this.meshes = rig.meshes.map((joint) => this.joints[joint]!);
    this.times = rig.clips.map(() => 0);
    this.weights = this.times.slice();
  }

  /** An action for each of the blueprint's clips. Binding the joints is most of their cost, so an instanced copy skips it. */
  createActions(): Action[] {
    const { v3d, app, rig, specs, enabled } = this.model;
    this.#bound = !this.#isInstanced() || !enabled || this.model.refusal !== undefined;
    const actions = specs.map((spec, i) =>
      createAction(
        v3d,
        app,
        spec,
        this.#parts,
        this.#bound ? undefined : rig.clips.find(({ index }) => index === i)?.others,
      ),
    );
    this.#actions = rig.clips.map(({ index }) => actions[index]!);
    return actions;
  }

  #bind(bound: boolean): void {
    const { rig, specs } = this.model;
    if (bound === this.#bound) return;
    this.#bound = bound;
    rig.clips.forEach(({ index, others }, i) =>
      rebindAction(this.#actions[i]!, specs[index]!, this.#parts, bound ? specs[index]!.tracks : others),
    );
  }

  /** Called before the character's actions begin to play. */
  begin(): void {
    if (this.#isInstanced()) this.join();
    if (!this.posed) this.#bind(true);
  }

  /** Takes the joints over from the mixer, if it can. */
  join(): void {
    const { model } = this;
    if (this.posed || !model.enabled || (this.reason ??= model.refusal)) return;
    const watcher = watcherFor(model.v3d);
    const watches = this.#watches.length ? this.#watches : this.joints.map((joint) => watcher.watch(joint));
    if (watches.includes(undefined)) {
      this.reason = SCRIPTED;
      return;
    }
    this.#watches = watches as Watch[];
    this.#bind(false);
    this.joints.forEach((joint, i) => model.rig.animated[i] && trapTransform(joint));
    this.#poses?.set(model.rig.restPose);
    this.#setPosed(true);
    this.capture();
    model.joined(this);
  }

  #setPosed(posed: boolean): void {
    this.posed = posed;
    this.#version++;
    this.#watches.forEach((watch, joint) => {
      watch.poser = posed ? this : undefined;
      watch.joint = posed ? joint : 0;
      if (this.root.parent) watch.mark(CHANGED | MOVED);
    });
  }

  /** Its life is over, and its parts are about to be reset. */
  end(): void {
    if (this.posed) this.#setPosed(false);
    this.model.left(this);
    this.reason = undefined;
  }

  /** Reads its actions, after the mixer's update. */
  capture(): void {
    const { times, weights, order } = this;
    for (let i = 0; i < times.length; i++) {
      const action = this.#actions[i]!;
      const weight = Math.max(0, weightOf(action) || 0);
      if (weight !== weights[i] || (weight && action.time !== times[i])) this.#version++;
      if (weight && !weights[i]) order.push(i);
      else if (weights[i] && !weight) order.splice(order.indexOf(i), 1);
      weights[i] = weight;
      if (!weight) continue;
      times[i] = action.time;
      if (action.blendMode === this.model.v3d.AdditiveAnimationBlendMode) this.leave(SCRIPTED);
    }
  }

  /** Has its meshes sorted into batches again. */
  regroup(): void {
    for (const joint of this.model.rig.meshes) this.#watches[joint]!.mark(CHANGED);
  }

  get reach(): Sphere | undefined {
    return this.reason ? undefined : this.model.bake?.reach;
  }

  restOf(joint: number): number[] {
    return this.model.rig.restMatrices[joint]!.elements;
  }

  rootMoved(): void {
    this.#version++;
  }

  /** A bit for each channel that is as this left it. */
  #untouched(joint: number): number {
    const watch = this.#watches[joint]!;
    const poses = this.#poses ?? this.model.rig.restPose;
    let bits = 0;
    for (let i = 0; i < 3; i++) if (hasChannel(watch, CHANNELS[i]!, poses, joint * POSE_SIZE)) bits |= 1 << i;
    return bits;
  }

  settle(joint: number): void {
    const settled = (this.#settled ??= new Float64Array(this.joints.length));
    if (settled[joint] === this.#version) return;
    settled[joint] = this.#version;
    const { rig } = this.model;
    const watch = this.#watches[joint]!;
    if (this.joints[joint]!.matrixAutoUpdate) watch.chunk.stale[watch.index] = 1;
    const untouched = this.#untouched(joint);
    if (untouched !== ALL_CHANNELS) this.leave(TURNED);
    if (!rig.animated[joint]) return;
    const poses = (this.#poses ??= rig.restPose.slice());
    rig.sample(joint, this, poses);
    for (let i = 0; i < 3; i++) if (untouched & (1 << i)) writeChannel(watch, CHANNELS[i]!, poses, joint * POSE_SIZE);
  }

  check(joint: number): void {
    const object = this.joints[joint]!;
    const isLinked = object.parent === this.joints[this.model.rig.parents[joint]!];
    if (constraintsOf(object).length) this.leave(CONSTRAINED);
    else if (!isLinked || !object.matrixAutoUpdate || mayBeFrozen(object)) this.leave(SCRIPTED);
    else if (this.#untouched(joint) !== ALL_CHANNELS) this.leave(TURNED);
  }

  /** From now on the engine draws it. The mixer cannot be changed in the middle of an update, so it takes over at its next. */
  leave(reason: string): void {
    if (this.reason) return;
    this.reason = reason;
    this.#version++;
    this.regroup();
    this.model.leaving(this);
  }

  /**
   * Gives the joints to the mixer, in the rest pose, which it takes as their original one. Returns a function that puts
   * back what scripts have written.
   */
  handOver(): () => void {
    const { restPose } = this.model.rig;
    const given = this.#poses ?? restPose;
    const own = restPose.slice();
    const written = this.#watches.slice(1).flatMap((watch, i) =>
      CHANNELS.flatMap((channel) => {
        const at = (i + 1) * POSE_SIZE;
        const isWritten = !hasChannel(watch, channel, given, at);
        readChannel(watch, channel, own, at);
        writeChannel(watch, channel, restPose, at);
        return isWritten ? () => writeChannel(watch, channel, own, at) : [];
      }),
    );
    this.#setPosed(false);
    this.model.left(this);
    this.#bind(true);
    return () => written.forEach((write) => write());
  }
}
