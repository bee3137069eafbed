/** Finds what has happened to an app's entities since it last looked, and takes that back or does it again. */
import { enclosingEntity, type Entity, entityRecord, owningEntity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import { Lifetime } from '../../core/traits/lifetime.js';
import { isWithin } from '../../engine/graph/graph.js';
import type { Matrix4, Object3D } from '../../engine/types.js';
import { revive, saveAlone, type SavedEntity, savedPlaceOf } from '../saving/index.js';
import { applySnapshot, isAsIn, type Snapshot, takeSnapshot } from './snapshot.js';

/** One thing of the user's design. If it is released and brought back, it has a new entity. */
interface Item {
  entity: Entity | undefined;
  /** As it was when the journal last looked. Nothing, while it is not there. */
  state: State | undefined;
  /** What brings it back, once it has been released. */
  remains?: SavedEntity;
  owner?: Item;
}

interface State extends Snapshot {
  /** A part of another item, by its number, or any other object. */
  parent: { item: Item; part: number } | { object: Object3D | null; life: number | undefined };
  /** Where the parent was, for the case that it is gone. */
  parentMatrix: Matrix4 | undefined;
}

export interface Change {
  item: Item;
  before: State | undefined;
  after: State | undefined;
}

export type Side = 'before' | 'after';

export class Journal {
  readonly ignored = new Set<(entity: Object3D) => boolean>();
  #world: World;
  #items = new Map<Entity, Item>();
  #released: Item[] = [];
  /** Entities that have spawned since the last look, or that were left out of it. */
  #unseen = new Set<Entity>();

  constructor(world: World) {
    this.#world = world;
  }

  /** Takes the entities as they are now to be the beginning. */
  begin(): void {
    this.clear();
    this.#unseen = new Set(this.#world.store.entities());
    this.takeChanges();
  }

  clear(): void {
    this.#items.clear();
    this.#released = [];
    this.#unseen.clear();
  }

  spawned(entity: Entity): void {
    this.#unseen.add(entity);
  }

  /** A marker may spawn long after the beginning, when its file has arrived. That is no step of the user's. */
  adoptMarkers(): void {
    for (const entity of this.#unseen) {
      const isOfScene = entity.marker !== undefined && (!entity.owner || this.#items.get(entity.owner)?.state);
      if (!isOfScene || !entity.listed || this.#isLeftOut(entity)) continue;
      this.#unseen.delete(entity);
      this.#itemOf(entity).state = this.#stateOf(entity);
    }
  }

  releasing(entity: Entity): void {
    const item = this.#items.get(entity);
    if (!item?.state || this.#isLeftOut(entity)) return;
    item.remains = saveAlone(entity);
    this.#released.push(item);
  }

  released(entity: Entity): void {
    const item = this.#items.get(entity);
    if (item) item.entity = undefined;
    this.#items.delete(entity);
    this.#unseen.delete(entity);
  }

  #isLeftOut(entity: Entity): boolean {
    const { states, traitHooks } = this.#world;
    if (entity.isPreview) return true;
    for (const { name, value, isInstance } of entity.traits.values())
      if (isInstance && (value instanceof Lifetime || traitHooks.get(name)?.isTransient?.(value))) return true;
    if (states.with('manages').some((state) => state.manages(entity))) return true;
    return [...this.ignored].some((test) => test(entity.object)) || (!!entity.owner && this.#isLeftOut(entity.owner));
  }

  #itemOf(entity: Entity): Item {
    if (!this.#items.has(entity))
      this.#items.set(entity, { entity, state: undefined, owner: entity.owner && this.#itemOf(entity.owner) });
    return this.#items.get(entity)!;
  }

  #stateOf(entity: Entity): State {
    const { parent: object } = entity.object;
    const holder = object ? owningEntity(object) : undefined;
    const isItem = holder && (this.#items.has(holder) || !this.#isLeftOut(holder));
    if (holder) object!.updateWorldMatrix(true, false);
    return {
      ...takeSnapshot(entity, savedPlaceOf(entity) ?? entity.object),
      parent: isItem
        ? { item: this.#itemOf(holder), part: holder.body.parts.indexOf(object!) }
        : { object, life: holder?.life },
      parentMatrix: object?.parent ? object.matrixWorld.clone() : undefined,
    };
  }

  #parentOf({ parent }: State): Object3D | null | undefined {
    if ('item' in parent) return parent.item.entity?.body.parts[parent.part];
    const { object, life } = parent;
    return !object || life === undefined || owningEntity(object)?.life === life ? object : undefined;
  }

  #isUnchanged(entity: Entity, state: State): boolean {
    if (this.#parentOf(state) !== entity.object.parent) return false;
    return isAsIn(state, entity, entity.object) || isAsIn(state, entity, savedPlaceOf(entity) ?? entity.object);
  }

  takeChanges(): Change[] {
    this.#world.removals.settle();
    this.adoptMarkers();
    const changes: Change[] = [];
    const note = (item: Item, after: State | undefined) => {
      changes.push({ item, before: item.state, after });
      item.state = after;
    };
    for (const item of this.#released.splice(0)) note(item, undefined);
    for (const [entity, item] of this.#items)
      if (item.state && !this.#isUnchanged(entity, item.state) && !this.#isLeftOut(entity))
        note(item, this.#stateOf(entity));
    for (const entity of this.#unseen) {
      if (this.#isLeftOut(entity)) continue;
      this.#unseen.delete(entity);
      note(this.#itemOf(entity), this.#stateOf(entity));
    }
    return changes;
  }

  /** The archetypes that going to one side of these changes would spawn. */
  archetypesFor(changes: Change[], side: Side): string[] {
    return changes.flatMap((change) =>
      change[side] && !change.item.entity ? (change.item.remains?.archetype ?? []) : [],
    );
  }

  apply(changes: Change[], side: Side): void {
    const { store, states, problems } = this.#world;
    const wanted = new Map(changes.map((change) => [change.item, change[side]]));
    const arranged: Entity[] = [];
    /** Parents and owners come first. */
    const arrange = (item: Item | undefined) => {
      const state = item && wanted.get(item);
      if (!state) return;
      wanted.delete(item);
      arrange(item.owner);
      if ('item' in state.parent) arrange(state.parent.item);
      problems.guard(item.remains?.archetype ?? 'Undo', 'Undoing', () => this.#arrange(item, state));
      if (item.entity) arranged.push(item.entity);
    };
    const leaving = changes.flatMap((change) => (change[side] ? [] : (change.item.entity ?? [])));
    // First, so that a full pool has room. What hangs from them and is to stay is taken off.
    const isLeaving = new Set(leaving);
    for (const { item } of changes) {
      const object = item.entity && !isLeaving.has(item.entity) ? item.entity.object : undefined;
      if (object && isLeaving.has(enclosingEntity(object.parent)!)) this.#world.app.scene!.attach(object);
    }
    for (const entity of leaving.reverse()) store.release(entity);
    for (const { item } of changes) arrange(item);
    states.tell(
      'rearranged',
      arranged.filter(({ state }) => state === 'live'),
    );
    // This also takes in what listeners have done meanwhile, which belongs to the same step.
    this.takeChanges();
  }

  #arrange(item: Item, state: State): void {
    const { app, store } = this.#world;
    const found = this.#parentOf(state);
    const isLost = found === undefined || (found !== null && !isWithin(found, app.scene!) && !entityRecord(found));
    const parent = isLost ? app.scene! : found;
    if (!item.entity && item.remains) {
      const { position, quaternion, scale } = state;
      const saved = {
        ...item.remains,
        position: position.toArray(),
        quaternion: quaternion.toArray(),
        scale: scale.toArray(),
      };
      item.entity = revive(this.#world, saved, parent ?? undefined);
      if (item.entity && item.owner?.entity) store.releaseWith(item.owner.entity, item.entity);
    }
    const { entity } = item;
    if (!entity) return;
    this.#items.set(entity, item);
    this.#unseen.delete(entity);
    item.state = state;
    const { object } = entity;
    if (parent && object.parent !== parent && !isWithin(parent, object)) parent.add(object);
    applySnapshot(state, entity);
    if (isLost && state.parentMatrix)
      object.matrix.clone().premultiply(state.parentMatrix).decompose(object.position, object.quaternion, object.scale);
  }
}
