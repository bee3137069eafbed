import { objectNamed } from '../../../runtime/engine/graph/graph.js';
import type { App, Object3D, Prefab } from '../../../runtime/index.js';
import { cachedObject, type Logic } from './globals.js';
import { Sweeper, watchField, watchPushes } from './watch.js';

/** One life of an entity. The name is its own, so it tells whether that life goes on. */
interface Life {
  entity: Object3D;
  name: string;
}

/** Ties what stock puzzles set up to the lives that it belongs to: those that it is about, and the one that it was set up for. */
export class Lives {
  readonly sweeper = new Sweeper();
  /** The apps that have had a scene during this run. */
  readonly apps = new Set<App>();
  #scope: Life | undefined;

  constructor(
    readonly prefab: Prefab,
    readonly logic: Logic,
  ) {}

  /** Whether "when spawned" is running, for an entity that is still live. */
  get inScope(): boolean {
    return this.#scope !== undefined && this.#scope.entity.name === this.#scope.name;
  }

  /** What `run` sets up ends with the entity's life. Without an entity, it is no part of the life that is in scope. */
  during<T>(entity: Object3D | undefined, run: () => T): T {
    return this.#within(entity && { entity, name: entity.name }, run);
  }

  /** A function that will run in the scope that holds now. */
  bind<Args extends unknown[]>(callback: (...args: Args) => unknown): (...args: Args) => unknown {
    const scope = this.#scope;
    return (...args) => this.#within(scope, () => callback(...args));
  }

  #within<T>(scope: Life | undefined, run: () => T): T {
    const outer = this.#scope;
    this.#scope = scope;
    try {
      return run();
    } finally {
      this.#scope = outer;
    }
  }

  /** Has `end` run once, when the life in scope or the first of the objects' lives ends. Returns a function that forgets it, or nothing if there is no such life. */
  own(objects: (Object3D | undefined)[], end: () => void): (() => void) | undefined {
    return this.follow(this.inScope ? [...objects, this.#scope!.entity] : objects, end);
  }

  /** As `own`, whatever is in scope. */
  follow(objects: (Object3D | undefined)[], end: () => void): (() => void) | undefined {
    const forget = () => cancels.forEach((cancel) => cancel?.());
    const once = () => {
      forget();
      this.guard(end);
    };
    const cancels = objects.map((object) => {
      if (!object?.isObject3D) return undefined;
      const cancel = this.prefab.addCleanup(object, once);
      // What is only attached to an entity leaves the scene with it, unless it has been taken off by then.
      const carrier = cancel ? undefined : this.prefab.entityOf(object);
      return (
        cancel ?? (carrier && this.prefab.addCleanup(carrier, () => this.prefab.entityOf(object) === carrier && once()))
      );
    });
    return cancels.some(Boolean) ? forget : undefined;
  }

  /** Calls `added` for what is pushed onto a list of the stock state, which may be made or replaced later. */
  watch<T>(key: string, added: (item: T, list: T[]) => void): void {
    watchField<T[]>(this.logic.globals()!, key, (list) => {
      if (Array.isArray(list)) watchPushes(list, (item) => this.guard(() => added(item, list)));
    });
  }

  /** The object of a name or a UUID, as a stock puzzle would find it. */
  find(name: unknown): Object3D | undefined {
    if (typeof name !== 'string' || !name) return undefined;
    let object = cachedObject(this.logic.globals(), name);
    for (const { scene } of this.apps) object ??= objectNamed(scene, name);
    return object;
  }

  /** A version of Verge3D whose state has another form must not stop the stock puzzle, or the release. */
  guard(run: () => void): void {
    try {
      run();
    } catch (error) {
      const message = `What a stock puzzle set up may outlive its entity, as this version of Verge3D keeps it in a way that is not known (${String(error)}). Undo it in "when released", and update verge3d-prefab.`;
      if (this.prefab.app) this.prefab.addProblem('stock-puzzle', 'Puzzles', message);
    }
  }
}
