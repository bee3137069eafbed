import type { Data } from '../common/data.js';
import { readAhead } from '../engine/read-ahead.js';
import type { Action, Object3D } from '../engine/types.js';
import type { Entity } from './entity.js';

/** With more live entities than this, the oldest have left the processor's cache. */
const CACHED = 2048;
const READ_AHEAD = 16;

/** The entities of one archetype: the live ones from oldest to newest, and the idle ones by variant. */
export class Pool {
  live = 0;
  idle = 0;
  peak = 0;
  created = 0;
  /** The most idle entities that were asked for. */
  reserved = 0;
  oldest: Entity | undefined;
  #newest: Entity | undefined;
  /** The entity after the last one that left, and how many in a row have left in that order. */
  #due: Entity | undefined;
  #run = 0;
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
    this.#run = entity === this.#due ? this.#run + 1 : 0;
    this.#due = newer;
    if (this.#run % READ_AHEAD === READ_AHEAD - 1 && this.live > CACHED) readAheadFrom(newer);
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

/** Entities are leaving in the order in which they came, so the next few will follow. */
function readAheadFrom(first: Entity | undefined): void {
  const next: Entity[] = [];
  for (let entity = first; entity && next.length < READ_AHEAD; entity = entity.newer) next.push(entity);
  const parts: Object3D[] = [];
  const actions: Action[] = [];
  const data: Data[] = [];
  for (const each of next) {
    for (const part of each.body.parts) parts.push(part);
    for (const given of each.body.givenData) data.push(given);
    for (const action of each.actions) actions.push(action);
  }
  readAhead(parts, actions, data);
}
