import { fail, show } from '../../common/errors.js';
import { oneOf } from '../../common/options.js';
import { readFlag } from '../../common/text.js';
import type { TraitDefinition } from '../../core/entities/definitions.js';
import { toNumbers, type VectorInput } from '../../core/entities/placement.js';
import { holderOf, type TraitHolder } from '../../core/entities/trait-holder.js';
import { type World, worldOf } from '../../core/scene/world.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import { Course, type Stride } from './course.js';
import { Feet, type SurfacesInput } from './feet.js';
import { Heading } from './heading.js';
import { DEFAULTS, isMotion, type MotionOptions, type MotionState, withNumbers } from './options.js';
import { Path, type PathInput } from './path.js';
import { Walker } from './spacing.js';
import { type DrivenBody, Motions } from './state.js';

/** One that has arrived follows its target, and arrives again only after it has fallen this far behind. */
const AWAY = 1e-3;
/** Others push a walker at no more than this many times its speed, or than this many units a second. */
const FASTEST_PUSH = 2;

/** The motions that are paused because another user's browser moves their entities. */
export const remote = new WeakSet<object>();

/** Moves its object in each frame. Its members may be set. */
export class Motion {
  readonly velocity: Vector3;
  speed = 0;
  within = 0;
  face = false;
  loop = false;
  apart = 0;
  space: NonNullable<MotionOptions['space']> = 'parent';
  arrived = false;
  /** While true it stands still. Sync sets it on an entity that another user moves. */
  paused = false;
  #holder: TraitHolder;
  #world: World;
  #shared: Motions;
  #course = new Course();
  #heading: Heading;
  #feet: Feet | undefined;
  #walker: Walker | undefined;
  /** Where the target was when it arrived. One that keeps apart stays where others push it, until the target has moved. */
  #arrivedFor: Vector3 | undefined;

  constructor(object: Object3D, options: MotionState) {
    this.#holder = holderOf(object)!;
    this.#world = worldOf(this.#holder);
    this.#shared = this.#world.get(Motions);
    this.#heading = new Heading(object);
    this.velocity = new this.#world.v3d.Vector3();
    stride ??= {
      here: this.velocity.clone(),
      length: 0,
      parent: undefined,
      isLevel: false,
      within: 0,
      passing: 0,
      loop: false,
    };
    step ??= this.velocity.clone();
    this.load(options);
  }

  get target(): Object3D | Vector3 | null {
    const { target } = this.#course;
    return target?.object ?? target?.point ?? null;
  }

  set target(value: MotionOptions['target']) {
    this.#course.setTarget(this.#world, value);
    this.arrived = false;
  }

  set path(value: PathInput | null) {
    this.target = null;
    this.#course.path = value == null ? undefined : new Path(value);
  }

  get path(): PathInput | null {
    return (this.#course.path?.save() as PathInput | undefined) ?? null;
  }

  get on(): SurfacesInput | null {
    return (this.#feet?.surfaces as SurfacesInput | undefined) ?? null;
  }

  set on(value: SurfacesInput | null) {
    this.#feet = value == null || value === '' ? undefined : new Feet(value);
  }

  update(dt: number): void {
    const { object } = this.#holder;
    const body = this.#shared.findBody?.(object);
    const parent = object.parent?.parent ? object.parent : undefined;
    const isPlain = !this.#feet && !this.apart && !body;
    // The parent through which places and directions are turned into the world's, if they are.
    const frame = isPlain && this.space === 'parent' && !this.#course.path ? undefined : parent;
    if (!isPlain || frame || this.#course.isSet) this.#locate(frame);
    if (this.paused) return this.#rest();
    if (!this.#prepare()) return;

    stride.parent = frame ? undefined : parent;
    stride.isLevel = this.#feet !== undefined || (body !== undefined && this.#course.isSet);
    const hasArrived = this.#chooseStep(dt, frame);
    if (this.face && !body && (this.#course.isSet || this.#hasVelocity)) this.#heading.turnTo(step, frame);
    if (body) this.#drive(body, dt);
    else if (isPlain && !frame) this.#move();
    else this.#walk(dt, frame);
    if (hasArrived) this.#arrive();
  }

  get #hasVelocity(): boolean {
    const { x, y, z } = this.velocity;
    return x !== 0 || y !== 0 || z !== 0;
  }

  #locate(frame: Object3D | undefined): void {
    const { position } = this.#holder.object;
    stride.here.set(position.x, position.y, position.z);
    frame?.updateWorldMatrix(true, false);
    if (frame) stride.here.applyMatrix4(frame.matrixWorld);
  }

  #rest(): void {
    if (this.#shared.driven.size) this.#shared.halt(this.#holder.object);
    if (this.apart) this.#standAmongOthers();
  }

  /** Returns false if what it needs is gone or unknown. It then stands still from now on. */
  #prepare(): boolean {
    const { object } = this.#holder;
    try {
      this.#feet?.prepare(this.#world, object);
    } catch (error) {
      this.#feet = undefined;
      this.#world.problems.caught(object.name, error);
    }
    try {
      if (!this.#course.isSet || this.#course.prepare(this.#world, object)) return true;
    } catch (error) {
      this.#world.problems.caught(object.name, error);
    }
    Object.assign(this, { target: null, speed: 0 });
    return false;
  }

  /** Sets `step`. Returns true if that step brings it to its target. */
  #chooseStep(dt: number, frame: Object3D | undefined): boolean {
    if (this.#course.isSet) return this.#approach(dt);
    const { x, y, z } = this.velocity;
    if (x || y || z || !this.speed) step.set(x * dt, stride.isLevel ? 0 : y * dt, z * dt);
    else {
      this.#heading.front(step, frame);
      if (stride.isLevel) step.set(step.x, 0, step.z).normalize();
      step.multiplyScalar(this.speed * dt);
    }
    return false;
  }

  #approach(dt: number): boolean {
    const course = this.#course;
    if (
      this.arrived &&
      this.apart &&
      (this.#arrivedFor ??= course.target!.point.clone()).distanceTo(course.target!.point) < this.apart / 2
    ) {
      step.set(0, 0, 0);
      return false;
    }
    stride.length = this.speed * dt;
    stride.within = this.within;
    // A body, or a walker in a crowd, cannot hit a point exactly.
    const slack = this.#shared.driven.has(this.#holder.object) ? stride.length : 0;
    stride.passing = Math.max(this.apart, slack);
    stride.loop = this.loop;
    const left = course.advance(stride, step, course.path?.stops(this.#world, this.#holder.object));
    if (left > AWAY + 4 * slack) this.arrived = false;
    return !this.arrived && (left <= 1e-9 + slack || (left < Infinity && this.#walker?.isBlocked === true));
  }

  /** The event waits for the other traits, as its listener may release the entity, whose last move must count as a touch. */
  #arrive(): void {
    const holder = this.#holder;
    const { life } = holder;
    this.arrived = true;
    this.#arrivedFor = undefined;
    this.#world.afterTraits(() => holder.life === life && this.#world.emit('arrived', holder));
  }

  #move(): void {
    const { position } = this.#holder.object;
    if (step.x) position.x += step.x;
    if (step.y) position.y += step.y;
    if (step.z) position.z += step.z;
  }

  #addPush(dt: number): void {
    const { pushX = 0, pushZ = 0 } = this.#walker ?? {};
    if (!pushX && !pushZ) return;
    const most = FASTEST_PUSH * Math.max(1, Math.abs(this.speed), this.velocity.length()) * dt;
    const share = Math.min(1, most / Math.sqrt(pushX * pushX + pushZ * pushZ));
    step.x += share * pushX;
    step.z += share * pushZ;
  }

  #standAmongOthers(): void {
    const walker = (this.#walker ??= new Walker());
    const { x, y, z } = stride.here;
    walker.x = x;
    walker.y = y;
    walker.z = z;
    walker.pushX = walker.pushZ = 0;
    walker.apart = this.apart;
    walker.goal = this.#course.target?.point;
    walker.within = this.within;
    walker.hasArrived = this.arrived;
    walker.isBlocked = false;
    this.#shared.spacing.add(walker);
  }

  #walk(dt: number, frame: Object3D | undefined): void {
    const { position } = this.#holder.object;
    if (this.apart) this.#addPush(dt);
    const here = stride.here.set(stride.here.x + step.x, stride.here.y + step.y, stride.here.z + step.z);
    this.#feet?.stand(here, Math.sqrt(step.x * step.x + step.z * step.z), this.#shared.frame);
    if (this.apart) this.#standAmongOthers();
    if (frame) frame.worldToLocal(here);
    // A write makes the batch upload the entity, so one that stands still writes nothing.
    if (here.distanceTo(position) > 1e-12) position.set(here.x, here.y, here.z);
  }

  #drive(body: DrivenBody, dt: number): void {
    const { object } = this.#holder;
    const isTurning = this.face && (this.#course.isSet || this.#hasVelocity) && step.length() > 0;
    if (isTurning) body.setRotation(this.#heading.rotationFor(step, object.quaternion.clone()));
    if (this.apart) {
      this.#addPush(dt);
      this.#standAmongOthers();
    }
    if (!dt || step.length() === 0) return this.#shared.halt(object);
    this.#shared.driven.add(object);
    body.setVelocity(step.x / dt, Math.abs(step.y) > 1e-3 * step.length() ? step.y / dt : undefined, step.z / dt);
  }

  save() {
    const { speed, within, face, arrived, loop, apart, space } = this;
    const { path } = this.#course;
    return {
      velocity: this.velocity.toArray(),
      target: this.#course.saveTarget(),
      speed,
      within,
      face,
      arrived,
      ...(path && { path: path.save(), next: path.next, loop }),
      ...(this.#feet && { on: this.#feet.save() }),
      ...(apart > 0 && { apart }),
      ...(space !== 'parent' && { space }),
      ...(this.paused && !remote.has(this) && { paused: true }),
    };
  }

  load(state: MotionState & { arrived?: boolean; next?: number }): void {
    const { on = null, space = 'parent' } = state;
    const [velocity, speed, within, apart, next] = [
      state.velocity,
      state.speed,
      state.within,
      state.apart ?? 0,
      state.next ?? 0,
    ].map(withNumbers);
    const target = Array.isArray(state.target) ? withNumbers(state.target) : state.target;
    const path = Array.isArray(state.path)
      ? state.path.map((stop) => (Array.isArray(stop) ? withNumbers(stop) : stop))
      : state.path;
    for (const [key, value] of Object.entries({ speed, within, apart, next }))
      if (!Number.isFinite(value)) fail('bad-value', `motion.${key} must be a number, not ${show(value)}.`);
    if ((apart as number) < 0) fail('bad-value', `motion.apart must be a number from 0 up, not ${show(apart)}.`);
    oneOf(['parent', 'world'], 'bad-value')('motion.space', space);
    this.velocity.fromArray(toNumbers('motion.velocity', velocity as VectorInput, 3));
    const flags = (['face', 'loop', 'arrived'] as const).map((key) => [key, readFlag(state[key]) === true]);
    Object.assign(this, { target, speed, within, apart, on, space }, Object.fromEntries(flags));
    if (path) this.#course.path = new Path(path as PathInput, Math.max(0, Math.floor(next as number)));
    if (!remote.has(this)) this.paused = readFlag(state.paused) === true;
  }

  destroy(): void {
    this.#shared.halt(this.#holder.object);
  }
}

/** What the motion that is being updated works with. No code of the user's runs in the middle of an update. */
let stride: Stride;
let step: Vector3;

export const motionTrait: TraitDefinition<MotionState, Motion> = {
  defaults: DEFAULTS,
  claims: isMotion,
  create(object, options) {
    if ((options.target || options.path) && !options.speed)
      fail(
        'bad-value',
        `The motion of ${object.name} has a ${options.path ? 'path' : 'target'} and no speed, so it would never arrive. Set motion.speed.`,
      );
    return new Motion(object, options);
  },
};
