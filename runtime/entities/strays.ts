import { isConcealed } from '../engine/conceal.js';
import { type GraphListener, isWithin } from '../engine/graph.js';
import type { Object3D } from '../engine/types.js';
import { Entity, entityRecord } from './entity.js';
import type { Store } from './store.js';
import { type Host, type Subject, subjectOf } from './subject.js';

/**
 * Follows objects that others take out of the scene, as the stock "remove object" does. An entity is
 * released; an ordinary object leaves queries until it is back. Re-parenting also begins with a
 * removal, so nothing is decided until the code that did it has finished.
 */
export class Strays implements GraphListener {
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
    const subject = subjectOf(child);
    if (!(subject instanceof Entity)) this.#branchMoved(child, subject);
  }

  removed(_parent: Object3D, child: Object3D): void {
    const subject = subjectOf(child);
    if (!(subject instanceof Entity)) this.#branchMoved(child, subject);
    else if (subject.host === this.#host && subject.state === 'live') {
      this.#entities.set(subject, subject.life);
      this.#queue();
    }
  }

  #branchMoved(root: Object3D, subject: Subject | undefined): void {
    if (this.#store.ordinary.size === 0 || (!subject && root.children.length === 0)) return;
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
        const subject = subjectOf(object);
        if (subject && !entityRecord(object) && subject.host === this.#host)
          this.#store.queries.setListed(subject, listed && !isConcealed(object));
      });
    }
    this.#branches.clear();
  }
}
