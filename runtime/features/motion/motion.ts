import { isData } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import type { TraitDefinition } from '../../core/entities/definitions.js';
import { entityRecord } from '../../core/entities/entity.js';
import { toNumbers, type VectorInput } from '../../core/entities/placement.js';
import { holderOf, type TraitHolder } from '../../core/entities/trait-holder.js';
import { worldOf } from '../../core/scene/world.js';
import { concealmentOf } from '../../engine/graph/conceal.js';
import { isObject } from '../../engine/graph/graph.js';
import type { Object3D, Quaternion, Vector3 } from '../../engine/types.js';
import { describeTarget, findTarget, type SavedTarget, type Target, targetOf } from './target.js';

export interface MotionOptions {
  /** Units a second, in its parent's space. */
  velocity?: VectorInput;
  /** An object, its name, or a point in the world. */
  target?: Object3D | string | VectorInput | null;
  /** Towards the target. With neither a target nor a velocity, the way that it faces. */
  speed?: number;
  /** How near to the target it stops. */
  within?: number;
  /** Whether it turns its front, which is +Z, the way that it goes. */
  face?: boolean;
}

/** One that has arrived follows its target, and arrives again only after it has fallen this far behind. */
const AWAY = 1e-3;

/** A save that has been through a form or a spreadsheet has its numbers as text. */
function withNumbers(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withNumbers);
  return typeof value === 'string' && value.trim() && Number.isFinite(Number(value)) ? Number(value) : value;
}

/** Moves its object in each frame. Its members may be set. */
export class Motion {
  readonly velocity: Vector3;
  speed = 0;
  within = 0;
  face = false;
  arrived = false;
  /** While true it stands still. Sync sets it on an entity that another user moves. */
  paused = false;
  #holder: TraitHolder;
  #position: Vector3;
  #target: Target | undefined;
  /** A name or a saved entity, which is looked for in the next frame, when the whole scene is there. */
  #wanted: string | SavedTarget | undefined;
  /** The template's own rotation, which a turn goes on top of. */
  #rest: Quaternion | undefined;
  /** The direction that it last turned to. */
  #facing: Vector3;

  constructor(object: Object3D, options: Required<MotionOptions>) {
    this.#holder = holderOf(object)!;
    const { v3d } = this.#holder.host;
    this.#position = object.position;
    this.#rest = entityRecord(object)?.blueprint?.root.quaternion;
    this.#facing = new v3d.Vector3();
    this.velocity = new v3d.Vector3();
    this.load(options);
  }

  get target(): Object3D | Vector3 | null {
    return this.#target?.object ?? this.#target?.point ?? null;
  }

  set target(value: MotionOptions['target'] | SavedTarget) {
    const isLate = typeof value === 'string' || (isData(value) && 'archetype' in value);
    const { v3d } = this.#holder.host;
    if (isObject(value) && concealmentOf(value)?.role === 'template')
      fail('bad-argument', `motion.target is ${show(value.name)}, a hidden template. Use one of its entities.`);
    this.#target =
      isLate || value == null
        ? undefined
        : targetOf(isObject(value) ? value : new v3d.Vector3().fromArray(toNumbers('motion.target', value, 3)));
    this.#wanted = (isLate && (value as string | SavedTarget)) || undefined;
    this.arrived = false;
  }

  update(dt: number): void {
    if (this.paused) return;
    if (this.#wanted !== undefined) this.#find(this.#wanted);
    if (this.#target) return this.#approach(this.#target, dt);
    const { x, y, z } = this.velocity;
    if (x || y || z) this.#step(x * dt, y * dt, z * dt, this.face);
    else if (this.speed) this.#advance(this.speed * dt);
  }

  #find(wanted: string | SavedTarget): void {
    const { host, object } = this.#holder;
    const found = findTarget(worldOf(this.#holder), wanted, object);
    this.#wanted = undefined;
    if (found) {
      this.#target = targetOf(found);
      return;
    }
    this.speed = 0;
    if (typeof wanted === 'string')
      host.problems.add(
        'unknown-object',
        object.name,
        `Its motion.target ${show(wanted)} is no object in the scene, and no archetype with a live entity. Correct the name.`,
      );
  }

  #approach(target: Target, dt: number): void {
    const { object, host } = this.#holder;
    if (!target.follow()) {
      Object.assign(this, { target: null, speed: 0 });
      return;
    }
    const goal = object.parent?.parent ? object.parent.worldToLocal(target.point.clone()) : target.point;
    const position = this.#position;
    // prettier-ignore
    const x = goal.x - position.x, y = goal.y - position.y, z = goal.z - position.z;
    const distance = Math.sqrt(x * x + y * y + z * z);
    const left = distance - this.within;
    const step = Math.min(left, this.speed * dt);
    if (left > 1e-9 && step) this.#step((x * step) / distance, (y * step) / distance, (z * step) / distance, this.face);
    if (left - step > AWAY) this.arrived = false;
    else if (!this.arrived && left - step <= 1e-9) {
      this.arrived = true;
      host.emit('arrived', this.#holder);
    }
  }

  #advance(distance: number): void {
    const front = this.#facing.set(0, 0, distance);
    if (this.#rest) front.applyQuaternion(this.#rest.clone().invert());
    const { x, y, z } = front.applyQuaternion(this.#holder.object.quaternion);
    front.set(0, 0, 0);
    this.#step(x, y, z, false);
  }

  #step(x: number, y: number, z: number, turns: boolean): void {
    const position = this.#position;
    if (x) position.x += x;
    if (y) position.y += y;
    if (z) position.z += z;
    if (turns) this.#turn(x, y, z);
  }

  #turn(x: number, y: number, z: number): void {
    const length = Math.sqrt(x * x + y * y + z * z);
    const facing = this.#facing;
    if (!length || facing.x * x + facing.y * y + facing.z * z > length * (1 - 1e-9)) return;
    facing.set(x / length, y / length, z / length);
    const yaw = Math.atan2(x, z) / 2;
    const pitch = -Math.asin(facing.y) / 2;
    // prettier-ignore
    const sy = Math.sin(yaw), cy = Math.cos(yaw), sp = Math.sin(pitch), cp = Math.cos(pitch);
    const quaternion = this.#holder.object.quaternion.set(cy * sp, sy * cp, -sy * sp, cy * cp);
    if (this.#rest) quaternion.multiply(this.#rest);
  }

  save() {
    const { speed, within, face, arrived } = this;
    const target = this.#wanted ?? (this.#target && describeTarget(this.#target)) ?? null;
    return { velocity: this.velocity.toArray(), target, speed, within, face, arrived };
  }

  load(state: Required<MotionOptions> & { arrived?: boolean }): void {
    const { face, arrived } = state;
    const [velocity, speed, within] = [state.velocity, state.speed, state.within].map(withNumbers);
    const target = Array.isArray(state.target) ? withNumbers(state.target) : state.target;
    for (const [key, value] of Object.entries({ speed, within }))
      if (!Number.isFinite(value)) fail('bad-value', `motion.${key} must be a number, not ${show(value)}.`);
    this.velocity.fromArray(toNumbers('motion.velocity', velocity as VectorInput, 3));
    Object.assign(this, { target, speed, within, face: face === true, arrived: arrived === true });
  }
}

const DEFAULTS = { velocity: [0, 0, 0], target: null, speed: 0, within: 0, face: false };

export const motionTrait: TraitDefinition<Required<MotionOptions>, Motion> = {
  defaults: DEFAULTS,
  // A program may use the name for a plain value of its own, such as `motion: 'walk'`.
  claims: (value) => isData(value) && Object.keys(value).some((key) => Object.hasOwn(DEFAULTS, key.split('.')[0]!)),
  create(object, options) {
    if (options.target && !options.speed)
      fail(
        'bad-value',
        `The motion of ${object.name} has a target and no speed, so it would never arrive. Set motion.speed.`,
      );
    return new Motion(object, options);
  },
};
