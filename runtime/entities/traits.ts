import { Bucket } from '../common/bucket.js';
import { checkName, cleanName, copyData, type Data, isData } from '../common/data.js';
import { fail, show } from '../common/errors.js';
import { isInstance, type TraitInstance } from './definitions.js';
import type { Queries } from './queries.js';
import { type Host, isOn, type Subject, type TraitSlot, type TraitSlots } from './subject.js';
import { missingTrait, overlayTrait, requirementsOf, type TraitValues } from './trait-values.js';

/** Instances that are on an object now. One instance on two objects would be destroyed twice. */
const attached = new WeakSet<object>();

/** The traits of one app's objects: making, updating and destroying them. */
export class TraitStore {
  #host: Host;
  #queries: Queries;
  #updating = new Bucket<TraitSlot>();
  #removing = new WeakSet<TraitSlot>();

  constructor(host: Host, queries: Queries) {
    this.#host = host;
    this.#queries = queries;
  }

  /** Gives a subject its first traits, which are in dependency order. A `create` that throws costs that trait only. */
  start(subject: Subject, values: TraitValues): void {
    const { life } = subject;
    subject.object.userData.__traits ??= {};
    for (const [name, value] of values) {
      try {
        if (typeof value === 'object') this.#check(subject, name, value);
        this.#put(subject, this.#make(subject, name, value), life);
      } catch (error) {
        this.#host.problems.caught(subject.object.name, error, `The trait ${show(name)}`);
      }
      if (subject.life !== life) return;
    }
  }

  /** Like `start`, for an entity that has just its archetype's flags, numbers and texts. */
  share(subject: Subject, slots: TraitSlots): void {
    subject.shareTraits(slots);
    const values = mirror(subject);
    for (const { name, value } of slots.values()) values[name] = value;
  }

  add(subject: Subject, name: string, given: unknown): unknown {
    const { definitions } = this.#host;
    const { life } = subject;
    name = checkName('A trait', name);
    if (!subject.open)
      fail('bad-argument', `The trait ${show(name)} cannot be added to a released entity. Spawn a new one.`);
    if (definitions.intrinsic.has(name))
      fail('bad-argument', `The trait ${show(name)} is built in and cannot be replaced.`);
    if (isInstance(given) && subject.traits.get(name)?.value === given) return given;

    const value = overlayTrait(name, undefined, given, definitions.traits.get(name), fail);
    this.#check(subject, name, value);
    // Made first, so that a create that throws leaves the old value in place.
    const slot = this.#make(subject, name, value);
    const had = subject.has(name);
    if (!isOn(slot.value)) this.#removeDependants(subject, name, true);
    this.#put(subject, slot, life);
    if (subject.life === life && had !== subject.has(name)) this.#announce(subject, name, !had);
    return slot.value;
  }

  get(subject: Subject, name: string): unknown {
    const slot = subject.traits.get(name) ?? subject.traits.get(cleanName(name));
    if (slot || !subject.has(name)) return slot?.value;
    const value = this.#host.definitions.intrinsic.get(name)!(subject.object);
    subject.editTraits().set(name, { subject, name, value, isInstance: true });
    return value;
  }

  /** Removes a trait, after those that require it. */
  remove(subject: Subject, name: string, announce = true): boolean {
    const slot = subject.traits.get(name);
    if (!slot) return false;
    this.#removeDependants(subject, name, announce);
    if (subject.traits.get(name) !== slot) return true;
    const { life } = subject;
    subject.editTraits().delete(name);
    if (announce) Reflect.deleteProperty(mirror(subject), name);
    this.#destroy(slot);
    if (announce && isOn(slot.value) && subject.life === life) this.#announce(subject, name, false);
    return true;
  }

  /** Destroys all of a subject's traits, latest first. */
  clear(subject: Subject): void {
    subject.open = false;
    if (subject.hadInstance) for (const name of [...subject.traits.keys()].reverse()) this.remove(subject, name, false);
    subject.hadInstance = false;
    subject.shareTraits();
  }

  /** A trait was defined after this subject got it as plain data. */
  upgrade(subject: Subject, name: string): void {
    const slot = subject.traits.get(name);
    if (!slot || slot.isInstance || !isOn(slot.value)) return;
    this.#host.problems.guard(subject.object.name, `The trait ${show(name)}`, () =>
      this.add(subject, name, slot.value),
    );
  }

  update(dt: number): void {
    this.#updating.each(this.#updateOne, dt);
  }

  #updateOne = (slot: TraitSlot, dt: number): void => {
    if (!slot.subject!.listed) return;
    try {
      (slot.value as TraitInstance).update!(dt);
    } catch (error) {
      this.#host.problems.caught(slot.subject!.object.name, error, `update() of the trait ${show(slot.name)}`);
    }
  };

  #check(subject: Subject, name: string, value: unknown): void {
    if (isInstance(value) && attached.has(value)) {
      fail(
        'bad-argument',
        `This ${show(name)} instance is already a trait of another object. Make one instance for each.`,
      );
    }
    const missing = requirementsOf(this.#host.definitions, name, value).find((required) => !subject.has(required));
    if (missing !== undefined) fail('missing-trait', `${subject.object.name}: ${missingTrait(name, missing)}`);
  }

  #make(subject: Subject, name: string, value: unknown): TraitSlot {
    if (typeof value !== 'object' || !value) return { name, value, isInstance: false };
    if (isInstance(value)) return { subject, name, value, isInstance: true };
    const definition = this.#host.definitions.traits.get(name);
    if (!definition?.create || !isData(value)) return { name, value: copyData(value), isInstance: false };
    const made = definition.create(subject.object, copyData(value), this.#host.app) ?? copyData(value);
    return { subject, name, value: made, isInstance: typeof made === 'object', params: value };
  }

  #put(subject: Subject, slot: TraitSlot, life: number): void {
    const { name, value } = slot;
    // The user's create() and destroy() may add the trait again, or release the entity.
    for (let old; subject.life === life && (old = subject.traits.get(name));) {
      subject.editTraits().delete(name);
      this.#destroy(old);
    }
    if (subject.life !== life) return this.#destroy(slot);
    subject.editTraits().set(name, slot);
    if (!slot.isInstance) {
      mirror(subject)[name] = value;
      return;
    }
    Reflect.deleteProperty(mirror(subject), name);
    subject.hadInstance = true;
    attached.add(value as object);
    if (typeof (value as TraitInstance).update === 'function') this.#updating.add(slot);
  }

  #removeDependants(subject: Subject, name: string, announce: boolean): void {
    for (const slot of [...subject.traits.values()].reverse()) {
      if (slot.name === name || !requirementsOf(this.#host.definitions, slot.name, slot.value).includes(name)) continue;
      // Replacing instances can make two traits require each other.
      if (this.#removing.has(slot)) continue;
      this.#removing.add(slot);
      this.remove(subject, slot.name, announce);
    }
  }

  #destroy(slot: TraitSlot): void {
    if (!slot.isInstance) return;
    const instance = slot.value as TraitInstance;
    attached.delete(instance);
    this.#updating.delete(slot);
    this.#host.problems.guard(slot.subject!.object.name, `destroy() of the trait ${show(slot.name)}`, () =>
      instance.destroy?.(),
    );
  }

  #announce(subject: Subject, name: string, added: boolean): void {
    this.#queries.traitChanged(subject, name);
    this.#host.emit(added ? 'traitAdded' : 'traitRemoved', subject, name);
  }
}

function mirror(subject: Subject): Data {
  return (subject.object.userData.__traits ??= {}) as Data;
}
