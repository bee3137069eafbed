import type { Object3D, PrefabApp } from '../runtime/index.js';

/** The entity of a scatter's copy has the id of a marker named "scatter/number". */
const COPY = /^@(.+)\/(\d+)$/s;
/** A scatter may be made, and a save may bring copies back, at any time. So the gone ones are removed again this often. */
const RECHECK_MS = 1000;

export const isCopyId = (id: string) => COPY.test(id);

/** The sleeping copies that a room knows of. */
export class Copies {
  #prefab: PrefabApp;
  #scatters = new Map<string, Object3D | undefined>();
  #checkedAt = -Infinity;

  constructor(prefab: PrefabApp) {
    this.#prefab = prefab;
  }

  #find(id: string): [scatter: Object3D, instanceId: number] | undefined {
    const [, name, number] = COPY.exec(id) ?? [];
    if (name === undefined || !('scatters' in this.#prefab)) return undefined;
    if (!this.#scatters.has(name))
      this.#scatters.set(
        name,
        this.#prefab.scatters().find((each) => each.name === name),
      );
    const scatter = this.#scatters.get(name);
    return scatter && Number(number) < this.#prefab.instanceCount(scatter) ? [scatter, Number(number)] : undefined;
  }

  wake(id: string): Object3D | undefined {
    this.#scatters.clear();
    const copy = this.#find(id);
    return (copy && this.#prefab.wake(...copy)) ?? undefined;
  }

  discard(ids: Iterable<string>): void {
    this.#scatters.clear();
    for (const id of ids) {
      const copy = this.#find(id);
      if (copy) this.#prefab.discard(...copy);
    }
  }

  recheck(gone: Iterable<string>): void {
    if (performance.now() - this.#checkedAt < RECHECK_MS) return;
    this.#checkedAt = performance.now();
    this.discard(gone);
  }
}
