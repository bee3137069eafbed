import type { Object3D, PrefabApp } from '../runtime/index.js';
import { randomId } from './connection.js';
import { Copies, isCopyId } from './copies.js';
import { InnerIds } from './inner-ids.js';
import { Link } from './link.js';
import { Outbox } from './outbox.js';
import {
  applyChange,
  type Change,
  isMarkerId,
  markerId,
  type Refusal,
  type SharedEntity,
  type Snapshot,
} from './protocol.js';
import { Network } from './trait.js';

const REFETCH_MS = 10_000;

/**
 * Keeps an app's entities and a room's alike. The server puts all changes in one order; a local
 * entity shows the room's values, except for fields with a change of its own on the way. So
 * concurrent edits converge, and a refused change is undone by the same rule.
 */
export class Mirror {
  user = '';
  #prefab: PrefabApp;
  #copies: Copies;
  #outbox = new Outbox();
  /** What the server has confirmed. */
  #room = new Map<string, SharedEntity>();
  #gone = new Set<string>();
  #innerGone = new InnerIds();
  #byId = new Map<string, Link>();
  #byEntity = new Map<Object3D, Link>();
  /** Links whose entity was released since the last check. A restore may yet take them up. */
  #released = new Map<string, { link: Link; scene: Object3D | null }>();
  /** The parents of markers' entities that this client has released, in case that is refused. */
  #markerParents = new Map<string, Object3D>();
  /** The room's entities that have no replica here yet. */
  #waiting = new Set<string>();
  /** By archetype: when its file may next be asked for. */
  #fetchAfter = new Map<string, number>();
  /** Set while the mirror itself spawns or releases. */
  #applying: { spawning?: SharedEntity } | undefined;

  constructor(prefab: PrefabApp) {
    this.#prefab = prefab;
    this.#copies = new Copies(prefab);
  }

  linkOf(entity: Object3D): Link | undefined {
    return this.#byEntity.get(entity);
  }

  entityOf(id: string): Object3D | undefined {
    return this.#byId.get(id)?.entity;
  }

  idOf(entity: Object3D): string | undefined {
    return this.linkOf(entity)?.id;
  }

  isMine(entity: Object3D): boolean {
    const link = this.linkOf(entity);
    const shared = link
      ? this.#room.get(link.id)
      : (this.#applying?.spawning ?? this.#room.get(this.#wantedId(entity) ?? ''));
    return (shared?.owner ?? this.user) === this.user;
  }

  #wantedId(entity: Object3D): string | undefined {
    const marker = this.#prefab.markerOf(entity);
    const ownerId = marker?.owner && (this.linkOf(marker.owner)?.id ?? this.#wantedId(marker.owner));
    if (marker && (ownerId || !marker.owner)) return markerId(marker.name, ownerId);
    const { id } = (this.#prefab.getTrait(entity, 'network') ?? {}) as Partial<Network>;
    return id === undefined || isMarkerId(id) ? undefined : id;
  }

  #link(id: string, entity: Object3D, options: Network): Link {
    const link = new Link(this.#prefab, id, entity, options, this);
    this.#byId.set(id, link);
    this.#byEntity.set(entity, link);
    this.#waiting.delete(id);
    return link;
  }

  #unlink({ id, entity }: Link): void {
    this.#byId.delete(id);
    this.#byEntity.delete(entity);
  }

  /** An entity is being released, or has lost its `network` trait. */
  leaving(entity: Object3D): void {
    const link = this.linkOf(entity);
    const isFallingAsleep = 'isFallingAsleep' in this.#prefab && this.#prefab.isFallingAsleep(entity);
    if (!link) return isFallingAsleep ? undefined : this.#leavingUnknown(entity);
    this.#unlink(link);
    // A full pool may recycle one replica for another; that is no news for the room.
    if (!this.#applying && !isFallingAsleep) this.#released.set(link.id, { link, scene: this.#prefab.app.scene });
  }

  /** A copy may wake and be released at once, as by a click. The room forgets only what it has heard of. */
  #leavingUnknown(entity: Object3D): void {
    const options = this.#prefab.getTrait(entity, 'network');
    const id = options instanceof Network && !this.#applying ? this.#wantedId(entity) : undefined;
    if (id === undefined || !isCopyId(id) || this.#gone.has(id)) return;
    const link = new Link(this.#prefab, id, entity, options!, this);
    if (!this.#room.has(id)) this.#outbox.introductions.set(id, link.describe());
    this.#released.set(id, { link, scene: this.#prefab.app.scene });
  }

  /** Finds new entities, released ones and changes; of those that `isDue`. */
  collect(isDue: (link: Link) => boolean): void {
    for (const entity of this.#prefab.query({ with: ['network', 'transform'] })) {
      const options = this.#prefab.getTrait(entity, 'network');
      const link = this.linkOf(entity);
      if (!(options instanceof Network)) continue;
      if (!link) this.#adopt(entity, options);
      else if (isDue(link)) link.collect();
      // The trait may have been replaced; the entity stays shared as it was.
      if (link) options.id = link.id;
    }

    for (const [id, { link, scene }] of this.#released) {
      // Entities that go with their scene stay in the room.
      let root = link.firstParent;
      while (root?.parent) root = root.parent;
      if (scene !== this.#prefab.app.scene || (isMarkerId(id) && root !== scene)) this.#waiting.add(id);
      else this.#outbox.releases.add(id);
      if (!this.#outbox.releases.has(id)) this.#outbox.introductions.delete(id);
      if (isMarkerId(id) && this.#outbox.releases.has(id)) this.#markerParents.set(id, link.firstParent!);
    }
    this.#released.clear();
    this.#copies.recheck(this.#gone);
    const available = this.#waiting.size ? this.#prefab.archetypeNames() : [];
    for (const id of this.#waiting) {
      const archetype = this.#room.get(id)?.archetype;
      if (archetype === undefined || available.includes(archetype)) this.#reconcile(id);
      else this.#fetch(archetype);
    }
  }

  /** A room holds names, so only a file that this app has named is fetched. */
  #fetch(archetype: string): void {
    const prefab = this.#prefab;
    if (
      !('archetypeFiles' in prefab) ||
      !prefab.app.scene ||
      performance.now() < (this.#fetchAfter.get(archetype) ?? 0)
    )
      return;
    const isInFile = Object.hasOwn(prefab.archetypeFiles(), archetype);
    this.#fetchAfter.set(archetype, performance.now() + (isInFile ? REFETCH_MS : REFETCH_MS / 10));
    // A failed load has been listed as a problem.
    if (isInFile) prefab.load(archetype).catch(() => {});
  }

  #adopt(entity: Object3D, options: Network): void {
    const wanted = this.#wantedId(entity);
    const known = wanted === undefined ? undefined : this.#room.get(wanted);
    const clashes =
      wanted !== undefined &&
      (this.#byId.has(wanted) || (known && known.archetype !== this.#prefab.archetypeOf(entity)));
    const id = wanted === undefined || clashes ? randomId() : wanted;
    const wasRestored = this.#released.get(id)?.scene === this.#prefab.app.scene && options.id === id;
    const link = this.#link(id, entity, options);
    this.#released.delete(id);
    // A release that is on its way will be undone by this spawn.
    const leaving = this.#outbox.releases.has(id) || this.#outbox.isSent(id, ({ release }) => release);
    link.isNew = (!this.#room.has(id) || leaving) && !this.#gone.has(id);
    if (link.isNew || wasRestored) link.collect(true);
    else this.#reconcile(id, false);
  }

  take(refused: (refusal: Refusal) => void): Change[] {
    return this.#outbox.take([...this.#byId.values()], (refusal) => {
      refused(refusal);
      this.#reconcile(refusal.id);
    });
  }

  /** The room as it is on joining. */
  load({ user, entities, gone }: Snapshot, settled: Change[]): void {
    const before = this.#room;
    const previousUser = this.user;
    this.user = user;
    this.#room = new Map(entities.map((entity) => [entity.id, entity]));
    this.#gone = new Set(gone);
    this.#innerGone = new InnerIds(gone);
    this.#outbox.settle(settled);
    // The server forgets what is not persistent when it restarts, or when this client is away for long.
    for (const link of this.#byId.values()) {
      const { id } = link;
      const wasOurs = isMarkerId(id) || (before.get(id)?.owner ?? previousUser) === previousUser;
      const isOnItsWay = this.#outbox.isSent(id, ({ spawn }) => spawn);
      if (this.#room.has(id) || this.#gone.has(id) || link.options.persistent || !wasOurs || isOnItsWay) continue;
      link.isNew = true;
      link.collect(true);
    }
    for (const id of this.#room.keys()) if (!this.#byId.has(id)) this.#waiting.add(id);
    for (const id of [...this.#byId.keys()]) this.#reconcile(id);
    this.#copies.discard(this.#gone);
    this.collect(() => false);
  }

  update(changes: Change[], settled: Change[]): void {
    this.#outbox.settle(settled);
    for (const change of changes) {
      applyChange(this.#room, change);
      if (!change.release) continue;
      // A prefab that is gone takes the record of its markers with it.
      for (const id of this.#innerGone.takeInside(change.id)) this.#gone.delete(id);
      if (!isMarkerId(change.id)) continue;
      this.#gone.add(change.id);
      this.#innerGone.add(change.id);
    }
    for (const id of new Set([...changes, ...settled].map((change) => change.id))) this.#reconcile(id);
    this.#copies.discard(changes.flatMap(({ id, release }) => (release ? id : [])));
  }

  /** Makes one local entity agree with the room. */
  #reconcile(id: string, smoothly = true): void {
    const shared = this.#room.get(id);
    const link = this.#byId.get(id);
    const outbox = this.#outbox;
    this.#waiting.delete(id);
    if (!shared) this.#markerParents.delete(id);
    if (
      link?.isNew ||
      this.#released.has(id) ||
      outbox.releases.has(id) ||
      outbox.isSent(id, ({ spawn, release }) => spawn ?? release)
    )
      return;

    const outer = this.#applying;
    try {
      this.#applying = undefined;
      if (link && shared)
        link.follow(shared.fields, (name) => outbox.isSent(id, ({ set }) => set && name in set), smoothly);
      else if (shared) this.#spawn(shared);
      else if (link) {
        this.#unlink(link);
        this.#prefab.release(link.entity);
      }
    } catch (error) {
      this.#prefab.addProblem(
        'sync',
        shared?.archetype ?? id,
        `The room's entity cannot be shown here: ${(error as Error).message}`,
      );
    } finally {
      this.#applying = outer;
      this.#byId.get(id)?.setDriven((shared?.owner ?? this.user) === this.user);
    }
  }

  #spawn(shared: SharedEntity): void {
    const { id, archetype, params, network, persistent, fields } = shared;
    const prefab = this.#prefab;
    const parent = this.#markerParents.get(id);
    const isKnown = prefab.app.scene && prefab.archetypeNames().includes(archetype);
    this.#applying = { spawning: shared };
    const woken = isKnown ? this.#copies.wake(id) : undefined;
    this.#applying = undefined;
    if (woken && !prefab.hasTrait(woken, 'network'))
      prefab.addTrait(woken, 'network', { ...network, persistent } as never);
    if (woken) return this.#link(id, woken, prefab.getTrait(woken, 'network')!).follow(fields, () => false, false);
    // A marker's entity is spawned by its marker.
    if (!isKnown || (isMarkerId(id) && !parent)) {
      if (!isKnown) this.#fetch(archetype);
      this.#waiting.add(id);
      return;
    }

    this.#applying = { spawning: shared };
    const position = (fields.transform as number[] | undefined)?.slice(0, 3);
    const entity = prefab.spawn(archetype, {
      overrides: params,
      position,
      parent,
      traits: { network: { ...network, persistent } },
    });
    this.#applying = undefined;
    const options = prefab.getTrait(entity, 'network');
    if (options instanceof Network) this.#link(id, entity!, options).follow(fields, () => false, false);
    else prefab.release(entity);
  }

  /** Releases the entities that belong to the room and not to this client. */
  leave(): void {
    for (const link of [...this.#byId.values()]) {
      const shared = this.#room.get(link.id);
      this.#unlink(link);
      link.options.id = undefined;
      link.setDriven(true);
      if (shared && !isMarkerId(link.id) && (shared.persistent || shared.owner !== this.user))
        this.#prefab.release(link.entity);
    }
  }
}
