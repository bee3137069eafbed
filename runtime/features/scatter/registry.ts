import { cleanName } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { LIMITS } from '../../common/limits.js';
import { isWithin } from '../../engine/graph/graph.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import type { Entity } from '../../core/entities/entity.js';
import type { Spread } from './options.js';
import { onSurfaces } from './plans.js';
import type { Copies } from './spread.js';
import { Scatter, type ScatterHost, type ScatterPlan } from './scatter.js';

/** The scatters of one app. Only those in its scene count. */
export class Scatters {
  #host: ScatterHost;
  #all = new Set<Scatter>();
  #byObject = new WeakMap<Object3D, Scatter>();

  constructor(host: ScatterHost) {
    this.#host = host;
  }

  all(): Scatter[] {
    return [...this.#all];
  }

  of(object: Object3D): Scatter | undefined {
    return this.#byObject.get(object.isMaterialGeneratedMesh && object.parent ? object.parent : object);
  }

  /** Follows the graph: a scatter that has left the scene rests, and one that comes back is drawn again. */
  added(_parent: Object3D, child: Object3D): void {
    const scatter = this.#byObject.get(child);
    if (!scatter || !isWithin(child, this.#host.app.scene!)) return;
    this.#all.add(scatter);
    scatter.applyLod();
  }

  removed(_parent: Object3D, child: Object3D): void {
    if (child.children.length) this.forget(child);
  }

  /** Forgets the scatters below `root`, or all. */
  forget(root?: Object3D): void {
    for (const scatter of this.#all)
      if ((!root || isWithin(scatter.object, root)) && this.#all.delete(scatter)) scatter.rest();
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
    const scatter = new Scatter(this.#host, { ...plan, name });
    const { object } = scatter;
    this.#byObject.set(object, scatter);
    if (origin) parent.attach((object.position.copy(origin), object));
    else parent.add(object);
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
    const copies = onSurfaces(surfaces, origin, weights, options, this.#host.problems.about(first.name));
    return this.create({ ...plan, ...copies }, parent, origin);
  }

  named(name: string): Scatter | undefined {
    return this.all().find((each) => cleanName(each.name) === cleanName(name));
  }

  /** The copies that no longer sleep, by the name of their scatter. */
  save(): Record<string, number[]> {
    const changed = this.all().filter(({ taken }) => taken.size);
    return Object.fromEntries(changed.map(({ name, taken }) => [name, [...taken.keys()].sort((a, b) => a - b)]));
  }

  /** Checks what `save` gave, and returns the function that applies it. */
  plan(saved: Record<string, number[]>): () => void {
    const wanted = new Map<Scatter, number[]>();
    for (const [name, ids] of Object.entries(saved)) {
      const scatter =
        this.named(name) ?? fail('bad-save', `The scatter ${show(name)} is not in the scene. Scatter it first.`);
      const beyond = ids.find((id) => id >= scatter.count);
      if (beyond !== undefined)
        fail('bad-save', `It names copy ${beyond} of ${show(name)}, which has ${scatter.count}. Scatter it as it was.`);
      wanted.set(scatter, ids);
    }
    return () => this.#all.forEach((scatter) => scatter.setTaken(wanted.get(scatter) ?? []));
  }

  /** Links a restored entity with the copy that it woke from, if it did. */
  restored(entity: Entity): void {
    const [, name, id] = /^(.*)\/(\d+)$/s.exec(entity.marker ?? '') ?? [];
    const scatter = name === undefined ? undefined : this.named(name);
    if (scatter?.taken.has(Number(id))) scatter.adopt(Number(id), entity);
  }
}
