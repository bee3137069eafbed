import type { FeatureState } from '../../core/scene/feature-state.js';
import type { Report } from '../../core/scene/report.js';
import type { World } from '../../core/scene/world.js';
import { artistObject, subtree } from '../../engine/graph/graph.js';
import { sourceOf } from '../../engine/shaders/material-view.js';
import { refusalOf, refusals } from '../../engine/shaders/refusals.js';
import type { Material, Object3D } from '../../engine/types.js';
import type { Skipped } from '../instancing/index.js';
import { fieldMeshOf } from './field-mesh.js';

/** Adds the fields that this device draws copy by copy to the report. */
export class FieldsReport implements FeatureState {
  #world: World;

  constructor(world: World) {
    this.#world = world;
  }

  report(report: Report): void {
    const { scene } = this.#world.app;
    if (!scene || !refusals.count) return;
    const skipped = new Map<Object3D, Skipped>();
    for (const gate of subtree(scene)) {
      const reason = fieldMeshOf(gate) && refusalOf(sourceOf(gate.material as Material));
      const field = artistObject(gate);
      if (reason) skipped.set(field, { object: field.name, reason });
    }
    report.instancing.skipped.push(...skipped.values());
  }
}
