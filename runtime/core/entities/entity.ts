import type { Data } from '../../common/data.js';
import { createAction, forgetAction, rewindAction } from '../../engine/app/animation.js';
import { removeFromPasses } from '../../engine/app/passes.js';
import { defineHidden } from '../../engine/classes/behaviour.js';
import { noteSlot, removeUnordered } from '../../engine/graph/slots.js';
import { syncMaterial } from '../../engine/shaders/materials.js';
import type { Action, Geometry, Object3D } from '../../engine/types.js';
import type { Animator, Blueprint } from './blueprint.js';
import type { ArchetypeDefinition } from './definitions.js';
import { nextSerial } from './names.js';
import { type EntityParts, resetParts, resetUserData } from './parts.js';
import { holderOf, type Host, TraitHolder } from './trait-holder.js';

const OWNER = Symbol('owner');
type Part = Object3D & { [OWNER]?: Entity };

/** What an entity knows of its archetype. */
export interface EntityArchetype {
  readonly name: string;
  readonly definition: ArchetypeDefinition;
  readonly defaults: Data;
  readonly pool: { previews: number; unlink(entity: Entity): void };
  /** Takes back a released entity. One that is not `reusable` is destroyed. */
  put(entity: Entity, reusable?: boolean): void;
}

/** The runtime's record of one pooled object, through all its lives. */
export class Entity extends TraitHolder {
  state: 'idle' | 'live' | 'releasing' = 'idle';
  /** Copied from the defaults when first asked for. */
  params: Data | undefined;
  /** The name of the marker that it was spawned at. */
  marker: string | undefined;
  /** The entity that this one is released with. */
  owner: Entity | undefined;
  /** Neighbours among the live entities of the pool. */
  older: Entity | undefined;
  newer: Entity | undefined;
  /** Orders the live entities of all pools. */
  serial = 0;
  readonly animator: Animator | undefined;
  #actions: Action[] | undefined;
  #cleanups: (() => void)[] | undefined;

  constructor(
    host: Host,
    readonly archetype: EntityArchetype,
    readonly body: EntityParts,
    /** What it was built from: a blueprint, or a `create` function. */
    readonly origin: object,
    /** For a `create` archetype, the parameters that it was built with. */
    readonly variant: string,
    readonly blueprint?: Blueprint,
  ) {
    super(body.parts[0]!, host);
    this.archetypeName = archetype.name;
    this.open = false;
    this.animator = blueprint?.createAnimator?.(body.parts, archetype.name);
    defineHidden(this.object, 'getObjectByName', findPart);
    for (let i = 1; i < body.parts.length; i++) (body.parts[i] as Part)[OWNER] = this;
    resetUserData(body);
    this.#name('');
  }

  get actions(): readonly Action[] {
    const { v3d, app } = this.host;
    return (this.#actions ??=
      this.animator?.createActions() ??
      this.blueprint?.clips.map((clip) => createAction(v3d, app, clip, this.body.parts)) ??
      []);
  }

  /** Makes something part of this life: `undo` runs at the release, after the handlers, and the latest first. */
  defer(undo: () => void): void {
    (this.#cleanups ??= []).push(undo);
  }

  /** Takes back a `defer`. */
  cancel(undo: () => void): void {
    const at = this.#cleanups?.lastIndexOf(undo) ?? -1;
    if (at >= 0) this.#cleanups!.splice(at, 1);
  }

  runCleanups(): void {
    for (let undo; (undo = this.#cleanups?.pop());) this.host.problems.guard(this.archetype.name, 'A cleanup', undo);
  }

  /** Brings world matrices up to date. An entity that was taken out of the scene keeps those that it had there. */
  settleMatrices(): void {
    if (this.object.parent) this.object.updateWorldMatrix(true, true);
  }

  /** Begins a life: fresh names, and animations and sounds from their start. */
  wake(): void {
    // Read first, so that its own actions are not taken for ones that were added to a life.
    const { actions, blueprint, body } = this;
    const { app } = this.host;
    this.state = 'live';
    this.open = true;
    this.serial = nextSerial();
    const suffix = '#' + this.serial;
    this.#name(suffix);

    body.ownMaterials?.forEach(([own, source]) => syncMaterial(own, source));
    for (const [part, behaviour] of body.behaviours) {
      const undo = behaviour.wake?.(part, app, body.parts);
      if (undo) this.defer(undo);
    }
    this.animator?.begin();
    for (let i = 0; i < actions.length; i++) {
      const action = actions[i]!;
      const spec = blueprint!.clips[i]!;
      rewindAction(action, spec);
      // Stock puzzles take an object's animation to be the one with the object's name.
      action.getClip().name =
        spec.name === (blueprint!.sources[0] ?? blueprint!.sources[1])!.name ? this.object.name : spec.name + suffix;
      app.actions.push(action);
      noteSlot(app.actions, action);
      if (!spec.auto) action.paused = true;
      else if (spec.delay) action.play().startAt(action.getMixer().time + spec.delay);
      else action.play();
    }
  }

  /** Ends a life, leaving the objects as they were when new. Returns false if they cannot be. */
  sleep(dropped: (geometry: Geometry) => void): boolean {
    const { v3d, app } = this.host;
    for (const action of this.actions) {
      action.stop();
      removeUnordered(app.actions, action);
    }
    this.animator?.end();
    removeFromPasses(app, this.body.parts);
    const reusable = resetParts(this.body, dropped);
    this.#name('');
    // Newer stock puzzles hold an object by its UUID, so that too lasts one life.
    for (const part of this.body.parts) part.uuid = v3d.MathUtils.generateUUID();
    this.state = 'idle';
    this.params = undefined;
    this.marker = undefined;
    this.owner = undefined;
    return reusable;
  }

  /** Frees what this copy alone holds. */
  destroy(): void {
    this.#actions?.forEach(forgetAction);
    this.body.ownMaterials?.forEach(([own]) => own.dispose());
    for (const [part, behaviour] of this.body.behaviours) behaviour.free?.(part);
    for (const part of this.body.parts) part.skeleton?.dispose();
  }

  /** Stock puzzles find objects by name and trust their cache while the name matches, so no name outlives a life. */
  #name(suffix: string): void {
    const { parts, states } = this.body;
    this.object.name = suffix && this.archetype.name + suffix;
    for (let i = 1; i < parts.length; i++) {
      const { name, renamed } = states[i]!;
      parts[i]!.name = renamed ? name + suffix : name;
    }
  }
}

/** Lets `entity.getObjectByName('Gun')` find the part that is now named "Gun#12". */
function findPart(this: Object3D, name: string): Object3D | undefined {
  const found = (Object.getPrototypeOf(this) as Object3D).getObjectByName.call(this, name);
  const body = entityRecord(this)?.body;
  return found ?? body?.parts[body.states.findIndex((state) => state.name === name)];
}

export function entityRecord(object: unknown): Entity | undefined {
  const holder = holderOf(object);
  return holder instanceof Entity ? holder : undefined;
}

/** The entity that `object` is or was built as a part of, wherever it is now, if that is not idle. */
export function owningEntity(object: Part): Entity | undefined {
  const entity = entityRecord(object) ?? object[OWNER];
  return entity?.state === 'idle' ? undefined : entity;
}

/** The nearest entity that is `object` or contains it, if it is not idle. */
export function enclosingEntity(object: Object3D | null | undefined): Entity | undefined {
  for (let at = object; at; at = at.parent) {
    const entity = entityRecord(at);
    if (entity) return entity.state === 'idle' ? undefined : entity;
  }
  return undefined;
}
