import type { Object3D, PrefabApp, SavedTrait } from '../runtime/index.js';
import { CLIPS, ClipsField, PARAMS, readParams, readVariant, VARIANT } from './extra-fields.js';
import { type Description, type Fields, isMarkerId } from './protocol.js';
import { type Ids, SOCKET, SocketField } from './socket-field.js';
import type { Network } from './trait.js';

/** The time constant of remote motion: two batches, so that steady motion looks steady. */
const SMOOTHING_SECONDS = 0.1;

const rounded = (value: number) => Math.round(value * 1e5) / 1e5;

/** One local entity and its replica in the room. It compares fields as JSON text. */
export class Link {
  /** Local changes that wait to be sent. */
  readonly dirty = new Map<string, string>();
  /** Whether the room has yet to hear of it. */
  isNew = false;
  /** Where a marker's entity stands. */
  readonly firstParent: Object3D | null;
  #prefab: PrefabApp;
  #names: string[];
  /** The room's value that the entity stands for. */
  #agreed = new Map<string, string>();
  /** What reading the entity gave when it was last in step. A trait need not save exactly what it loaded. */
  #seen = new Map<string, string>();
  #target: Object3D | undefined;
  #isRemote = false;
  #isMine = true;
  /** An app may have a trait of its own with the name that stands for the parameters. */
  #hasParamsTrait: boolean;
  /** Set for an entity that has clips. */
  #clips: ClipsField | undefined;
  #socket: SocketField | undefined;
  /** While it is in a socket, it moves with that in each browser, and the room keeps this transform. */
  #pluggedAt: number[] | undefined;

  constructor(
    prefab: PrefabApp,
    readonly id: string,
    readonly entity: Object3D,
    readonly options: Network,
    ids: Ids,
  ) {
    this.#prefab = prefab;
    this.firstParent = entity.parent;
    options.id = id;
    this.#hasParamsTrait = prefab.getTrait(entity, PARAMS) !== undefined;
    const unlisted = [...prefab.traitHooks()].filter(([, hooks]) => hooks.mirrored).map(([name]) => name);
    // The page may have an earlier release of the runtime.
    if ('playingClips' in prefab && Object.keys(prefab.animations(entity)).length)
      this.#clips = new ClipsField(prefab, entity);
    if ('connections' in prefab && options.syncTraits.includes('transform'))
      this.#socket = new SocketField(prefab, entity, ids);
    const hasVariant = 'boundParams' in prefab && prefab.boundParams(entity).length > 0;
    // The socket comes first, as it decides what the transform means.
    const extras = [this.#socket && SOCKET, this.#clips && CLIPS, hasVariant && VARIANT].filter(
      (name) => typeof name === 'string',
    );
    this.#names = [...new Set([...extras, ...options.syncTraits, ...unlisted])];
    for (const name of this.#names) if (!options.syncTraits.includes(name)) this.#agreed.set(name, 'null');
    for (const name of this.#names) this.#seen.set(name, this.#read(name));
  }

  describe(): Description {
    const { syncTraits, syncFrequency, priority, persistent } = this.options;
    return {
      archetype: this.#prefab.archetypeOf(this.entity)!,
      params: readParams(this.#prefab, this.entity),
      network: { syncTraits, syncFrequency, priority },
      persistent,
    };
  }

  /** A marker's entity has the same parent everywhere. Any other is mirrored in the scene, by its world transform. */
  get #frame(): Object3D | undefined {
    const { parent } = this.entity;
    if (isMarkerId(this.id) || !parent?.parent) return undefined;
    parent.updateWorldMatrix(true, false);
    return parent;
  }

  #meansParams(name: string): boolean {
    return name === PARAMS && !this.#hasParamsTrait;
  }

  #read(name: string): string {
    const { entity } = this;
    if (name === CLIPS && this.#clips) return JSON.stringify({ value: this.#clips.read() });
    if (name === VARIANT) return JSON.stringify({ value: readVariant(this.#prefab, entity) });
    if (name === SOCKET && this.#socket) {
      const value = this.#socket.read();
      this.#pluggedAt = value ? (this.#pluggedAt ?? this.#pose()) : undefined;
      return JSON.stringify(value && { value });
    }
    if (this.#meansParams(name)) return JSON.stringify({ value: readParams(this.#prefab, entity) });
    if (name !== 'transform') {
      const saved = this.#prefab.saveTrait(entity, name) ?? null;
      // A plain value under the name of such a trait is the app's own.
      const isOnlyForInstances = this.#prefab.traitHooks().get(name)?.mirrored === 'if-instance';
      const isOwn = isOnlyForInstances && saved && 'value' in saved && !this.options.syncTraits.includes(name);
      return JSON.stringify(isOwn ? null : saved);
    }
    return JSON.stringify([...(this.#pluggedAt ?? this.#pose()), Number(entity.visible)]);
  }

  #pose(): number[] {
    const { entity } = this;
    let { position, quaternion, scale } = entity;
    const frame = this.#frame;
    if (frame) {
      [position, quaternion, scale] = [position.clone(), quaternion.clone(), scale.clone()];
      entity.matrix
        .clone()
        .compose(position, quaternion, scale)
        .premultiply(frame.matrixWorld)
        .decompose(position, quaternion, scale);
    }
    return [...position.toArray(), ...quaternion.toArray(), ...scale.toArray()].map(rounded);
  }

  /** Notes what has changed locally, or with `all`, everything. */
  collect(all = false): void {
    for (const name of this.#names) {
      // Each browser's logic may play clips, and the owner's count.
      if (name === CLIPS && !this.#isMine) continue;
      const value = this.#read(name);
      if (all ? value === 'null' && value === this.#agreed.get(name) : value === this.#seen.get(name)) continue;
      if (name === 'transform') this.#target = undefined;
      for (const values of [this.dirty, this.#seen, this.#agreed]) values.set(name, value);
    }
  }

  /** Takes on the room's values, except where a local change is on its way. */
  follow(fields: Fields, isPending: (name: string) => boolean, smoothly: boolean): void {
    const { entity } = this;
    // A local change that has not been noticed yet must not be lost. A manual entity keeps its own until it is flushed.
    if (smoothly && this.options.syncFrequency !== 'manual') this.collect();
    for (const name of this.#names) {
      const value = fields[name] ?? null;
      const text = JSON.stringify(value);
      if (this.dirty.has(name) || isPending(name) || text === this.#agreed.get(name)) continue;
      this.#agreed.set(name, text);
      if (name === 'transform') this.#moveTo(value as number[] | null, smoothly);
      else if (name === SOCKET) this.#showSocket(value as SavedTrait | null);
      else if (name === CLIPS || name === VARIANT || this.#meansParams(name))
        this.#showExtra(name, value as SavedTrait | null, smoothly);
      else if (value) this.#prefab.loadTrait(entity, name, value as SavedTrait);
      else this.#prefab.removeTrait(entity, name);
      this.#seen.set(name, this.#read(name));
    }
  }

  #showSocket(field: SavedTrait | null): void {
    this.#target = undefined;
    this.#socket?.show(field && 'value' in field ? field.value : null);
    // Once it is out of the socket, the room's transform counts again, even if that has not changed.
    this.#read(SOCKET);
    this.#agreed.delete('transform');
    this.#seen.set('transform', this.#read('transform'));
  }

  #showExtra(name: string, field: SavedTrait | null, smoothly: boolean): void {
    if (!field || !('value' in field)) return;
    if (name === CLIPS) this.#clips?.show(field.value, smoothly);
    else this.#prefab.setParams(this.entity, field.value as Record<string, unknown>);
  }

  /** Only its owner's browser moves an entity. The others follow its transform, and their traits are told so. */
  setDriven(isMine: boolean): void {
    this.#isMine = isMine;
    const isRemote = !isMine && this.options.syncTraits.includes('transform');
    if (!isRemote && !this.#isRemote) return;
    this.#isRemote = isRemote;
    for (const [name, hooks] of this.#prefab.traitHooks()) {
      const value = hooks.setRemote && this.#prefab.getTrait(this.entity, name);
      if (value) hooks.setRemote!(value, isRemote);
    }
  }

  #moveTo(values: number[] | null, smoothly: boolean): void {
    if (!values) return;
    const { entity } = this;
    const position = entity.position.clone().fromArray(values);
    const quaternion = entity.quaternion.clone().fromArray(values, 3).normalize();
    const scale = entity.scale.clone().fromArray(values, 7);
    const frame = this.#frame;
    if (frame)
      entity.matrix
        .clone()
        .compose(position, quaternion, scale)
        .premultiply(frame.matrixWorld.clone().invert())
        .decompose(position, quaternion, scale);
    entity.visible = values[10] === 1;
    // One that waits for its holder stands where the room last saw it.
    if (this.#pluggedAt && entity.parent?.parent) return;
    this.#target = { position, quaternion, scale } as Object3D;
    if (!smoothly) this.#approach(1);
  }

  /** Moves on towards the room's transform, unless something local has moved the entity meanwhile. */
  smooth(dt: number): void {
    if (!this.#target) return;
    if (this.#read('transform') !== this.#seen.get('transform')) {
      this.#target = undefined;
      return;
    }
    this.#approach(1 - Math.exp(-dt / SMOOTHING_SECONDS));
    this.#seen.set('transform', this.#read('transform'));
  }

  #approach(share: number): void {
    const { position, quaternion, scale } = this.entity;
    const target = this.#target!;
    const turn =
      quaternion.x * target.quaternion.x +
      quaternion.y * target.quaternion.y +
      quaternion.z * target.quaternion.z +
      quaternion.w * target.quaternion.w;
    const near =
      position.distanceTo(target.position) + scale.distanceTo(target.scale) < 2e-3 && Math.abs(turn) > 1 - 1e-6;
    if (near || share > 0.999) {
      share = 1;
      this.#target = undefined;
    }
    position.lerp(target.position, share);
    quaternion.slerp(target.quaternion, share);
    scale.lerp(target.scale, share);
  }
}
