import type { Archetype, Template } from '../../core/entities/archetype.js';
import type { ArchetypeDefinition } from '../../core/entities/definitions.js';
import { type EntityArchetype, entityRecord, owningEntity } from '../../core/entities/entity.js';
import type { Spec } from '../../core/markers/keys.js';
import { readSpec } from '../../core/markers/spec.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { Report } from '../../core/scene/report.js';
import type { Settings } from '../../core/scene/settings.js';
import type { World } from '../../core/scene/world.js';
import { hookFrame } from '../../engine/app/frame.js';
import { instancedStandIn, precompileCopiesOnce } from '../../engine/app/precompile.js';
import type { Parser } from '../../engine/gltf/parser.js';
import { listenToGraph } from '../../engine/graph/graph.js';
import { hookCellDrawing } from '../../engine/shaders/cell-drawing.js';
import { instancedView } from '../../engine/shaders/instance-shader.js';
import type { Material, Object3D } from '../../engine/types.js';
import type { BatchExtension } from './batching/extension.js';
import { materialRule } from './batching/rules.js';
import type { CreateCensus } from './census.js';
import { Instancer } from './instancer.js';
import { emptyInstancingReport, type InstancingReport, instancingTables } from './report.js';
import { AUTO_KEY, Tags } from './tags.js';
import { nodeOf, type Tag } from './tracking/node.js';
import { loadCopiesWatched, watchBlueprint } from './watched-loading.js';
import type { Entity } from '../../core/entities/entity.js';
import type { Table } from '../../core/scene/report.js';

declare module '../../core/scene/settings.js' {
  interface Settings {
    /** `'tagged'` by default. `'auto'` also finds repeated meshes that have no tag. */
    instancing?: 'tagged' | 'auto' | 'off';
  }
}

declare module '../../core/entities/definitions.js' {
  interface ArchetypeOptions {
    /** Draw all live entities in one batch per mesh. */
    instanced?: boolean;
  }
}

declare module '../../core/scene/report.js' {
  interface Report {
    instancing: InstancingReport;
  }
}

/** Tells the instancer which objects are tagged, and keeps one for the app's current scene. */
export class SceneInstancing implements FeatureState {
  /** Set by the feature that brings the 'auto' mode. */
  createCensus: CreateCensus | undefined;
  #world: World;
  #extensions: BatchExtension[] = [];
  #mode: Settings['instancing'];
  #instancer: Instancer | undefined;
  #stopListening: (() => void) | undefined;
  /** The tags that code has given to objects. */
  #given = new WeakMap<Object3D, Tag>();
  /** The keys that `instance()` has given to archetypes, and each archetype's key from all sources. */
  #chosenKeys = new WeakMap<EntityArchetype, string>();
  #archetypeKeys = new WeakMap<EntityArchetype, string | undefined>();

  constructor(world: World) {
    const { v3d, app } = world;
    this.#world = world;
    if (app.renderer) {
      precompileCopiesOnce(app.renderer);
      hookCellDrawing(v3d, app.renderer);
    }
    hookFrame(v3d, app, {
      begin: (walks) => this.#instancer?.scene === app.scene && this.#instancer!.begin(walks),
      isOutdated: () => this.#instancer?.isOutdated() ?? true,
      resume: () => this.#instancer?.resume(),
      end: () => this.#instancer?.end(),
    });
  }

  addExtension(extension: BatchExtension): void {
    this.#extensions = [...this.#extensions, extension].sort((a, b) => Number(a.isLast ?? 0) - Number(b.isLast ?? 0));
    if (this.#instancer) this.restart();
  }

  #wantedScene(): Object3D | undefined {
    return this.#world.settings.instancing === 'off' ? undefined : this.#world.scene;
  }

  settingsChanged(): void {
    if (this.#wantedScene() !== this.#instancer?.scene || this.#world.settings.instancing !== this.#mode)
      this.restart();
  }

  /** Gives every mesh back to the engine, and reads all tags again in the next frame. */
  restart(): void {
    const { v3d, app, settings } = this.#world;
    const scene = this.#wantedScene();
    this.#instancer?.clear();
    this.#stopListening?.();
    this.#mode = settings.instancing;
    const tags = new Tags((object) => this.#ownTagOf(object), this.#extensions);
    this.#instancer = scene && new Instancer(v3d, app, scene, tags, this.#extensions, this.createCensus);
    this.#stopListening = this.#instancer && listenToGraph(this.#instancer);
  }

  #ownTagOf(object: Object3D): Tag | undefined {
    const isScene = object === this.#world.app.scene;
    const spec = isScene ? undefined : this.#world.specs.unchecked(object);
    let tag = isScene ? { key: this.#mode === 'auto' ? AUTO_KEY : undefined } : this.#tagFromKeys(object, spec);
    for (const extension of this.#extensions) tag = extension.ownTag?.(object, spec, tag) ?? tag;
    return tag;
  }

  #tagFromKeys(object: Object3D, spec: Spec | undefined): Tag | undefined {
    const entity = entityRecord(object);
    const given = this.#given.get(object);
    const key = (entity && this.keyOf(entity.archetype)) ?? given?.key ?? spec?.instKey;
    const pooled = entity && (key !== undefined || this.#mode === 'tagged') ? true : undefined;
    return key !== undefined || spec?.collider || pooled
      ? { ...given, key, collider: spec?.collider, pooled }
      : undefined;
  }

  #asksForInstancing(...sources: (Spec | ArchetypeDefinition)[]): boolean {
    return this.#extensions.some((extension) => extension.asksForInstancing?.(sources));
  }

  #hasKey(spec: Spec | undefined): boolean {
    return spec !== undefined && (spec.instKey !== undefined || this.#asksForInstancing(spec));
  }

  /** The key of an archetype's entities, if they are instanced. */
  keyOf(archetype: EntityArchetype): string | undefined {
    return this.#archetypeKeys.get(archetype);
  }

  archetypeChanged(archetype: Archetype): void {
    const { name, definition, template } = archetype;
    const isAsked = definition.instanced || this.#asksForInstancing(template?.spec ?? {}, definition);
    const key = template?.spec.instKey ?? this.#chosenKeys.get(archetype) ?? (isAsked ? name : undefined);
    this.#archetypeKeys.set(archetype, key);
    if (key !== undefined && template) watchBlueprint(this.#world.v3d, template.blueprint);
  }

  /** Its entities may have become instanced. */
  archetypeDefined(name: string): void {
    for (const { object } of this.#world.store.declare(name).pool.liveEntities()) this.#instancer?.notice(object);
  }

  templateRead({ partSpecs, blueprint }: Template): void {
    if (partSpecs.some((spec) => this.#hasKey(spec))) watchBlueprint(this.#world.v3d, blueprint);
  }

  standInFor(mesh: Object3D, name: string, template: Object3D): Object3D | undefined {
    const { v3d, app, store, specs } = this.#world;
    const material = mesh.material as Material;
    const isInstanced = this.keyOf(store.declare(name)) !== undefined || this.#hasKey(specs.unchecked(template));
    if (!isInstanced || !this.#instancer || mesh.skeleton || materialRule(v3d, app, material, false)) return undefined;
    const view = instancedView(v3d, material);
    material.addEventListener('dispose', view.dispose);
    return instancedStandIn(mesh, view);
  }

  extendParser(parser: Parser): void {
    const { v3d, settings, definitions } = this.#world;
    if (settings.instancing === 'off') return;
    loadCopiesWatched(v3d, parser, settings.instancing === 'auto', ({ name = '', extras }) =>
      this.#hasKey(readSpec(definitions.keys, String(name), [extras])),
    );
  }

  /** An entity, or a part of one, has the tag until its release. */
  tagObject(object: Object3D, tag: Tag): void {
    const before = this.#given.get(object);
    if (!before) owningEntity(object)?.defer(() => this.#given.delete(object));
    this.#given.set(object, { ...before, ...tag });
    this.#instancer?.notice(object);
  }

  tagArchetype(name: string, key: string): void {
    const archetype = this.#world.store.declare(name);
    if (this.keyOf(archetype) !== undefined) return;
    this.#chosenKeys.set(archetype, key);
    archetype.compose();
    this.archetypeDefined(name);
  }

  /** Objects keep the key that they had from a former parent, but not into another life. */
  released({ body: { parts } }: Entity): void {
    for (let i = 0; i < parts.length; i++) {
      const node = nodeOf(parts[i]!);
      if (node) node.tag = undefined;
    }
  }

  /** The batches are built during the load, so that the first frame does not wait for them. */
  sceneLoaded(): void {
    this.#instancer?.update();
  }

  /** It has no background work of its own, but updating the batches starts that of its extensions. */
  pendingWork(): undefined {
    this.#instancer?.update();
  }

  unloaded(part?: Object3D): void {
    if (part) this.#instancer?.sweep();
  }

  report(report: Report): void {
    this.#instancer?.update();
    report.instancing = this.#instancer?.report() ?? emptyInstancingReport();
  }

  tables(report: Report): Table[] {
    return instancingTables(report.instancing);
  }

  isInUse(report: Report): boolean {
    return this.#mode !== 'tagged' || report.instancing.instanced > 0;
  }
}
