/** From the arguments of public methods to the runtime's records. `what` names the method in errors. */
import { fail, show } from '../../common/errors.js';
import { isObject } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import type { Archetype } from '../entities/archetype.js';
import { type Entity, entityRecord } from '../entities/entity.js';
import type { Pool } from '../entities/pool.js';
import type { TraitHolder } from '../entities/trait-holder.js';
import type { World } from '../scene/world.js';

export function checkObject(what: string, value: unknown): Object3D {
  return isObject(value) ? value : fail('bad-argument', `${what} needs a scene object, not ${show(value)}.`);
}

export function liveEntity(what: string, object: unknown): Entity {
  const entity = entityRecord(checkObject(what, object));
  if (entity && entity.state !== 'idle') return entity;
  fail(
    'bad-argument',
    `${what} needs a live entity, but ${entity ? 'this one has been released' : `${show((object as Object3D).name)} was not spawned from an archetype`}.`,
  );
}

export function sceneOf(world: World): Object3D {
  world.adopt();
  return (
    world.scene ??
    fail('no-scene', 'This app has no scene yet. Call this from the load callback, or on the "ready" event.')
  );
}

export function availableArchetype(world: World, name: string): Archetype {
  sceneOf(world);
  const { available, absence } = world.store.archetypes.get(name) ?? {};
  if (!available && !absence) world.explainMissingProps();
  return world.store.archetype(name);
}

/** Gives the pool even if its archetype can no longer spawn. */
export function poolOf(world: World, name: string): Pool {
  return (world.store.archetypes.get(name) ?? availableArchetype(world, name)).pool;
}

export function holderFor(world: World, what: string, object: unknown): TraitHolder {
  const holder = world.store.holder(checkObject(what, object));
  return holder.host === world
    ? holder
    : fail('bad-argument', `${what}: ${holder.object.name} belongs to another app. Use prefab.of(thatApp).`);
}
