import type { Data } from '../../common/data.js';
import { mergeData } from '../../common/merge.js';
import { conceal, isCloneOfTemplate, isConcealed } from '../../engine/graph/conceal.js';
import { isWithin } from '../../engine/graph/graph.js';
import { isVerge3DExport } from '../../engine/graph/props.js';
import type { Object3D } from '../../engine/types.js';
import { enclosingEntity, type Entity, entityRecord } from '../entities/entity.js';
import type { Store } from '../entities/store.js';
import type { Host } from '../entities/trait-holder.js';
import type { Spec } from '../markers/keys.js';
import type { FeatureStates } from './feature-state.js';
import { Spawner } from './spawner.js';
import type { Specs } from './specs.js';
import { Templates } from './templates.js';

/** Takes a scene from custom properties to entities: templates first, then markers, then pools. */
export class Staging {
  readonly spawner: Spawner;
  readonly templates: Templates;
  #host: Host;
  #store: Store;
  #specs: Specs;
  #states: FeatureStates;
  /** Objects whose keys have been acted on. */
  #done = new WeakSet<Object3D>();
  /** Archetypes whose template a `prefab` key or `define` gave, which code does not replace. */
  #fromScene = new Set<string>();
  #sawProps = false;

  constructor(host: Host, store: Store, specs: Specs, states: FeatureStates) {
    this.#states = states;
    this.#host = host;
    this.#store = store;
    this.#specs = specs;
    this.spawner = new Spawner(host, store, (archetype) => states.tell('markerWaiting', archetype));
    this.templates = new Templates(host, store, specs, states);
  }

  /** Reads everything below `root` that has not been read. Returns true if it changed what is drawn. */
  scan(root: Object3D): boolean {
    const { problems, definitions } = this.#host;
    const withKeys = this.#findKeys(root);
    const found = withKeys.filter(
      ([object, spec]) => (spec.prefab ?? spec.archetype ?? spec.traits) && !this.#done.has(object),
    );
    // The loader adds children in the order in which their data arrives.
    found.sort(([a], [b]) => compareNames(a, b));

    const touched = new Set<string>();
    const roots = new Set<Object3D>();
    for (const [object, spec] of found) {
      this.#done.add(object);
      if (spec.prefab === undefined) continue;
      const replace = !this.#fromScene.has(spec.prefab);
      roots.add(object);
      if (
        !problems.guard(object.name, 'Reading the template', () => this.templates.assign(spec.prefab!, object, replace))
      )
        continue;
      this.#fromScene.add(spec.prefab);
      this.spawner.notePool(spec.prefab, spec);
      touched.add(spec.prefab);
    }
    for (const name of definitions.archetypes.keys()) if (this.#bind(name)) touched.add(name);

    // What is concealed by now lies in a template, and waits for its copies.
    const standing = found.filter(
      ([object, spec]) => !isConcealed(object) || (roots.has(object) && spec.archetype && !isConcealed(object.parent!)),
    );
    const markers = standing.filter(([, spec]) => spec.archetype !== undefined);
    for (const [object, spec] of markers)
      if (!isConcealed(object)) conceal(object, { archetype: spec.archetype!, role: 'marker' });
    for (const [object, { traits }] of standing) {
      if (traits && !isConcealed(object)) this.#store.addOrdinary(object, traits, problems.about(object.name));
    }
    for (const [, spec] of found) if (spec.archetype !== undefined) this.spawner.notePool(spec.archetype, spec);
    for (const [object, spec] of markers) {
      this.spawner.waiting.add({ object, name: object.name, spec });
      touched.add(spec.archetype!);
    }
    this.#states.tell('scanned', { root, found: withKeys, markers: markers.map(([object]) => object) });
    this.spawner.retry();
    this.spawner.prewarm(touched);
    return roots.size + markers.length > 0;
  }

  /** The objects below `root` that have authoring keys, but for entities and clones of templates. */
  #findKeys(root: Object3D): [Object3D, Spec][] {
    const found: [Object3D, Spec][] = [];
    const visit = (object: Object3D) => {
      if (entityRecord(object) || isCloneOfTemplate(object)) return;
      const spec = this.#specs.checked(object);
      this.#sawProps ||= 'customProps' in object.userData;
      if (spec) found.push([object, spec]);
      object.children.forEach(visit);
    };
    visit(root);
    return found;
  }

  /** Whether a Verge3D export has no custom properties at all, which is what its exporter writes by default. */
  lacksProps(root: Object3D): boolean {
    return !this.#sawProps && isVerge3DExport(root);
  }

  /** Gives an archetype what code says about it. Returns true if it can spawn now and could not before. */
  #bind(name: string): boolean {
    const archetype = this.#store.declare(name);
    const was = archetype.available;
    const object = this.#fromScene.has(name) ? undefined : this.templates.wantedByCode(name);
    if (object) this.#host.problems.guard(name, 'Reading the template', () => this.#takeAsTemplate(name, object));
    else if (!this.#fromScene.has(name)) archetype.template = undefined;
    archetype.compose();
    return !was && archetype.available;
  }

  /** The object may have stood in the scene until now, with entities and traits inside it. */
  #takeAsTemplate(name: string, object: Object3D, extra?: { defaults?: Data; traits?: Data }): void {
    if (!isConcealed(object) && !enclosingEntity(object)) this.#vacate(object);
    this.templates.assign(name, object, true, extra);
  }

  #vacate(root?: Object3D): void {
    const inside = ({ object }: { object: Object3D }) => !root || isWithin(object, root);
    this.#store.releaseAll(this.#store.entities().filter(inside));
    for (const holder of [...this.#store.ordinary].filter(inside)) this.#store.dropOrdinary(holder);
    this.spawner.forget(root);
  }

  define(name: string, object: Object3D, extra?: { defaults?: Data; traits?: Data }): void {
    this.#takeAsTemplate(name, object, extra);
    this.#fromScene.add(name);
    this.#arrived(name);
  }

  /** Code has registered an archetype. Entities that markers have spawned already get what it adds. */
  registered(name: string): void {
    const archetype = this.#store.declare(name);
    const { definition, traits } = archetype;
    this.#bind(name);
    for (const entity of archetype.pool.liveEntities()) {
      const { life, object } = entity;
      if (entity.params)
        entity.params = Object.assign(
          entity.params,
          mergeData(archetype.defaults, entity.params, () => {}),
        );
      this.#states.tell('paramsChanged', entity);
      const added = [...archetype.traits].filter(([trait]) => !traits.has(trait) && !entity.traits.has(trait));
      if (entity.state === 'live')
        this.#store.addTraits(entity, new Map(added), this.#host.problems.about(object.name));
      if (entity.life === life && entity.state === 'live' && !definition.onObtain) this.#store.runOnObtain(entity);
    }
    this.#arrived(name);
  }

  #arrived(name: string): void {
    this.#states.tell('archetypeDefined', name);
    this.spawner.retry();
    this.spawner.prewarm([name]);
  }

  /** Spawns at the markers inside a new entity, and gives its parts their traits. A restore brings those entities itself. */
  applyInnerKeys(entity: Entity, restored: boolean): void {
    const inner = this.templates.innerSpecs(entity.blueprint);
    if (!inner) return;
    const { life } = entity;
    for (const { part, name, spec } of inner) {
      if (entity.life !== life) return;
      const object = entity.body.parts[part]!;
      if (spec.archetype === undefined) this.#store.addOrdinary(object, spec.traits!, this.#host.problems.about(name));
      else if (!restored || !this.spawner.isAvailable(spec.archetype))
        this.spawner.add({ object, name, spec, owner: entity });
    }
  }

  /** Forgets what came with `root`, or everything. */
  forget(root?: Object3D): void {
    this.#vacate(root);
    for (const { name } of this.templates.forget(root)) this.#fromScene.delete(name);
    if (root) return;
    this.#sawProps = false;
    this.#done = new WeakSet();
  }
}

const collator = new Intl.Collator('en', { numeric: true });

/** The order in which objects' keys are acted on. It is the same in every browser. */
export function compareNames(a: Object3D, b: Object3D): number {
  return collator.compare(a.name, b.name);
}
