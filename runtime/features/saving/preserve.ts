/** Lets the code that sets up a new entity run for a restored one, without changing what was saved. */
import { copyData } from '../../common/data.js';
import { type Entity, entityRecord } from '../../core/entities/entity.js';
import { worldOf } from '../../core/scene/world.js';
import { playClips, playingClipsOf } from '../animation/index.js';
import { canSaveTrait, loadTrait, saveTrait } from './traits.js';

const restoredLives = new WeakMap<Entity, number>();

export const noteRestored = (entity: Entity) => restoredLives.set(entity, entity.life);
export const isRestored = (entity: Entity) => restoredLives.get(entity) === entity.life;

const savedNames = (entity: Entity) => [...entity.traits.keys()].filter((name) => canSaveTrait(entity, name));

function rememberTraits(entity: Entity): () => void {
  const { store } = worldOf(entity);
  const before = new Map(savedNames(entity).map((name) => [name, saveTrait(entity, name)!]));
  return () => {
    for (const name of savedNames(entity)) if (!before.has(name)) store.traits.remove(entity, name);
    for (const [name, saved] of before) {
      const now = canSaveTrait(entity, name) ? saveTrait(entity, name) : undefined;
      if (JSON.stringify(now) === JSON.stringify(saved)) continue;
      const paramsOf = (trait: typeof now) => trait && 'params' in trait && JSON.stringify(trait.params);
      loadTrait(entity, name, saved, paramsOf(now) === paramsOf(saved));
    }
  };
}

function rememberLooks(entity: Entity): () => void {
  const { object, body } = entity;
  const { parent } = object;
  const position = object.position.clone();
  const quaternion = object.quaternion.clone();
  const scale = object.scale.clone();
  const looks = body.parts.map(({ visible, material }) => ({ visible, material }));
  const clips = playingClipsOf(entity);
  return () => {
    if (parent && object.parent !== parent) parent.add(object);
    object.position.copy(position);
    object.quaternion.copy(quaternion);
    object.scale.copy(scale);
    body.parts.forEach((part, i) => {
      const { visible, material } = looks[i]!;
      part.visible = visible;
      // Materials of its own are not saved, so the code that makes them must have its way.
      const isOwn = [part.material ?? []].flat().some(({ name }) => /#\d+$/.test(name));
      if (body.states[i]!.geometry && !isOwn) part.material = material;
    });
    if (JSON.stringify(playingClipsOf(entity)) !== JSON.stringify(clips)) playClips(entity, clips);
  };
}

/**
 * Notes what a save holds of an entity, and returns the function that puts it back. That also releases the entities that
 * have spawned meanwhile, as the save has those too.
 */
export function remember(entity: Entity): () => void {
  const world = worldOf(entity);
  const { store, problems } = world;
  const { life } = entity;
  const params = copyData(store.params(entity));
  const steps = [rememberTraits(entity), rememberLooks(entity), () => Object.assign(store.params(entity), params)];
  const spawned = new Map<Entity, number>();
  const stop = world.events.on('spawn', (object) => {
    const other = entityRecord(object)!;
    // The markers of a template that had not arrived when the save was made are the exception.
    if (other !== entity && other.owner !== entity) spawned.set(other, other.life);
  });
  return () => {
    stop();
    store.releaseAll([...spawned].flatMap(([other, otherLife]) => (other.life === otherLife ? other : [])));
    for (const step of steps) if (entity.life === life) problems.guard(entity.object.name, 'Restoring', step);
  };
}
