import { copyData, type Data, isData, isVector } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { checkCount, LIMITS } from '../../common/limits.js';
import { mergeData } from '../../common/merge.js';
import { isObject, subtree } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import type { Spec } from '../markers/keys.js';
import type { Blueprint } from './blueprint.js';
import type { ArchetypeDefinition } from './definitions.js';
import { Entity, type EntityArchetype } from './entity.js';
import { collectParts } from './parts.js';
import type { PoolOptions } from '../markers/pool-options.js';
import { Pool } from './pool.js';
import { holderOf, type Host, type TraitSlots } from './trait-holder.js';
import { hasObjects, overlayTraits, type TraitValues } from './trait-values.js';

/** An archetype's model and defaults, as a scene gives them. */
export interface Template {
  object: Object3D;
  blueprint: Blueprint;
  params?: Data;
  traits?: Data;
  /** What the keys of its root say, and those of all its parts. */
  spec: Spec;
  partSpecs: Spec[];
}

export interface ArchetypeListener {
  /** What code or the scene says about it has changed. */
  composed(archetype: Archetype): void;
  /** One of its entities is gone for good. */
  discard(this: void, entity: Entity): void;
}

const referenceIds = new WeakMap<object, number>();
let nextId = 0;

/** Objects that are not data count as equal only to themselves. */
function byReference(_key: string, value: unknown): unknown {
  if (Object(value) !== value || Array.isArray(value) || isData(value) || isVector(value)) return value;
  if (!referenceIds.has(value as object)) referenceIds.set(value as object, nextId++);
  return ['ref', referenceIds.get(value as object)];
}

/** One archetype in one app: what code and the scene say about it, and its pool. */
export class Archetype implements EntityArchetype {
  readonly pool = new Pool();
  definition: ArchetypeDefinition = {};
  template: Template | undefined;
  /** Set by a feature that can fetch it: why it cannot spawn until then, and what to do. */
  absence: string | undefined;
  /** Set with `setPool`; wins over code and scene. */
  poolOverrides: PoolOptions = {};
  defaults: Data = {};
  traits: TraitValues = new Map();
  /** The slots that its entities share until they change a trait. Unset if a trait is more than a simple value. */
  sharedTraits: TraitSlots | undefined;
  limits: PoolOptions = {};
  #host: Host;
  #listener: ArchetypeListener;
  #origin: object | undefined;

  constructor(
    host: Host,
    readonly name: string,
    listener: ArchetypeListener,
  ) {
    this.#host = host;
    this.#listener = listener;
  }

  /** False while it has neither a template nor `create`. */
  get available(): boolean {
    return this.#origin !== undefined;
  }

  /** Merges code and scene again after either has changed. The artist's values win. */
  compose(): void {
    const { definitions, problems } = this.#host;
    const { template } = this;
    const definition = definitions.archetypes.get(this.name) ?? {};
    this.definition = definition;
    const fault = problems.about(template?.object.name ?? this.name);
    this.defaults = mergeData(mergeData({}, definition.defaults, fault), template?.params, fault);
    this.traits = overlayTraits(definitions, undefined, [definition.traits, template?.traits], fault);
    this.sharedTraits = hasObjects(this.traits)
      ? undefined
      : new Map([...this.traits].map(([name, value]) => [name, { name, value, isInstance: false }]));
    this.limits = { ...definition.pool, ...template?.spec.pool, ...this.poolOverrides };
    this.#listener.composed(this);

    const origin = template?.blueprint ?? definition.create;
    if (origin !== this.#origin) this.pool.drain().forEach(this.#listener.discard);
    this.#origin = origin;
  }

  /** Its scene is gone. An entity that is still being released is destroyed when it comes back. */
  retire(): void {
    this.#origin = undefined;
    this.pool.drain().forEach(this.#listener.discard);
  }

  /** An idle entity that fits, or a new one. */
  take(params: Data | undefined, traits: TraitValues): Entity {
    const variant = this.#variant(params, traits);
    return this.pool.take(variant) ?? this.#build(params, traits, variant);
  }

  put(entity: Entity, reusable = true): void {
    const unwanted = reusable && entity.origin === this.#origin ? this.pool.put(entity) : entity;
    if (unwanted) this.#listener.discard(unwanted);
  }

  prewarm(count: number): void {
    checkCount(`The pool size of ${show(this.name)}`, count, LIMITS.poolSize);
    const { pool } = this;
    const wanted = Math.min(count, (this.limits.max ?? Infinity) - pool.live);
    const variant = this.#variant(undefined, this.traits);
    pool.reserved = Math.max(pool.reserved, wanted);
    for (let missing = wanted - pool.idle; missing > 0; missing--)
      this.put(this.#build(undefined, this.traits, variant));
  }

  /** Without `onObtain` to apply new parameters, an object from `create` fits only those that it was built with. */
  #variant(params: Data | undefined, traits: TraitValues): string {
    if (this.template || this.definition.onObtain) return '';
    return JSON.stringify([params ?? this.defaults, [...traits]], byReference);
  }

  #build(params: Data | undefined, traits: TraitValues, variant: string): Entity {
    const origin = this.#origin!;
    const blueprint = this.template?.blueprint;
    let body = blueprint?.build();
    if (!body) {
      const object: unknown = this.definition.create!(
        this.#host.app,
        copyData(params ?? this.defaults),
        copyData(Object.fromEntries(traits)),
      );
      if (!isObject(object) || holderOf(object)) {
        fail(
          'bad-argument',
          `create() of ${show(this.name)} must return a new Object3D each time, not ${isObject(object) ? 'one that is in use' : show(object)}.`,
        );
      }
      object.parent?.remove(object);
      object.position.set(0, 0, 0);
      body = collectParts(this.#host.v3d, subtree(object));
    }
    this.pool.created++;
    return new Entity(this.#host, this, body, origin, variant, blueprint);
  }
}
