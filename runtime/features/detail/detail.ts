import type { FeatureState } from '../../core/scene/feature-state.js';
import type { Report } from '../../core/scene/report.js';
import type { World } from '../../core/scene/world.js';
import { isWithin } from '../../engine/graph/graph.js';
import { reportSelectors, SceneInstancing } from '../instancing/index.js';
import { decoderLocator } from '../workers/index.js';
import { BatchLevels } from './batch-levels.js';
import { FieldLevels } from './field-levels.js';
import type { Lod } from './lod.js';
import { Simplifier } from './simplifier.js';
import { TriangleBudget } from './triangle-budget.js';

/** The levels of detail of one app. */
export class Detail implements FeatureState {
  readonly fields: FieldLevels;
  #world: World;
  #simplifier: Simplifier;
  /** It listens to each frame, so it is made only once there is a limit. */
  #budget: TriangleBudget | undefined;
  /** The setting that the batches were made with. */
  #lod: Lod | undefined;

  constructor(world: World) {
    this.#world = world;
    this.#lod = world.settings.lod;
    this.#simplifier = new Simplifier(world.v3d, world.app, world.problems, decoderLocator(world));
    this.fields = new FieldLevels(this.#simplifier);
    world.get(SceneInstancing).addExtension(new BatchLevels(world, this.#simplifier, this.fields));
  }

  settingsChanged(): void {
    const { lod, maxTriangles } = this.#world.settings;
    const { renderer } = this.#world.app;
    if (maxTriangles && renderer)
      this.#budget ??= new TriangleBudget(this.#world, renderer, () => this.pendingWork() !== undefined);
    this.#budget?.setLimit(maxTriangles || Infinity);
    if (lod !== this.#lod) this.#world.get(SceneInstancing).restart();
    this.#lod = lod;
    this.#simplifier.retry();
  }

  unloaded(): void {
    this.fields.forgetTagged(this.#world.app.scene);
  }

  pendingWork(): Promise<unknown> | undefined {
    return this.#simplifier.pendingWork();
  }

  report(report: Report): void {
    const selectors = [...this.fields.tagged].map(({ selector }) => selector);
    reportSelectors(
      report.instancing,
      selectors.filter(({ gate }) => isWithin(gate, this.#world.app.scene!)),
    );
  }

  dispose(): void {
    this.#simplifier.dispose();
  }
}
