import { fail, show } from '../../common/errors.js';
import { toNumbers } from '../../core/entities/placement.js';
import type { World } from '../../core/scene/world.js';
import { concealmentOf } from '../../engine/graph/conceal.js';
import { isObject } from '../../engine/graph/graph.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import { type EntityReference, isEntityReference } from '../spatial/index.js';
import type { Path } from './path.js';
import { describeTarget, findTarget, type SavedTarget, type Target, targetOf } from './target.js';

/** What a course needs to know of its motion in one frame. */
export interface Stride {
  /** Where it is, and how far it can go. */
  here: Vector3;
  length: number;
  /** Set if `here` is in the space of this parent, and not in the world. */
  parent: Object3D | undefined;
  isLevel: boolean;
  within: number;
  /** How near it must come to a stop on its way. */
  passing: number;
  loop: boolean;
}

/** Where a motion is going: to one target, or along a path. */
export class Course {
  path: Path | undefined;
  /** The target, or the stop of the path that it is going to. */
  target: Target | undefined;
  /** A name or a saved entity, which is looked for in the next frame, when the whole scene is there. */
  #wanted: string | EntityReference | undefined;

  get isSet(): boolean {
    return this.target !== undefined || this.#wanted !== undefined || this.path !== undefined;
  }

  setTarget({ v3d }: World, value: unknown): void {
    if (isObject(value) && concealmentOf(value)?.role === 'template')
      fail('bad-argument', `motion.target is ${show(value.name)}, a hidden template. Use one of its entities.`);
    const isLate = typeof value === 'string' || isEntityReference(value);
    const pointOf = () => new v3d.Vector3().fromArray(toNumbers('motion.target', value, 3));
    this.target = isLate || value == null ? undefined : targetOf(isObject(value) ? value : pointOf());
    this.#wanted = (isLate && value) || undefined;
    this.path = undefined;
  }

  saveTarget(): SavedTarget | null {
    return this.path ? null : (this.#wanted ?? (this.target && describeTarget(this.target)) ?? null);
  }

  /** Looks for what is named, and follows the target. Returns false if that is gone. Throws if a name is unknown. */
  prepare(world: World, object: Object3D): boolean {
    const { path } = this;
    const wanted = this.#wanted;
    if (wanted !== undefined) {
      const found = findTarget(world, wanted, object);
      if (!found && typeof wanted === 'string')
        fail(
          'unknown-object',
          `Its motion.target ${show(wanted)} is no object in the scene, and no archetype with a live entity. Correct the name.`,
        );
      this.#wanted = undefined;
      this.target = found && targetOf(found);
    }
    if (!path) return this.target?.follow() === true;
    const stops = path.stops(world, object);
    path.next = Math.min(path.next, stops.length - 1);
    this.target = stops[path.next];
    // A stop that has been released stays where it last was.
    this.target!.follow();
    return true;
  }

  /** Sets `step` to this frame's move. Returns how far it then is from the end, less `within`. A loop has no end. */
  advance(stride: Stride, step: Vector3, stops?: readonly Target[]): number {
    const { here, parent, isLevel } = stride;
    let { length } = stride;
    step.set(0, 0, 0);
    // One frame may pass several stops, but not more than one round of a loop.
    for (let passed = 0; ; passed++) {
      const { point } = this.target!;
      const goal = parent ? parent.worldToLocal(point.clone()) : point;
      // prettier-ignore
      const x = goal.x - here.x - step.x, y = isLevel ? 0 : goal.y - here.y - step.y, z = goal.z - here.z - step.z;
      const distance = Math.sqrt(x * x + y * y + z * z);
      const isEnd = !stops || (!stride.loop && this.path!.next === stops.length - 1);
      const left = distance - (isEnd ? stride.within : stride.passing);
      const taken = left > 1e-9 ? Math.min(left, length) : 0;
      if (taken)
        step.set(step.x + (x * taken) / distance, step.y + (y * taken) / distance, step.z + (z * taken) / distance);
      if (isEnd) return left - taken;
      if (left - taken > 1e-9 || passed >= stops.length) return Infinity;
      length -= taken;
      this.path!.next = (this.path!.next + 1) % stops.length;
      this.target = stops[this.path!.next];
      this.target!.follow();
    }
  }
}
