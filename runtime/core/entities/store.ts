import { checkName, copyData, type Data } from '../../common/data.js';
import { didYouMean, fail, type Fault, show } from '../../common/errors.js';
import { LIMITS } from '../../common/limits.js';
import { mergeData } from '../../common/merge.js';
import { checkData } from '../../common/options.js';
import { isConcealed } from '../../engine/graph/conceal.js';
import { attach, detach, isWithin } from '../../engine/graph/graph.js';
import type { Geometry, Object3D } from '../../engine/types.js';
import { invalidateMatrices } from '../../engine/watching/traps.js';
import { Archetype } from './archetype.js';
import { dropAttachments } from './attachments.js';
import { Entity, owningEntity } from './entity.js';
import { Queries } from './queries.js';
import { holderOf, type Host, TraitHolder } from './trait-holder.js';
import { hasObjects, inDependencyOrder, overlayTraits, type TraitValues } from './trait-values.js';
import { TraitStore } from './traits.js';

export interface Request {
  overrides?: Data;
  traits?: Data;
  /** Where faults in the overrides go. They throw by default. */
  fault?: Fault;
  /** Replaces the merged parameters and traits, for a restored entity. */
  exact?: { params: Data; traits: TraitValues };
  parent?: Object3D;
  /** Whether a full pool refuses it, even one that is set to recycle its oldest. */
  spareOthers?: boolean;
  /** Puts the entity in its place, before any of the user's code sees it. */
  place?(object: Object3D, entity: Entity): void;
  /** Runs when the entity has its traits, before `onObtain`. */
  prepare?(entity: Entity): void;
}

export interface StoreHooks {
  /** What code or the scene says about an archetype has changed. */
  composed(this: void, archetype: Archetype): void;
  /** Adds what the markers and traits inside an entity's template call for. */
  applyInnerKeys(entity: Entity, restored: boolean): void;
  /** A life has begun. */
  spawning(entity: Entity): void;
  /** An entity is about to be released. It is still live. */
  releasing(entity: Entity): void;
  /** An entity has left the scene at the end of a life. */
  released(entity: Entity): void;
  /** A released entity no longer has a geometry that it was given. */
  dropped(this: void, geometry: Geometry): void;
  /** An entity is gone for good. */
  discarded(entity: Entity): void;
}

/** The entities of one app, and its ordinary objects that have traits. */
export class Store {
  readonly archetypes = new Map<string, Archetype>();
  readonly ordinary = new Set<TraitHolder>();
  readonly queries: Queries;
  readonly traits: TraitStore;
  #host: Host;
  #hooks: StoreHooks;
  #closed = false;
  #live = 0;
  #depth = 0;

  constructor(host: Host, hooks: StoreHooks) {
    this.#host = host;
    this.#hooks = hooks;
    this.queries = new Queries(host, () => this.holders());
    this.traits = new TraitStore(host, this.queries);
  }

  /** The live entities, oldest first. */
  entities(): Entity[] {
    return [...this.archetypes.values()].flatMap(({ pool }) => pool.liveEntities()).sort((a, b) => a.serial - b.serial);
  }

  holders(): TraitHolder[] {
    return [...this.ordinary, ...this.entities()];
  }

  availableNames(): string[] {
    return [...this.archetypes.values()].filter((archetype) => archetype.available).map(({ name }) => name);
  }

  /** The archetypes that can spawn, or still have live entities. */
  archetypesInUse(): Archetype[] {
    return [...this.archetypes.values()].filter(({ available, pool }) => available || pool.live);
  }

  /** The record for a name, whether or not it can spawn yet. */
  declare(name: string): Archetype {
    let archetype = this.archetypes.get(name);
    if (!archetype) {
      archetype = new Archetype(this.#host, name, {
        composed: this.#hooks.composed,
        discard: (entity) => {
          entity.destroy();
          this.#hooks.discarded(entity);
        },
      });
      this.archetypes.set(name, archetype);
    }
    return archetype;
  }

  archetype(name: string): Archetype {
    const archetype = this.archetypes.get(name) ?? this.archetypes.get(checkName('An archetype', name));
    if (archetype?.available) return archetype;
    if (archetype?.absence) fail('not-loaded', archetype.absence);
    const definition = this.#host.definitions.archetypes.get(name);
    const tag = `the custom property prefab = ${show(name)}`;
    if (typeof definition?.template === 'string') {
      fail(
        'unknown-object',
        `The template ${show(definition.template)} of ${show(name)} is not in the scene. Load it first, or correct the name.`,
      );
    }
    if (definition)
      fail(
        'unknown-archetype',
        `The archetype ${show(name)} has nothing to show. Give it a template or create(), or give an object ${tag}.`,
      );
    fail(
      'unknown-archetype',
      `There is no archetype ${show(name)}.${didYouMean(name, this.availableNames()) || ` Register it, or give an object ${tag}.`}`,
    );
  }

  /** Makes an entity live. Gives nothing if its pool is full, or if a handler released it at once. */
  obtain(archetype: Archetype, request: Request): Entity | undefined {
    const { overrides, fault = fail, exact } = request;
    const { definitions } = this.#host;
    checkData('overrides', overrides);
    checkData('traits', request.traits);
    if (this.#live >= LIMITS.entities)
      fail('limit', `${LIMITS.entities} entities are live, which is the limit. Release some, or set pool.max.`);
    if (this.#depth >= LIMITS.nesting) {
      fail(
        'limit',
        `Spawning ${show(archetype.name)} is nested ${LIMITS.nesting} deep. Check for a prefab or a handler that spawns itself.`,
      );
    }
    const params = exact?.params ?? (overrides && mergeData(archetype.defaults, overrides, fault));
    let traits =
      exact?.traits ??
      (request.traits ? overlayTraits(definitions, archetype.traits, [request.traits], fault) : archetype.traits);
    if (hasObjects(traits)) traits = inDependencyOrder(definitions, traits, fault);

    this.#depth++;
    try {
      if (this.#closed || !this.#makeRoom(archetype, request)) return undefined;
      const entity = archetype.take(params, traits);
      entity.params = params;
      return this.#begin(archetype, entity, traits, request) ? entity : undefined;
    } finally {
      this.#depth--;
    }
  }

  #makeRoom({ pool, limits }: Archetype, { parent, spareOthers }: Request): boolean {
    const { max = Infinity } = limits;
    if (pool.live >= max && limits.whenFull === 'recycle-oldest' && !spareOthers) {
      let oldest = pool.oldest;
      while (oldest && isWithin(parent, oldest.object)) oldest = oldest.newer;
      // Each spawn recycles just one entity, even if the limit was lowered below the number of live ones.
      const before = pool.live;
      if (oldest) this.release(oldest);
      return max > 0 && pool.live < before;
    }
    return pool.live < max;
  }

  /** Each step may run the user's code, which may release the entity; then the rest is skipped. */
  #begin(archetype: Archetype, entity: Entity, traits: TraitValues, request: Request): boolean {
    const { object, life } = entity;
    archetype.pool.link(entity);
    this.#live++;
    entity.wake();
    this.#hooks.spawning(entity);
    request.place?.(object, entity);
    if (request.parent) attach(request.parent, object);
    // Picking and stock puzzles read world matrices, which would still be those of the last life.
    invalidateMatrices(object);

    // A listener for the engine's "added" event may have given it a trait already.
    const shared = traits === archetype.traits && !entity.traits.size && archetype.sharedTraits;
    if (shared) this.traits.share(entity, shared);
    else this.traits.start(entity, traits);
    if (entity.life !== life) return false;
    this.queries.setListed(entity, true);
    request.prepare?.(entity);
    if (entity.life === life) this.#hooks.applyInnerKeys(entity, request.exact !== undefined);
    if (entity.life === life) this.runOnObtain(entity);
    if (entity.life === life) this.#host.emit('spawn', entity);
    return entity.life === life;
  }

  runOnObtain(entity: Entity): void {
    const { definition, name } = entity.archetype;
    if (!definition.onObtain) return;
    this.#host.problems.guard(name, 'onObtain', () => definition.onObtain!(entity.object, this.params(entity)));
  }

  params(entity: Entity): Data {
    return (entity.params ??= copyData(entity.archetype.defaults));
  }

  release(entity: Entity): boolean {
    if (entity.state !== 'live') return false;
    const { archetype, object, life } = entity;
    const { definition } = archetype;
    if (!this.#closed) this.#hooks.releasing(entity);
    // That may have run a listener of the user's, which has released it.
    if (entity.life !== life) return true;
    entity.state = 'releasing';
    archetype.pool.unlink(entity);
    this.#live--;
    this.queries.setListed(entity, false);
    if (entity.isPreview) this.setPreview(entity, false);

    this.#host.emit('release', entity);
    if (definition.onRelease)
      this.#host.problems.guard(archetype.name, 'onRelease', () => definition.onRelease!(object));
    entity.life++;
    entity.runCleanups();
    this.traits.clear(entity);
    // A trait may have left work too.
    entity.runCleanups();
    dropAttachments(entity);
    detach(object);
    this.#hooks.released(entity);
    archetype.put(entity, entity.sleep(this.#hooks.dropped));
    return true;
  }

  setPreview(entity: Entity, isPreview: boolean): void {
    entity.archetype.pool.previews += Number(isPreview) - Number(entity.isPreview);
    entity.isPreview = isPreview;
    this.queries.setListed(entity, entity.listed);
  }

  /** Releases entities for good: what their release handlers would spawn in their place is refused. */
  releaseAll(entities: Entity[]): void {
    const before = this.#closed;
    this.#closed = true;
    for (const entity of entities) this.release(entity);
    this.#closed = before;
  }

  /** Forgets all archetypes and destroys their idle entities. */
  reset(): void {
    for (const archetype of this.archetypes.values()) archetype.retire();
    this.archetypes.clear();
  }

  /** Has `entity` released when `owner` is, wherever it is by then. */
  releaseWith(owner: Entity, entity: Entity): void {
    const { life } = entity;
    entity.owner = owner;
    owner.defer(() => entity.life === life && this.release(entity));
  }

  /** The holder for any object, made on demand for an ordinary one. */
  holder(object: Object3D): TraitHolder {
    let holder = holderOf(object);
    if (!holder) {
      holder = new TraitHolder(object, this.#host);
      this.ordinary.add(holder);
      this.queries.setListed(holder, !isConcealed(object));
      // A part of an entity loses its traits with the entity.
      const made = holder;
      owningEntity(object)?.defer(() => this.dropOrdinary(made));
    }
    return holder;
  }

  /** Gives an ordinary object the traits of its `t.*` keys. */
  addOrdinary(object: Object3D, traits: Data, fault: Fault): TraitHolder {
    const holder = this.holder(object);
    this.addTraits(holder, overlayTraits(this.#host.definitions, undefined, [traits], fault), fault);
    return holder;
  }

  /** Adds authored traits to an object that queries may already have seen. */
  addTraits(holder: TraitHolder, values: TraitValues, fault: Fault): void {
    this.traits.start(
      holder,
      inDependencyOrder(this.#host.definitions, values, fault, (name) => holder.has(name)),
    );
    for (const name of values.keys()) this.queries.traitChanged(holder, name);
  }

  dropOrdinary(holder: TraitHolder): void {
    if (holder instanceof Entity || !this.ordinary.delete(holder)) return;
    this.queries.setListed(holder, false);
    holder.life++;
    this.traits.clear(holder);
    delete holder.object.userData.__traits;
    holder.disown();
  }
}
