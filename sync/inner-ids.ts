import { markerId } from './protocol.js';

/** The id of the outermost prefab that a marker's entity is inside. Nothing, for an id that is inside none. */
function outermostOf(id: string): string | undefined {
  const at = id.indexOf(markerId(''), 1);
  return at < 0 ? undefined : id.slice(0, at);
}

/** The ids of markers inside prefabs. A release finds those inside its entity without a look at the whole room. */
export class InnerIds {
  #byOutermost = new Map<string, Set<string>>();

  constructor(ids: Iterable<string> = []) {
    for (const id of ids) this.add(id);
  }

  add(id: string): void {
    const outermost = outermostOf(id);
    if (outermost !== undefined)
      this.#byOutermost.set(outermost, (this.#byOutermost.get(outermost) ?? new Set()).add(id));
  }

  /** Forgets the ids inside an entity, and returns them. */
  takeInside(id: string): string[] {
    const prefix = markerId('', id);
    const outermost = outermostOf(prefix)!;
    const all = this.#byOutermost.get(outermost);
    const inside = [...(all ?? [])].filter((other) => other.startsWith(prefix));
    for (const other of inside) all!.delete(other);
    if (all?.size === 0) this.#byOutermost.delete(outermost);
    return inside;
  }
}
