import { cleanName } from '../../common/data.js';
import { fail } from '../../common/errors.js';
import { LIMITS } from '../../common/limits.js';
import { type Entity, owningEntity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import { type GraphListener, isWithin } from '../../engine/graph/graph.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import type { Sleepers } from '../spatial/index.js';
import { Following } from './following.js';
import type { Spread } from './options.js';
import { onSurfaces } from './plans.js';
import { Scatter, type ScatterPlan } from './scatter.js';
import type { Copies } from './spread.js';

/** The scatters of one app. Only those in its scene count. */
export class ScatterRegistry implements GraphListener, Sleepers {
  #world: World;
  #all = new Set<Scatter>();
  /** How many scatters have left the scene. Until one has, no added branch can hold one that is not known. */
  #left = 0;
  #byObject = new WeakMap<Object3D, Scatter>();

  constructor(world: World) {
    this.#world = world;
  }

  all(): Scatter[] {
    return [...this.#all];
  }

  follow(): void {
    for (const scatter of this.#all) scatter.follow();
  }

  of(object: Object3D): Scatter | undefined {
    return this.#byObject.get(object.isMaterialGeneratedMesh && object.parent ? object.parent : object);
  }

  /** Follows the graph: a scatter that has left the scene frees its buffers, and one that comes back is drawn again. */
  added(_parent: Object3D, child: Object3D): void {
    if (this.#left) child.traverse(this.#admit);
    else this.#admit(child);
  }

  #admit = (object: Object3D): void => {
    const scatter = this.#byObject.get(object);
    if (!scatter || this.#all.has(scatter) || !isWithin(object, this.#world.app.scene!)) return;
    this.#all.add(scatter);
    scatter.applyLod();
  };

  /** The scatter and the number of the copy that an entity has woken from. */
  copyOf(entity: Entity): [Scatter, number] | undefined {
    const [, name, id] = /^(.*)\/(\d+)$/s.exec(entity.marker ?? '') ?? [];
    const scatter = name === undefined ? undefined : this.named(name);
    return scatter?.taken.has(Number(id)) ? [scatter, Number(id)] : undefined;
  }

  /** Removes the scatters whose surfaces are below `root`, with the entities that have woken from them. */
  removeFrom(root: Object3D): void {
    for (const scatter of this.all()) if (isWithin(scatter.following?.surface, root)) this.#remove(scatter);
  }

  #remove(scatter: Scatter): void {
    this.#world.store.releaseAll(scatter.awake());
    scatter.object.parent?.remove(scatter.object);
  }

  removed(_parent: Object3D, child: Object3D): void {
    if (child.children.length) this.forget(child);
  }

  /** Forgets the scatters below `root`, or all. */
  forget(root?: Object3D): void {
    for (const scatter of this.#all) {
      if (root && !isWithin(scatter.object, root)) continue;
      this.#all.delete(scatter);
      this.#left++;
      scatter.freeBuffers();
    }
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
    parent.updateWorldMatrix(true, false);
    const toWorld = origin
      ? new this.#world.v3d.Matrix4().setPosition(origin.x, origin.y, origin.z)
      : parent.matrixWorld;
    const scatter = new Scatter(this.#world, { ...plan, name }, toWorld);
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
    const scatter = this.create({ ...plan, ...copies }, parent, origin);
    scatter.following = new Following(scatter.object, first);
    owningEntity(first)?.defer(() => this.#remove(scatter));
    return scatter;
  }

  named(name: string): Scatter | undefined {
    return this.all().find((each) => cleanName(each.name) === cleanName(name));
  }
}
