/** Keeps the copies near an object awake, and puts them back to sleep behind it. */
import { Bucket } from '../../common/bucket.js';
import { type Entity, owningEntity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import type { ScatterRegistry } from './registry.js';
import type { Scatter } from './scatter.js';

interface Keeper {
  centre: Object3D;
  radius: number;
  accepts(archetype: string): boolean;
  point: Vector3;
}

/** A copy sleeps again this much further away than it wakes, so that one at the edge does not do both in turn. */
const HYSTERESIS = 1.2;
/** So many copies wake for one keeper in a frame, the nearest first. */
const MOST_WOKEN = 64;

export class Keepers {
  #world: World;
  #registry: ScatterRegistry;
  #all = new Bucket<Keeper>();
  /** The entities that are awake for a keeper's sake, each in one life. */
  #kept = new Map<Entity, { scatter: Scatter; id: number; life: number }>();

  constructor(world: World, registry: ScatterRegistry) {
    this.#world = world;
    this.#registry = registry;
  }

  /** Returns a function that stops it. */
  add(centre: Object3D, radius: number, accepts: Keeper['accepts']): () => void {
    const keeper = { centre, radius, accepts, point: centre.position.clone() };
    const stop = () => this.#all.delete(keeper);
    this.#all.add(keeper);
    owningEntity(centre)?.defer(stop);
    return stop;
  }

  /** The woken copies of a save are looked after too, or they would stay awake for good. */
  adopt(entity: Entity): void {
    const [scatter, id] = this.#registry.copyOf(entity) ?? [];
    if (scatter && this.#all.items.some(({ accepts }) => accepts(entity.archetype.name)))
      this.#kept.set(entity, { scatter, id: id!, life: entity.life });
  }

  update(): void {
    if (this.#all.size + this.#kept.size === 0) return;
    for (const { centre, point } of this.#all.items) centre.getWorldPosition(point);
    // Those behind sleep first, which makes room in a full pool.
    this.#sleepFarOnes();
    for (const keeper of this.#all) for (const scatter of this.#registry.all()) this.#wakeNear(keeper, scatter);
  }

  #sleepFarOnes(): void {
    const place = new this.#world.v3d.Vector3();
    for (const [entity, { scatter, id, life }] of this.#kept) {
      entity.object.getWorldPosition(place);
      const isNear = ({ point, radius, accepts }: Keeper) =>
        point.distanceTo(place) <= HYSTERESIS * radius && accepts(entity.archetype.name);
      if (entity.life === life && this.#all.items.some(isNear)) continue;
      this.#kept.delete(entity);
      if (entity.life === life) scatter.sleep(id);
    }
  }

  #wakeNear({ point, radius, accepts }: Keeper, scatter: Scatter): void {
    const found: { id: number; distance: number }[] = [];
    const trim = () => found.sort((a, b) => a.distance - b.distance).splice(MOST_WOKEN);
    scatter.search(point, radius, accepts, (id, distance) => {
      if (found.push({ id, distance }) < 2 * MOST_WOKEN) return radius;
      trim();
      return (radius = found.at(-1)!.distance);
    });
    trim();
    for (const { id } of found) {
      const entity = this.#world.problems.guard(scatter.name, 'Waking', () => scatter.wake(id));
      if (entity) this.#kept.set(entity, { scatter, id, life: entity.life });
    }
  }
}
