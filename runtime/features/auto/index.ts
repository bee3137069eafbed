/** `instancing: 'auto'`: makes a scene faster that has no tags. */
import { defineFeature } from '../../core/api/feature.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { Report, Table } from '../../core/scene/report.js';
import type { World } from '../../core/scene/world.js';
import { precompileInPlaceOf } from '../../engine/app/precompile.js';
import { PartsDrawing } from '../../engine/merging/parts-drawing.js';
import { EqualMaterials } from '../../engine/shaders/equal-materials.js';
import { StillShadows } from '../../engine/shadows/still-shadows.js';
import { checkAnyMode, instancing, SceneInstancing } from '../instancing/index.js';
import { drawsTable } from './draws-table.js';
import { Merging } from './merging.js';
import { Repeats } from './repeats.js';
import { standInsFor } from './stand-ins.js';

class AutoMode implements FeatureState {
  #world: World;
  /** They hook the renderer, so they are made only once the mode is on. */
  #savers: { isEnabled: boolean }[] | undefined;

  constructor(world: World) {
    const { v3d, app } = world;
    const { renderer } = app;
    this.#world = world;
    if (!renderer) return;
    let partsDrawing: PartsDrawing | undefined;
    const drawing = () => (partsDrawing ??= new PartsDrawing(v3d, app, renderer));
    const merging = new Merging(v3d, renderer, drawing);
    const batching = world.get(SceneInstancing);
    batching.createCensus = (around, accept) => new Repeats(v3d, app, around, accept, (meshes) => merging.pack(meshes));
    batching.addExtension(merging);
    precompileInPlaceOf(renderer, (scene) => (this.#isOn ? standInsFor(v3d, app, scene, drawing) : new Map()));
    this.settingsChanged();
  }

  get #isOn(): boolean {
    return this.#world.settings.instancing === 'auto';
  }

  tables({ instancing }: Report): Table[] {
    return this.#isOn ? [drawsTable(this.#world.v3d, this.#world.app, instancing)] : [];
  }

  settingsChanged(): void {
    const { v3d, app } = this.#world;
    if (this.#isOn && app.renderer)
      this.#savers ??= [new EqualMaterials(v3d, app.renderer), new StillShadows(app, app.renderer)];
    for (const saver of this.#savers ?? []) saver.isEnabled = this.#isOn;
  }
}

export const auto = defineFeature({
  name: 'auto',
  requires: [instancing],
  state: AutoMode,
  settings: { instancing: checkAnyMode },
});
