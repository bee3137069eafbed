/** The hooks through which a feature takes part in an app. */
import type { Parser } from '../../engine/gltf/parser.js';
import type { Object3D } from '../../engine/types.js';
import type { Archetype, Template } from '../entities/archetype.js';
import type { Spec } from '../markers/keys.js';
import type { Report } from './report.js';
import type { Entity } from '../entities/entity.js';
import type { Table } from './report.js';

/** The objects with authoring keys that one scan has met. */
export interface Scan {
  /** The scene, or the part of it that was scanned. */
  root: Object3D;
  /** Includes the objects that an earlier scan has met, and the objects inside templates. */
  found: [Object3D, Spec][];
  /** The markers that are about to spawn. */
  markers: Object3D[];
}

/** What a feature keeps for one app. The world calls whichever of these methods it has. */
export interface FeatureState {
  /** The three steps of a frame, in this order. Traits and systems run between the last two. `dt` is in seconds. */
  beginFrame?(dt: number): void;
  beforeSystems?(dt: number): void;
  afterSystems?(dt: number): void;

  /** A glTF file is about to be read. The parser's methods may be replaced. */
  extendParser?(parser: Parser): void;
  /** The keys of an object that has become a template have been read. */
  templateRead?(template: Template): void;
  /** The keys of a scene have been read. Its markers have not spawned yet. */
  scanned?(scan: Scan): void;
  /** A loaded or appended scene is complete. The "ready" event comes next. */
  sceneLoaded?(root: Object3D): void;
  /** A part of the scene is about to be unloaded. Without `part`, all of the scene is. */
  unloading?(part?: Object3D): void;
  unloaded?(part?: Object3D): void;

  /** What code or the scene says about an archetype has changed. */
  archetypeChanged?(archetype: Archetype): void;
  /** `register` or `define` has been called for an archetype. */
  archetypeDefined?(name: string): void;
  /** A marker has no archetype yet. It may be told again for the same marker. */
  markerWaiting?(archetype: string): void;
  /** Starts to fetch an archetype that cannot spawn yet, if it knows where from. */
  fetchArchetype?(name: string): Promise<void> | undefined;
  /** What to compile in place of a mesh of a template that has just been fetched, if it will not be drawn as it is. */
  standInFor?(mesh: Object3D, archetype: string, template: Object3D): Object3D | undefined;
  /** The archetypes that a save needs. */
  archetypesIn?(save: unknown): string[];
  /** A life has begun. The entity has its parameters, but no place and no traits yet. */
  spawning?(entity: Entity): void;
  /** `setParams` or `register` has changed an entity's parameters. */
  paramsChanged?(entity: Entity): void;
  /** Whether it spawns, moves and releases an entity by itself, so that these are no steps of the user's. */
  manages?(entity: Entity): boolean;
  /** Undo or redo has given these entities another parent or place. */
  rearranged?(entities: Entity[]): void;
  /** What undo should bring back of this feature, as a function that does so. It is the same function until that changes. */
  undoPoint?(): () => void;
  /** A live entity is about to be released, by itself and not with its whole scene or by a restore. */
  releasing?(entity: Entity): void;
  /** An entity has left the scene at the end of a life. */
  released?(entity: Entity): void;
  /** A save has been restored. These are its entities. */
  restored?(entities: Entity[]): void;
  /** The settings have changed, or the app has another scene or none. */
  settingsChanged?(): void;

  /** Adds its part to a report. */
  report?(report: Report): void;
  /** Its part of a report, as tables for people. */
  tables?(report: Report): Table[];
  /** Whether the app uses it in a way that needs no templates. Such an app is not told that its export has none. */
  isInUse?(report: Report): boolean;
  /** Its background work, if any is under way. */
  pendingWork?(): Promise<unknown> | undefined;
  /** The app is disposed. */
  dispose?(): void;
}

type Hook = keyof FeatureState;
type StateWith<K extends Hook> = Required<Pick<FeatureState, K>>;

/** The states of one app's features, in the order in which the features were added. */
export class FeatureStates {
  #byClass = new Map<object, object>();
  /** Some hooks run in each frame or at each release, so the states that have each are kept in a list. */
  #byHook = new Map<Hook, object[]>();

  add(type: object, state: object): void {
    this.#byClass.set(type, state);
    this.#byHook.clear();
  }

  get(type: object): object | undefined {
    return this.#byClass.get(type);
  }

  /** The states that have this method. */
  with<K extends Hook>(hook: K): StateWith<K>[] {
    return (this.#byHook.get(hook) ?? this.#list(hook)) as StateWith<K>[];
  }

  #list(hook: Hook): object[] {
    const states = [...this.#byClass.values()].filter((state) => hook in state);
    this.#byHook.set(hook, states);
    return states;
  }

  /** Calls this method of every state that has it. */
  tell<K extends Hook>(hook: K, argument?: Parameters<NonNullable<FeatureState[K]>>[0]): void {
    const states = this.with(hook) as Record<K, (argument: unknown) => void>[];
    for (let i = 0; i < states.length; i++) states[i]![hook](argument);
  }
}
