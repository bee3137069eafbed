/**
 * What Verge3D's generated logic shares among its puzzles. It is undocumented and differs between versions, so every
 * part is optional, and is looked at before it is touched.
 */
import type { Object3D } from '../../../runtime/index.js';

export interface StockGlobals {
  /** Objects by name: a plain object in 4.3, a Map in later versions. */
  objCache?: Map<string, Object3D> | Record<string, Object3D | undefined>;
  /** Listeners that the editor removes when Run is pressed again. */
  eventListeners?: object[];
}

/** What the generated logic hands to a plugin. */
export interface Logic {
  /** `_pGlob`, which is set to null when the logic is disposed. */
  globals(): StockGlobals | null | undefined;
  /** `PL`, the logic's interface for scripts. */
  api(): object | undefined;
}

/** Stock puzzles trust this cache for as long as the name or the UUID matches. */
export function cachedObject(globals: StockGlobals | null | undefined, name: string): Object3D | undefined {
  const cache = globals?.objCache;
  const object = cache instanceof Map ? cache.get(name) : cache?.[name];
  return object?.isObject3D && (object.name === name || object.uuid === name) ? object : undefined;
}

export function cacheObject(
  globals: StockGlobals | null | undefined,
  name: string,
  object: Object3D | undefined,
): void {
  const cache = globals?.objCache;
  if (cache instanceof Map) void (object ? cache.set(name, object) : cache.delete(name));
  else if (cache && !(name in Object.prototype))
    void (object ? (cache[name] = object) : Reflect.deleteProperty(cache, name));
}
