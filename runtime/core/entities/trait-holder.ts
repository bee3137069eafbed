import type { Data } from '../../common/data.js';
import type { Problems } from '../../common/problems.js';
import type { App, Engine, Object3D } from '../../engine/types.js';
import type { Pointer } from '../../features/pointer/pointer.js';
import type { LiveSet, Spatial } from '../../features/spatial/spatial.js';
import type { Characters } from '../../features/characters/characters.js';
import type { Definitions } from './definitions.js';

export interface EntityEvents {
  spawn(entity: Object3D): void;
  /** The entity still has its name, parameters and traits. */
  release(entity: Object3D): void;
  /** Not sent for the traits that an entity spawns with. */
  traitAdded(object: Object3D, trait: string): void;
  /** Not sent when an entity is released. */
  traitRemoved(object: Object3D, trait: string): void;
  /** A placeable entity was put down. */
  placed(entity: Object3D): void;
  /** Placing was given up. */
  cancelled(entity: Object3D): void;
  /** Its `motion` has reached the target. */
  arrived(object: Object3D): void;
}

/** What the entities of one app need from the world around them. */
export interface Host {
  readonly v3d: Engine;
  readonly app: App;
  readonly definitions: Definitions;
  readonly problems: Problems;
  readonly spatial: Spatial;
  readonly pointer: Pointer;
  readonly characters: Characters;
  emit(type: keyof EntityEvents, holder: TraitHolder, trait?: string): void;
  release(entity: Object3D): boolean;
  entitiesOf(archetype: string): LiveSet;
  /** The trait `tint` was set or removed. */
  tintChanged(holder: TraitHolder): void;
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
