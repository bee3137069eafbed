/** What undo knows of an entity at one moment. */
import { copyData, type Data, isData, isVector } from '../../common/data.js';
import { type Entity } from '../../core/entities/entity.js';
import type { TraitSlot } from '../../core/entities/trait-holder.js';
import { worldOf } from '../../core/scene/world.js';
import type { Object3D, Quaternion, Vector3 } from '../../engine/types.js';

export interface Snapshot {
  position: Vector3;
  quaternion: Quaternion;
  scale: Vector3;
  visible: boolean;
  params: Data;
  /** The traits that are plain values, such as a tint. */
  traits: TraitSlot[];
}

function sameData(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b || a === b) return Object.is(a, b);
  if (!Array.isArray(a) && !isData(a)) return isVector(a) && isVector(b) && sameData(a.toArray(), b.toArray());
  let keys = 0;
  for (const key in a) {
    if (!sameData((a as Data)[key], (b as Data)[key])) return false;
    keys++;
  }
  return keys === Object.keys(b).length;
}

const paramsOf = (entity: Entity) => entity.params ?? entity.archetype.defaults;

/** `place` is where the entity belongs, which differs from where it is while it is being placed. */
export function takeSnapshot(entity: Entity, place: Pick<Object3D, 'position' | 'quaternion'>): Snapshot {
  const { object } = entity;
  return {
    position: place.position.clone(),
    quaternion: place.quaternion.clone(),
    scale: object.scale.clone(),
    visible: object.visible,
    params: copyData(paramsOf(entity)),
    traits: [...entity.traits.values()].flatMap((slot) =>
      slot.isInstance ? [] : { ...slot, value: copyData(slot.value) },
    ),
  };
}

export function isAsIn(snapshot: Snapshot, entity: Entity, place: Pick<Object3D, 'position' | 'quaternion'>): boolean {
  const { object, traits } = entity;
  if (!place.position.equals(snapshot.position) || !place.quaternion.equals(snapshot.quaternion)) return false;
  if (!object.scale.equals(snapshot.scale) || object.visible !== snapshot.visible) return false;
  let plain = 0;
  for (const slot of traits.values()) if (!slot.isInstance) plain++;
  if (plain !== snapshot.traits.length) return false;
  for (const { name, value } of snapshot.traits) if (!sameData(value, traits.get(name)?.value)) return false;
  return sameData(snapshot.params, paramsOf(entity));
}

export function applySnapshot(snapshot: Snapshot, entity: Entity): void {
  const { store, states } = worldOf(entity);
  const { object, life } = entity;
  object.position.copy(snapshot.position);
  object.quaternion.copy(snapshot.quaternion);
  object.scale.copy(snapshot.scale);
  object.visible = snapshot.visible;
  object.updateWorldMatrix(true, true);
  if (!sameData(snapshot.params, paramsOf(entity))) {
    // In place, as scripts may hold the object.
    const params = store.params(entity);
    for (const key in params) delete params[key];
    Object.assign(params, copyData(snapshot.params));
    states.tell('paramsChanged', entity);
  }
  for (const { name, isInstance } of [...entity.traits.values()])
    if (!isInstance && !snapshot.traits.some((slot) => slot.name === name)) store.traits.remove(entity, name);
  // A listener for a trait may release the entity.
  for (const { name, value } of snapshot.traits)
    if (entity.life === life && !sameData(value, entity.traits.get(name)?.value))
      store.traits.add(entity, name, copyData(value));
}
