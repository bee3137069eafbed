import { fail } from '../../common/errors.js';
import type { Object3D } from '../../engine/types.js';
import type { TraitDefinition } from '../entities/definitions.js';
import { entityRecord } from '../entities/entity.js';

/** Releases its entity after some seconds of running time. */
export class Lifetime {
  /** Seconds left. It may be set. */
  remaining: number;
  #entity: Object3D;

  constructor(entity: Object3D, seconds: number) {
    if (!entityRecord(entity))
      fail(
        'bad-argument',
        `${entity.name} is not an entity, so "lifetime" cannot release it. Spawn it from an archetype.`,
      );
    this.#entity = entity;
    this.remaining = seconds;
  }

  update(dt: number): void {
    if ((this.remaining -= dt) <= 0) entityRecord(this.#entity)!.host.release(this.#entity);
  }
}

export const lifetime: TraitDefinition<{ seconds: number }, Lifetime> = {
  defaults: { seconds: 1 },
  primary: 'seconds',
  create: (entity, { seconds }) => new Lifetime(entity, seconds),
};
