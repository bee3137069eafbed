import type { Entity } from './entity.js';

/** The entities of one archetype: the live ones from oldest to newest, and the idle ones by variant. */
export class Pool {
  live = 0;
  /** How many of the live ones are previews. */
  previews = 0;
  idle = 0;
  peak = 0;
  created = 0;
  /** The most idle entities that were asked for. */
  reserved = 0;
  oldest: Entity | undefined;
  #newest: Entity | undefined;
  #idle = new Map<string, Entity[]>();

  link(entity: Entity): void {
    entity.older = this.#newest;
    if (this.#newest) this.#newest.newer = entity;
    else this.oldest = entity;
    this.#newest = entity;
    this.peak = Math.max(this.peak, ++this.live);
  }

  unlink(entity: Entity): void {
    const { older, newer } = entity;
    if (older) older.newer = newer;
    else this.oldest = newer;
    if (newer) newer.older = older;
    else this.#newest = older;
    entity.older = entity.newer = undefined;
    this.live--;
  }

  take(variant: string): Entity | undefined {
    const stack = this.#idle.get(variant);
    const entity = stack?.pop();
    if (entity) this.idle--;
    if (variant && stack?.length === 0) this.#idle.delete(variant);
    return entity;
  }

  /** Keeps an idle entity. Ever-changing parameters would grow the pool for ever, so it may give one back to destroy. */
  put(entity: Entity): Entity | undefined {
    const stack = this.#idle.get(entity.variant);
    if (stack) stack.push(entity);
    else this.#idle.set(entity.variant, [entity]);
    const excess = ++this.idle > Math.max(this.peak, this.reserved) + 32;
    return excess && entity.variant ? this.take(this.#idle.keys().next().value!) : undefined;
  }

  drain(): Entity[] {
    const entities = this.idleEntities();
    this.#idle.clear();
    this.idle = 0;
    return entities;
  }

  idleEntities(): Entity[] {
    return [...this.#idle.values()].flat();
  }

  liveEntities(): Entity[] {
    const entities: Entity[] = [];
    for (let entity = this.oldest; entity; entity = entity.newer) entities.push(entity);
    return entities;
  }
}
