import { copyData, type Data, isData, type VectorLike } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import type { TraitInstance } from '../../core/entities/definitions.js';
import type { Host, TraitHolder } from '../../core/entities/trait-holder.js';
import { overlayTrait } from '../../core/entities/trait-values.js';
import { worldOf } from '../../core/scene/world.js';
import type { SavedTrait } from './format.js';
import { decode, encode, type Json, reconcile } from './values.js';

export function encodeFor(holder: TraitHolder, value: unknown, path: string): Json | undefined {
  const { host, object } = holder;
  return encode(value, path, (lost) =>
    host.problems.add(
      'not-saved',
      object.name,
      `${lost} is not plain data, so it is not saved. Store a name or a number instead.`,
    ),
  );
}

export function decodeFor({ v3d }: Host, json: unknown, path: string): unknown {
  return decode(json, path, (type) => new (v3d as unknown as Record<typeof type, new () => VectorLike>)[type]());
}

/** False for an instance that nothing can make again. */
export function canSaveTrait({ host, traits }: TraitHolder, name: string): boolean {
  const slot = traits.get(name);
  if (!slot || host.definitions.intrinsic.has(name)) return false;
  return !slot.isInstance || host.definitions.traits.get(name)?.create !== undefined;
}

export function saveTrait(holder: TraitHolder, name: string): SavedTrait | undefined {
  const { host, object } = holder;
  const slot = holder.traits.get(name);
  if (!slot || host.definitions.intrinsic.has(name)) return undefined;
  if (!slot.isInstance) return { value: encodeFor(holder, slot.value, name) ?? null };
  if (!host.definitions.traits.get(name)?.create) {
    host.problems.add(
      'not-saved',
      object.name,
      `The trait ${show(name)} is an instance that nothing can make again, so it is not saved. Use defineTrait.`,
    );
    return undefined;
  }
  // Parameters and fields often hold the entity or callbacks, which `create` supplies again.
  const quietly = (value: unknown) => encode(value, name, () => {});
  const instance = slot.value as TraitInstance;
  const state =
    typeof instance.save === 'function'
      ? encodeFor(holder, instance.save(), name)
      : quietly({ ...instance, requires: undefined });
  return { params: quietly(slot.params ?? {})!, ...(state !== undefined && { state }) };
}

/** What a saved trait is made from, and the state to load into it. */
export function reviveTrait(
  host: Host,
  name: string,
  saved: SavedTrait,
  path: string,
  defaultValue?: unknown,
): { value: unknown; state?: unknown } {
  const definition = host.definitions.traits.get(name);
  if (host.definitions.intrinsic.has(name)) fail('bad-save', `${path} is built in, and cannot be set.`);
  if ('value' in saved) {
    const value = reconcile(isData(defaultValue) ? undefined : defaultValue, decodeFor(host, saved.value, path), path);
    // The trait may have been defined since the save was made.
    return { value: definition ? overlayTrait(name, undefined, value, definition, fail) : value };
  }
  if (!definition?.create)
    fail('bad-save', `${path} is a trait that is not defined here. Call defineTrait(${show(name)}) first.`);
  const params = reconcile(copyData(definition.defaults), decodeFor(host, saved.params, path), path);
  return { value: params, state: decodeFor(host, saved.state, path) };
}

export function loadState(instance: unknown, state: unknown, path: string): void {
  if (state === undefined || typeof instance !== 'object' || !instance) return;
  const { load } = instance as TraitInstance;
  if (typeof load === 'function') return load.call(instance, state as never);
  if (!isData(state)) fail('bad-save', `${path} has state that is not an object, and the trait has no load().`);
  const fields = instance as Data;
  for (const [key, value] of Object.entries(state)) {
    if (typeof fields[key] !== 'function')
      fields[key] = isData(fields[key]) ? value : reconcile(fields[key], value, `${path}.${key}`);
  }
}

/** With `keepsInstance`, an instance that is there takes the state, and is not destroyed and made again. */
export function loadTrait(holder: TraitHolder, name: string, saved: SavedTrait, keepsInstance: boolean): void {
  const { value, state } = reviveTrait(holder.host, name, saved, name);
  const slot = holder.traits.get(name);
  const isKept = keepsInstance && slot?.isInstance && state !== undefined;
  loadState(isKept ? slot.value : worldOf(holder).store.traits.add(holder, name, value), state, name);
}
