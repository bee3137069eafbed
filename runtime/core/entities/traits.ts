import { Bucket } from '../../common/bucket.js';
import { checkName, cleanName, copyData, type Data, isData } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { claims, isInstance, isInstanceOfTrait, type TraitInstance } from './definitions.js';
import type { Queries } from './queries.js';
import { type Host, isOn, type TraitHolder, type TraitSlot, type TraitSlots } from './trait-holder.js';
import { missingTrait, overlayTrait, requirementsOf, type TraitValues } from './trait-values.js';

/** Instances that are on an object now. One instance on two objects would be destroyed twice. */
const attached = new WeakSet<object>();

/** The traits of one app's objects: making, updating and destroying them. */
export class TraitStore {
  #host: Host;
  #queries: Queries;
  #updating = new Bucket<TraitSlot>();
  /** Set while the traits are being updated. */
  #afterwards: (() => void)[] | undefined;
  #removing = new WeakSet<TraitSlot>();

  constructor(host: Host, queries: Queries) {
    this.#host = host;
    this.#queries = queries;
  }

  /** Gives a holder its first traits, which are in dependency order. A `create` that throws costs that trait only. */
  start(holder: TraitHolder, values: TraitValues): void {
    const { life } = holder;
    holder.object.userData.__traits ??= {};
    for (const [name, value] of values) {
      try {
        if (typeof value === 'object') this.#check(holder, name, value);
        this.#put(holder, this.#make(holder, name, value), life);
      } catch (error) {
        this.#host.problems.caught(holder.object.name, error, `The trait ${show(name)}`);
      }
      if (holder.life !== life) return;
    }
  }

  /** Like `start`, for an entity that has just its archetype's flags, numbers and texts. */
  share(holder: TraitHolder, slots: TraitSlots): void {
    holder.shareTraits(slots);
    const values = mirror(holder);
    for (const { name, value } of slots.values()) {
      values[name] = value;
      this.#tellHooks(holder, name);
    }
  }

  add(holder: TraitHolder, name: string, given: unknown): unknown {
    const { definitions } = this.#host;
    const { life } = holder;
    name = checkName('A trait', name);
    if (!holder.open)
      fail('bad-argument', `The trait ${show(name)} cannot be added to a released entity. Spawn a new one.`);
    if (definitions.intrinsic.has(name))
      fail('bad-argument', `The trait ${show(name)} is built in and cannot be replaced.`);
    if (isInstance(given) && holder.traits.get(name)?.value === given) return given;

    const value = overlayTrait(name, undefined, given, definitions.traits.get(name), fail);
    this.#check(holder, name, value);
    // Made first, so that a create that throws leaves the old value in place.
    const slot = this.#make(holder, name, value);
    const had = holder.has(name);
    if (!isOn(slot.value)) this.#removeDependants(holder, name, true);
    this.#put(holder, slot, life);
    if (holder.life === life && had !== holder.has(name)) this.#announce(holder, name, !had);
    return slot.value;
  }

  get(holder: TraitHolder, name: string): unknown {
    const slot = holder.traits.get(name) ?? holder.traits.get(cleanName(name));
    if (slot || !holder.has(name)) return slot?.value;
    const value = this.#host.definitions.intrinsic.get(name)!(holder.object);
    holder.editTraits().set(name, { holder, name, value, isInstance: true });
    return value;
  }

  /** Removes a trait, after those that require it. */
  remove(holder: TraitHolder, name: string, announce = true): boolean {
    const slot = holder.traits.get(name);
    if (!slot) return false;
    this.#removeDependants(holder, name, announce);
    if (holder.traits.get(name) !== slot) return true;
    const { life } = holder;
    holder.editTraits().delete(name);
    this.#tellHooks(holder, name);
    if (announce) Reflect.deleteProperty(mirror(holder), name);
    this.#destroy(slot);
    if (announce && isOn(slot.value) && holder.life === life) this.#announce(holder, name, false);
    return true;
  }

  /** Destroys all of a holder's traits, latest first. */
  clear(holder: TraitHolder): void {
    holder.open = false;
    if (holder.hadInstance) for (const name of [...holder.traits.keys()].reverse()) this.remove(holder, name, false);
    const plainValues = holder.traits;
    holder.hadInstance = false;
    holder.shareTraits();
    for (const name of plainValues.keys()) this.#tellHooks(holder, name);
  }

  /** A trait was defined, or given hooks, after this holder got it as plain data. */
  upgrade(holder: TraitHolder, name: string): void {
    const slot = holder.traits.get(name);
    if (!slot || slot.isInstance || !isOn(slot.value)) return;
    if (!this.#host.definitions.traits.has(name)) return this.#tellHooks(holder, name);
    this.#host.problems.guard(holder.object.name, `The trait ${show(name)}`, () => this.add(holder, name, slot.value));
  }

  update(dt: number): void {
    const afterwards: (() => void)[] = (this.#afterwards = []);
    this.#updating.each(this.#updateOne, dt);
    this.#afterwards = undefined;
    for (const step of afterwards) step();
  }

  afterUpdate(step: () => void): void {
    if (this.#afterwards) this.#afterwards.push(step);
    else step();
  }

  #updateOne = (slot: TraitSlot, dt: number): void => {
    if (!slot.holder!.listed) return;
    try {
      (slot.value as TraitInstance).update!(Math.min(dt, slot.holder!.timeLeft));
    } catch (error) {
      this.#host.problems.caught(slot.holder!.object.name, error, `update() of the trait ${show(slot.name)}`);
    }
  };

  #check(holder: TraitHolder, name: string, value: unknown): void {
    if (isInstance(value) && attached.has(value)) {
      fail(
        'bad-argument',
        `This ${show(name)} instance is already a trait of another object. Make one instance for each.`,
      );
    }
    const missing = requirementsOf(this.#host.definitions, name, value).find((required) => !holder.has(required));
    if (missing !== undefined) fail('missing-trait', `${holder.object.name}: ${missingTrait(name, missing)}`);
  }

  #make(holder: TraitHolder, name: string, value: unknown): TraitSlot {
    if (typeof value !== 'object' || !value) return { name, value, isInstance: false };
    const definition = this.#host.definitions.traits.get(name);
    if (isInstanceOfTrait(definition, value)) return { holder, name, value, isInstance: true };
    if (!definition?.create || !isData(value) || !claims(definition, value))
      return { name, value: copyData(value), isInstance: false };
    const made = definition.create(holder.object, copyData(value), this.#host.app) ?? copyData(value);
    return { holder, name, value: made, isInstance: typeof made === 'object', params: value };
  }

  #put(holder: TraitHolder, slot: TraitSlot, life: number): void {
    const { name, value } = slot;
    // The user's create() and destroy() may add the trait again, or release the entity.
    for (let old; holder.life === life && (old = holder.traits.get(name));) {
      holder.editTraits().delete(name);
      this.#destroy(old);
    }
    if (holder.life !== life) return this.#destroy(slot);
    holder.editTraits().set(name, slot);
    this.#tellHooks(holder, name);
    if (!slot.isInstance) {
      mirror(holder)[name] = value;
      return;
    }
    Reflect.deleteProperty(mirror(holder), name);
    holder.hadInstance = true;
    attached.add(value as object);
    if (typeof (value as TraitInstance).update === 'function') this.#updating.add(slot);
  }

  #removeDependants(holder: TraitHolder, name: string, announce: boolean): void {
    for (const slot of [...holder.traits.values()].reverse()) {
      if (slot.name === name || !requirementsOf(this.#host.definitions, slot.name, slot.value).includes(name)) continue;
      // Replacing instances can make two traits require each other.
      if (this.#removing.has(slot)) continue;
      this.#removing.add(slot);
      this.remove(holder, slot.name, announce);
    }
  }

  #destroy(slot: TraitSlot): void {
    if (!slot.isInstance) return;
    const instance = slot.value as TraitInstance;
    attached.delete(instance);
    this.#updating.delete(slot);
    this.#host.problems.guard(slot.holder!.object.name, `destroy() of the trait ${show(slot.name)}`, () =>
      instance.destroy?.(),
    );
  }

  #tellHooks(holder: TraitHolder, name: string): void {
    this.#host.traitHooks.get(name)?.changed?.(holder);
  }

  #announce(holder: TraitHolder, name: string, added: boolean): void {
    this.#queries.traitChanged(holder, name);
    this.#host.emit(added ? 'traitAdded' : 'traitRemoved', holder, name);
  }
}

function mirror(holder: TraitHolder): Data {
  return (holder.object.userData.__traits ??= {}) as Data;
}
