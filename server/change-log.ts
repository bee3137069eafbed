import type { Change } from '../sync/protocol.js';

/** Changes that are still to be told, in order. Those that only set traits are merged into the entity's last. */
export class ChangeLog {
  #changes: Change[] = [];
  #last = new Map<string, Change>();

  get length(): number {
    return this.#changes.length;
  }

  add(change: Change): void {
    const { id, spawn, set, release, owner } = change;
    const last = this.#last.get(id);
    if (last && !spawn && !release && owner === undefined) last.set = { ...last.set, ...set };
    else this.#last.set(id, this.#changes[this.#changes.push({ ...change }) - 1]!);
  }

  take(): Change[] {
    this.#last.clear();
    return this.#changes.splice(0);
  }
}
