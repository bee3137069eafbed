import { fail } from '../../common/errors.js';
import type { Object3D } from '../../engine/types.js';
import type { TraitDefinition } from '../entities/definitions.js';
import { type Entity, entityRecord } from '../entities/entity.js';
import type { Host } from '../entities/trait-holder.js';

/** Releases its entity after some seconds of running time. */
export class Lifetime {
  /** Seconds left. It may be set. */
  remaining: number;
  #entity: Entity;

  constructor(object: Object3D, seconds: number) {
    this.#entity =
      entityRecord(object) ??
      fail(
        'bad-argument',
        `${object.name} is not an entity, so "lifetime" cannot release it. Spawn it from an archetype.`,
      );
    this.remaining = seconds;
    const { host } = this.#entity;
    if (!running.has(host)) running.set(host, new Map());
    running.get(host)!.set(this, this.#entity);
  }

  /** The release waits for the entity's other traits, so that they have their last moment too. */
  update(dt: number): void {
    if ((this.remaining -= dt) > 0) return;
    const entity = this.#entity;
    const { host, life } = entity;
    host.afterTraits(() => entity.life === life && this.remaining <= 0 && host.release(entity.object));
  }

  destroy(): void {
    running.get(this.#entity.host)!.delete(this);
    this.#entity.timeLeft = Infinity;
  }
}

const running = new WeakMap<Host, Map<Lifetime, Entity>>();

function noteOne(entity: Entity, { remaining }: Lifetime): void {
  entity.timeLeft = remaining > 0 ? remaining : 0;
}

/** Runs before the traits of a frame. A bullet then flies as far in one long frame as in many short ones. */
export function noteTimeLeft(host: Host): void {
  running.get(host)?.forEach(noteOne);
}

export const lifetime: TraitDefinition<{ seconds: number }, Lifetime> = {
  defaults: { seconds: 1 },
  primary: 'seconds',
  create: (entity, { seconds }) => new Lifetime(entity, seconds),
};
