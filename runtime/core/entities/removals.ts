import { isConcealed } from '../../engine/graph/conceal.js';
import { type GraphListener, isWithin } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import { Entity, entityRecord } from './entity.js';
import type { Store } from './store.js';
import { holderOf, type Host, type TraitHolder } from './trait-holder.js';

/**
 * Follows objects that others take out of the scene, as the stock "remove object" does. An entity is
 * released; an ordinary object leaves queries until it is back. Re-parenting also begins with a
 * removal, so nothing is decided until the code that did it has finished.
 */
export class Removals implements GraphListener {
  #host: Host;
  #store: Store;
  #entities = new Map<Entity, number>();
  #branches = new Set<Object3D>();
  #queued = false;

  constructor(host: Host, store: Store) {
    this.#host = host;
    this.#store = store;
  }

  added(_parent: Object3D, child: Object3D): void {
    const holder = holderOf(child);
    if (!(holder instanceof Entity)) this.#branchMoved(child, holder);
  }

  removed(_parent: Object3D, child: Object3D): void {
    const holder = holderOf(child);
    if (!(holder instanceof Entity)) this.#branchMoved(child, holder);
    else if (holder.host === this.#host && holder.state === 'live') {
      this.#entities.set(holder, holder.life);
      this.#queue();
    }
  }

  #branchMoved(root: Object3D, holder: TraitHolder | undefined): void {
    if (this.#store.ordinary.size === 0 || (!holder && root.children.length === 0)) return;
    this.#branches.add(root);
    this.#queue();
  }

  #queue(): void {
    if (!this.#queued) queueMicrotask(() => this.settle());
    this.#queued = true;
  }

  settle(): void {
    if (this.#queued) this.#decide();
  }

  #decide(): void {
    this.#queued = false;
    // Releasing detaches attached entities, which then join this walk.
    for (const [entity, life] of this.#entities) {
      this.#entities.delete(entity);
      if (entity.life === life && !entity.object.parent) this.#store.release(entity);
    }
    const { scene } = this.#host.app;
    for (const root of this.#branches) {
      const listed = scene !== null && isWithin(root, scene);
      root.traverse((object) => {
        const holder = holderOf(object);
        if (holder && !entityRecord(object) && holder.host === this.#host)
          this.#store.queries.setListed(holder, listed && !isConcealed(object));
      });
    }
    this.#branches.clear();
  }
}
