import type { Link } from './link.js';
import { type Change, type Description, type Refusal, SYNC_LIMITS } from './protocol.js';
import { PRIORITIES } from './trait.js';

/** Gathers local changes into batches, and knows which of them the server has yet to answer. */
export class Outbox {
  /** Entities among `releases` that the room has yet to hear of. */
  readonly introductions = new Map<string, Description>();
  readonly releases = new Set<string>();
  /** By entity id, the changes that have been sent and not acknowledged. */
  #sent = new Map<string, Change[]>();
  /** When each link last had its turn. */
  #turns = new WeakMap<Link, number>();
  #turn = 0;

  isSent(id: string, test: (change: Change) => unknown): boolean {
    return this.#sent.get(id)?.some(test) ?? false;
  }

  settle(changes: Change[]): void {
    for (const change of changes) {
      const left = this.#sent.get(change.id)?.filter((each) => each !== change);
      if (left?.length) this.#sent.set(change.id, left);
      else this.#sent.delete(change.id);
    }
  }

  /** The next batch: releases, then changes by priority and by how long they have waited. What does not fit stays. */
  take(links: Link[], refuse: (refusal: Refusal) => void): Change[] {
    const changes: Change[] = [];
    let size = 100;
    const add = (change: Change, length = JSON.stringify(change).length) => {
      if (changes.length >= SYNC_LIMITS.changesPerMessage || (size += length + 1) > SYNC_LIMITS.messageSize)
        return false;
      this.#sent.set(change.id, [...(this.#sent.get(change.id) ?? []), change]);
      return changes.push(change) > 0;
    };

    for (const [id, spawn] of this.introductions) if (add({ id, spawn })) this.introductions.delete(id);
    for (const id of this.releases)
      if (!this.introductions.has(id) && add({ id, release: true })) this.releases.delete(id);
    const rank = (link: Link) => PRIORITIES.indexOf(link.options.priority);
    const due = links.filter((link) => link.isNew || link.dirty.size);
    for (const link of due.sort((a, b) => rank(a) - rank(b) || (this.#turns.get(a) ?? 0) - (this.#turns.get(b) ?? 0))) {
      const set = Object.fromEntries([...link.dirty].map(([name, text]) => [name, JSON.parse(text)]));
      const change: Change = { id: link.id, set, ...(link.isNew && { spawn: link.describe() }) };
      const { length } = JSON.stringify(change);
      const tooLarge = length > SYNC_LIMITS.entitySize;
      if (!tooLarge && !add(change, length)) break;
      link.dirty.clear();
      link.isNew = false;
      this.#turns.set(link, ++this.#turn);
      // The server would close the connection on it, and it would be sent again for ever.
      if (tooLarge)
        refuse({
          id: link.id,
          reason: `It has ${length} characters of data; the limit is ${SYNC_LIMITS.entitySize}. Share less.`,
        });
    }
    return changes;
  }
}
