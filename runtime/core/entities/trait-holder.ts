import type { Data } from '../../common/data.js';
import type { Fault } from '../../common/errors.js';
import type { Problems } from '../../common/problems.js';
import type { App, Engine, Object3D, Quaternion, Vector3 } from '../../engine/types.js';
import type { Definitions } from './definitions.js';

/** The events that are about one object. A feature adds its own here. */
export interface EntityEvents {
  spawn(entity: Object3D): void;
  /** The entity still has its name, parameters and traits. */
  release(entity: Object3D): void;
  /** Not sent for the traits that an entity spawns with. */
  traitAdded(object: Object3D, trait: string): void;
  /** Not sent when an entity is released. */
  traitRemoved(object: Object3D, trait: string): void;
}

/** What the runtime and other features ask of a trait, so that none of them needs to know its name. */
export interface TraitHooks {
  /** The trait has been set on an object, or removed from it. */
  changed?(holder: TraitHolder): void;
  /** Gives the value to use in place of the one that the object's `t.*` keys spell. */
  authored?(value: unknown, object: Object3D, fault: Fault): unknown;
  /** Where a save puts the entity, if not where it is now. Null leaves the entity out of the save. */
  savedPlace?(instance: never): { position: Vector3; quaternion: Quaternion } | null | undefined;
  /** A query that asks for this trait also finds previews, which no other query does. */
  findsPreviews?: boolean;
  /** Whether the trait is moving its entity now. Undo leaves such an entity alone. */
  isTransient?(value: unknown): boolean;
  /** Sync mirrors the trait although `syncTraits` does not list it: any value of it, or only an instance. */
  mirrored?: 'always' | 'if-instance';
  /** Sync says whether another user's browser moves the entity. */
  setRemote?(value: unknown, isRemote: boolean): void;
}

/** What the entities of one app need from the world around them. */
export interface Host {
  readonly v3d: Engine;
  readonly app: App;
  readonly definitions: Definitions;
  readonly traitHooks: ReadonlyMap<string, TraitHooks>;
  readonly problems: Problems;
  emit(type: keyof EntityEvents, holder: TraitHolder, detail?: string | Object3D): void;
  release(entity: Object3D): boolean;
  /** Runs `step` once all traits have been updated in this frame, or at once if they are not being updated. */
  afterTraits(step: () => void): void;
}

export interface TraitSlot {
  /** Set for an instance. The slot of a plain value may serve many holders. */
  holder?: TraitHolder;
  name: string;
  value: unknown;
  isInstance: boolean;
  /** What a defined trait was made from. */
  params?: Data;
}

export type TraitSlots = ReadonlyMap<string, TraitSlot>;
const NO_TRAITS: TraitSlots = new Map();

const HOLDER = Symbol('holder');
type Tagged = Object3D & { [HOLDER]?: TraitHolder };

/** An object that can have traits: an entity, or an ordinary scene object. */
export class TraitHolder {
  traits = NO_TRAITS;
  /** Set for entities only. */
  archetypeName: string | undefined;
  /** Whether any trait needs destroying. */
  hadInstance = false;
  /** Whether queries find it. */
  listed = false;
  /** Whether it only shows where an entity might go. It is then neither counted nor listed. */
  isPreview = false;
  /** Its traits are updated by no more seconds than it has left to live. */
  timeLeft = Infinity;
  /** False for an idle entity, and once its traits are being destroyed. */
  open = true;
  /** Changes when an entity is released, so that stale work can tell. */
  life = 0;
  #ownTraits: Map<string, TraitSlot> | undefined;

  constructor(
    readonly object: Object3D,
    readonly host: Host,
  ) {
    (object as Tagged)[HOLDER] = this;
  }

  /** Starts from traits that others have too, or from none. */
  shareTraits(traits = NO_TRAITS): void {
    this.traits = traits;
    this.#ownTraits = undefined;
  }

  /** The traits, to be changed. Shared ones are copied first. */
  editTraits(): Map<string, TraitSlot> {
    return (this.traits = this.#ownTraits ??= new Map(this.traits));
  }

  /** Makes the object an ordinary one again. */
  disown(): void {
    (this.object as Tagged)[HOLDER] = undefined;
  }

  has(name: string): boolean {
    const slot = this.traits.get(name);
    if (slot) return isOn(slot.value);
    return this.open && this.archetypeName !== undefined && this.host.definitions.intrinsic.has(name);
  }
}

export function isOn(value: unknown): boolean {
  return value !== false && value !== 0 && value != null;
}

export function holderOf(object: unknown): TraitHolder | undefined {
  return (object as Tagged | null | undefined)?.[HOLDER];
}
