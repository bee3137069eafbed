import { allowanceOf } from '../detail/lod.js';
import { hookFrame } from '../../engine/app/frame.js';
import { precompileCopiesOnce } from '../../engine/app/precompile.js';
import { isWithin, listenToGraph } from '../../engine/graph/graph.js';
import { hookCellDrawing } from '../../engine/shaders/cell-drawing.js';
import type { App, Engine, Object3D } from '../../engine/types.js';
import { Entity, entityRecord, owningEntity } from '../../core/entities/entity.js';
import type { Simplifier } from '../detail/simplifier.js';
import { fieldMeshOf, type FieldMesh } from '../fields/field-mesh.js';
import { Instancer } from './instancer.js';
import { emptyInstancingReport, type InstancingReport, refusedFields, reportDetail } from './report.js';
import { AUTO_KEY, Tags } from './tags.js';
import { nodeOf, type Tag } from './tracking/node.js';
import type { Settings } from '../../core/scene/settings.js';
import type { Specs } from '../../core/scene/specs.js';

/** Tells the instancer which objects are tagged, and keeps one for the app's current scene. */
export class SceneInstancing {
  #v3d: Engine;
  #app: App;
  #specs: Specs;
  #mode: Settings['instancing'];
  #lod: Settings['lod'];
  #simplifier: Simplifier;
  /** The meshes of fields that have level of detail. */
  #fields = new Set<FieldMesh>();
  #instancer: Instancer | undefined;
  #stopListening: (() => void) | undefined;
  /** Given by `instance()`, or by a scatter to the entities that wake from it. */
  #given = new WeakMap<Object3D, Tag>();

  constructor(v3d: Engine, app: App, specs: Specs, simplifier: Simplifier) {
    this.#simplifier = simplifier;
    this.#v3d = v3d;
    this.#app = app;
    this.#specs = specs;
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

  /** Starts, stops or restarts as the scene and the mode require. */
  set(scene: Object3D | undefined, { instancing: mode, lod }: Settings): void {
    if (mode === 'off') scene = undefined;
    if (scene === this.#instancer?.scene && mode === this.#mode && lod === this.#lod) return;
    this.#instancer?.clear();
    this.#stopListening?.();
    for (const { selector } of this.#fields) this.#setLod(selector.gate, false);
    this.#mode = mode;
    this.#lod = lod;
    const tags = new Tags((object) => this.#tagOf(object));
    this.#instancer = scene && new Instancer(this.#v3d, this.#app, scene, tags, this.#simplifier, this.#setLod);
    this.#stopListening = this.#instancer && listenToGraph(this.#instancer);
  }

  #setLod = (gate: Object3D, lod: Settings['lod']): void => {
    const mesh = fieldMeshOf(gate);
    // A scatter sees to its own.
    if (!mesh || mesh.field.object === gate.parent) return;
    mesh.setAllowance(this.#simplifier, allowanceOf(lod));
    this.#fields[lod ? 'add' : 'delete'](mesh);
  };

  #tagOf(object: Object3D): Tag | undefined {
    if (object === this.#app.scene)
      return { key: this.#mode === 'auto' ? AUTO_KEY : undefined, lod: this.#lod || undefined };
    const spec = this.#specs.unchecked(object);
    const entity = entityRecord(object);
    const given = this.#given.get(object);
    const lod = given?.lod ?? entity?.archetype.lod ?? spec?.lod;
    const key = entity?.archetype.instKey ?? given?.key ?? spec?.instKey ?? (lod ? 'lod' : undefined);
    const pooled = entity !== undefined && (key !== undefined || this.#mode === 'tagged');
    return key !== undefined || lod !== undefined || spec?.collider || pooled
      ? { key, collider: spec?.collider, pooled, lod }
      : undefined;
  }

  tag(object: Object3D, key: string, lod = this.#given.get(object)?.lod): void {
    if (!this.#given.has(object)) owningEntity(object)?.defer(() => this.#given.delete(object));
    this.#given.set(object, { key, lod });
    this.notice(object);
  }

  /** Objects keep the key that they had from a former parent, but not into another life. */
  released({ body: { parts } }: Entity): void {
    for (let i = 0; i < parts.length; i++) {
      const node = nodeOf(parts[i]!);
      if (node) node.tag = undefined;
    }
  }

  notice(object: Object3D): void {
    this.#instancer?.notice(object);
  }

  update(): void {
    this.#instancer?.update();
  }

  sweep(): void {
    this.#instancer?.sweep();
    for (const { selector } of this.#fields)
      if (!isWithin(selector.gate, this.#app.scene!)) this.#setLod(selector.gate, false);
  }

  report(): InstancingReport {
    this.update();
    const fields = [...this.#fields].filter(({ selector }) => isWithin(selector.gate, this.#app.scene!));
    const report = reportDetail(this.#instancer?.report() ?? emptyInstancingReport(), fields);
    if (this.#app.scene) report.skipped.push(...refusedFields(this.#app.scene));
    return report;
  }
}
