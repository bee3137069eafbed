import { hookFrame } from '../engine/app/frame.js';
import { precompileCopiesOnce } from '../engine/app/precompile.js';
import { listenToGraph } from '../engine/graph/graph.js';
import type { App, Engine, Object3D } from '../engine/types.js';
import { Entity, entityRecord, owningEntity } from '../entities/entity.js';
import { AUTO_KEY, emptyInstancingReport, Instancer, type InstancingReport } from '../instancing/instancer.js';
import { nodeOf, type Tag } from '../instancing/tracking/node.js';
import type { Settings } from './settings.js';
import type { Specs } from './specs.js';

/** Tells the instancer which objects are tagged, and keeps one for the app's current scene. */
export class SceneInstancing {
  #v3d: Engine;
  #app: App;
  #specs: Specs;
  #mode: Settings['instancing'];
  #instancer: Instancer | undefined;
  #stopListening: (() => void) | undefined;
  /** Keys given by `instance()`. */
  #keys = new WeakMap<Object3D, string>();

  constructor(v3d: Engine, app: App, specs: Specs) {
    this.#v3d = v3d;
    this.#app = app;
    this.#specs = specs;
    if (app.renderer) precompileCopiesOnce(app.renderer);
    hookFrame(v3d, app, {
      begin: (walks) => this.#instancer?.scene === app.scene && this.#instancer!.begin(walks),
      isOutdated: () => this.#instancer?.isOutdated() ?? true,
      resume: () => this.#instancer?.resume(),
      end: () => this.#instancer?.end(),
    });
  }

  /** Starts, stops or restarts as the scene and the mode require. */
  set(scene: Object3D | undefined, mode: Settings['instancing']): void {
    if (mode === 'off') scene = undefined;
    if (scene === this.#instancer?.scene && mode === this.#mode) return;
    this.#instancer?.clear();
    this.#stopListening?.();
    this.#mode = mode;
    this.#instancer = scene && new Instancer(this.#v3d, this.#app, scene, (object) => this.#tagOf(object));
    this.#stopListening = this.#instancer && listenToGraph(this.#instancer);
  }

  #tagOf(object: Object3D): Tag | undefined {
    if (object === this.#app.scene) return this.#mode === 'auto' ? { key: AUTO_KEY } : undefined;
    const spec = this.#specs.unchecked(object);
    const entity = entityRecord(object);
    const key = entity?.archetype.instKey ?? this.#keys.get(object) ?? spec?.instKey;
    const pooled = entity !== undefined && (key !== undefined || this.#mode === 'tagged');
    return key !== undefined || spec?.collider || pooled ? { key, collider: spec?.collider, pooled } : undefined;
  }

  tag(object: Object3D, key: string): void {
    if (!this.#keys.has(object)) owningEntity(object)?.defer(() => this.#keys.delete(object));
    this.#keys.set(object, key);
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
  }

  report(): InstancingReport {
    this.update();
    return this.#instancer?.report() ?? emptyInstancingReport();
  }
}
