import { cleanName } from '../../common/data.js';
import { fail } from '../../common/errors.js';
import { LIMITS } from '../../common/limits.js';
import type { World } from '../../core/scene/world.js';
import { type GraphListener, isWithin } from '../../engine/graph/graph.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import type { Sleepers } from '../spatial/index.js';
import type { Spread } from './options.js';
import { onSurfaces } from './plans.js';
import { Scatter, type ScatterPlan } from './scatter.js';
import type { Copies } from './spread.js';

/** The scatters of one app. Only those in its scene count. */
export class ScatterRegistry implements GraphListener, Sleepers {
  #world: World;
  #all = new Set<Scatter>();
  #byObject = new WeakMap<Object3D, Scatter>();

  constructor(world: World) {
    this.#world = world;
  }

  all(): Scatter[] {
    return [...this.#all];
  }

  of(object: Object3D): Scatter | undefined {
    return this.#byObject.get(object.isMaterialGeneratedMesh && object.parent ? object.parent : object);
  }

  /** Follows the graph: a scatter that has left the scene frees its buffers, and one that comes back is drawn again. */
  added(_parent: Object3D, child: Object3D): void {
    const scatter = this.#byObject.get(child);
    if (!scatter || !isWithin(child, this.#world.app.scene!)) return;
    this.#all.add(scatter);
    scatter.applyLod();
  }

  removed(_parent: Object3D, child: Object3D): void {
    if (child.children.length) this.forget(child);
  }

  /** Forgets the scatters below `root`, or all. */
  forget(root?: Object3D): void {
    for (const scatter of this.#all)
      if ((!root || isWithin(scatter.object, root)) && this.#all.delete(scatter)) scatter.freeBuffers();
  }

  /** Refuses a count that would take the app past its limit. */
  #checkRoom(count: number): void {
    const total = this.all().reduce((sum, each) => sum + each.count, count);
    if (total > LIMITS.instances)
      fail('limit', `${count} more copies would make ${total}; the limit is ${LIMITS.instances}. Use a smaller count.`);
  }

  /** With an `origin`, the copies are relative to that point of the world, and else to the parent. A name that is taken gets a number. */
  create(plan: ScatterPlan, parent: Object3D, origin?: Vector3): Scatter {
    this.#checkRoom(plan.kinds.length);
    let { name } = plan;
    for (let n = 2; this.named(name); n++) name = `${plan.name}.${n}`;
    const scatter = new Scatter(this.#world, { ...plan, name });
    const { object } = scatter;
    this.#byObject.set(object, scatter);
    if (origin) {
      object.position.copy(origin);
      parent.attach(object);
    } else parent.add(object);
    return scatter;
  }

  createOn(
    surfaces: Object3D[],
    plan: Omit<ScatterPlan, keyof Copies>,
    weights: number[],
    options: Spread,
    parent: Object3D,
  ): Scatter {
    this.#checkRoom(options.count);
    const [first] = surfaces as [Object3D];
    const origin = first.getWorldPosition(first.position.clone());
    const copies = onSurfaces(surfaces, origin, weights, options, this.#world.problems.about(first.name));
    return this.create({ ...plan, ...copies }, parent, origin);
  }

  named(name: string): Scatter | undefined {
    return this.all().find((each) => cleanName(each.name) === cleanName(name));
  }
}
