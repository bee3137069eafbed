import { isUuid } from '../../runtime/engine/graph/graph.js';
import type { Object3D, PrefabApp } from '../../runtime/index.js';
import { cachedObject, cacheObject, type StockGlobals } from './stock/globals.js';
import { refuse } from './values.js';

/** Turns the names that puzzles pass into objects, and keeps the stock puzzles' cache of names in step with the entities. */
export class Names {
  #prefab: PrefabApp;
  #globals: () => StockGlobals | null | undefined;
  /** The live entities and their parts. */
  #live = new Map<string, Object3D>();
  #namesOf = new Map<Object3D, string[]>();
  #trustsCache = true;

  constructor(prefab: PrefabApp, globals: () => StockGlobals | null | undefined) {
    this.#prefab = prefab;
    this.#globals = globals;
  }

  /** Stock puzzles then find a new entity without walking the scene. */
  add(entity: Object3D): void {
    const suffix = entity.name.slice(entity.name.lastIndexOf('#'));
    const names: string[] = [];
    entity.traverse((part) => {
      if (!part.name.endsWith(suffix)) return;
      names.push(part.name);
      this.#live.set(part.name, part);
      cacheObject(this.#globals(), part.name, part);
    });
    this.#namesOf.set(entity, names);
  }

  /** For a new scene. The stock cache still has the objects of the last one, if a script has loaded it. */
  withoutCache(run: () => void): void {
    this.#trustsCache = false;
    try {
      run();
    } finally {
      this.#trustsCache = true;
    }
  }

  get #hasUuids(): boolean {
    return this.#globals()?.objCache instanceof Map;
  }

  has(entity: Object3D): boolean {
    return this.#namesOf.has(entity);
  }

  delete(entity: Object3D): void {
    for (const name of this.#namesOf.get(entity) ?? []) {
      // Newer stock puzzles cache an object by its UUID too.
      if (this.#hasUuids) cacheObject(this.#globals(), this.#live.get(name)?.uuid ?? name, undefined);
      this.#live.delete(name);
      cacheObject(this.#globals(), name, undefined);
    }
    this.#namesOf.delete(entity);
  }

  /** Nothing for the name or the UUID of a released entity, which a timer may well still hold. */
  #find(name: string): Object3D | undefined {
    const known = this.#live.get(name) ?? (this.#trustsCache ? cachedObject(this.#globals(), name) : undefined);
    if (known && (known.name === name || known.uuid === name)) return known;

    const isById = isUuid(name);
    let found: Object3D | undefined;
    this.#prefab.app.scene?.traverse((object) => {
      if (!found && (isById ? object.uuid : object.name) === name && !object.isMaterialGeneratedMesh) found = object;
    });
    if (found && (!isById || this.#hasUuids)) cacheObject(this.#globals(), name, found);
    return (
      found ??
      (isById || /#\d+$/.test(name)
        ? undefined
        : refuse('unknown-object', `There is no object ${JSON.stringify(name)} in the scene. Check its name.`))
    );
  }

  /** The objects of a name, a list, a group or "all objects". */
  all(selector: unknown): Object3D[] {
    if (typeof selector === 'string')
      return selector && selector !== '<none>' ? [this.#find(selector) ?? []].flat() : [];
    if (!Array.isArray(selector))
      return (selector as Object3D | null | undefined)?.isObject3D ? [selector as Object3D] : [];
    const [kind, group] = selector as string[];
    if (kind !== 'GROUP' && kind !== 'ALL_OBJECTS') return selector.flatMap((each) => this.all(each));

    const objects: Object3D[] = [];
    const { scene } = this.#prefab.app;
    scene?.traverse((object) => {
      if (
        object !== scene &&
        object.name &&
        !object.isMaterialGeneratedMesh &&
        (kind !== 'GROUP' || object.groupNames.includes(group!))
      )
        objects.push(object);
    });
    return objects;
  }
}
