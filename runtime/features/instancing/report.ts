import { artistObject, subtree } from '../../engine/graph/graph.js';
import { sourceOf } from '../../engine/shaders/material-view.js';
import { refusalOf, refusals } from '../../engine/shaders/refusals.js';
import type { Material, Object3D } from '../../engine/types.js';
import type { Batch } from './batching/batch.js';
import type { Member } from './batching/member.js';
import { ALONE, type Rule } from './batching/rules.js';
import type { Selector } from './culling/selector.js';
import { fieldMeshOf } from '../fields/field-mesh.js';
import { AUTO_KEY } from './tags.js';

export interface Skipped {
  object: string;
  reason: string;
}

export interface InstancingReport {
  /** Groups of meshes that are drawn as one. */
  batches: number;
  /** Meshes in those batches. */
  instanced: number;
  /** How many draw calls the batches save in each pass, with everything in view. */
  drawCallsSaved: number;
  skipped: Skipped[];
  /** How many triangles level of detail saved the camera in the last frame. */
  trianglesSaved: number;
  /** Meshes that have level of detail, and are drawn in full all the same. */
  unsimplified: Skipped[];
}

export function emptyInstancingReport(): InstancingReport {
  return { batches: 0, instanced: 0, drawCallsSaved: 0, skipped: [], trianglesSaved: 0, unsimplified: [] };
}

/** Adds what batches or fields with a selector have to say. */
export function reportDetail(
  report: InstancingReport,
  all: { selector: Selector; stubborn: Skipped | undefined }[],
): InstancingReport {
  for (const { selector, stubborn } of all) {
    report.trianglesSaved += selector.seen ? selector.seen.fullTriangles - selector.seen.triangles : 0;
    if (stubborn && !report.unsimplified.some(({ object }) => object === stubborn.object))
      report.unsimplified.push(stubborn);
  }
  return report;
}

export function reportOn(all: Batch[], open: Member[], untracked: Iterable<[Object3D, Rule]>): InstancingReport {
  const batches = all.filter((batch) => batch.size && !batch.lone);
  const instanced = batches.reduce((sum, batch) => sum + batch.size, 0);
  const calls = batches.reduce((sum, batch) => sum + batch.calls, 0);
  const skipped = new Map<string, Skipped>();
  const skip = (object: Object3D, { reason }: Rule) => {
    const { id, name } = artistObject(object);
    skipped.set(id + reason, { object: name, reason });
  };
  for (const { object, fallback, batch, tag } of open) {
    // Without a tag, a mesh that has no copies is no news.
    const rule = fallback ?? (batch?.lone && tag?.key !== AUTO_KEY ? ALONE : undefined);
    if (rule) skip(object, rule);
  }
  for (const [object, rule] of untracked) skip(object, rule);
  return reportDetail(
    {
      ...emptyInstancingReport(),
      batches: batches.length,
      instanced,
      drawCallsSaved: instanced - calls,
      skipped: [...skipped.values()],
    },
    batches.flatMap(({ detail }) => detail ?? []),
  );
}

/** The scatters and GPU instances that this device draws copy by copy. */
export function refusedFields(scene: Object3D): Skipped[] {
  const skipped = new Map<Object3D, Skipped>();
  for (const gate of refusals.count ? subtree(scene) : []) {
    const reason = fieldMeshOf(gate) && refusalOf(sourceOf(gate.material as Material));
    if (reason) skipped.set(artistObject(gate), { object: artistObject(gate).name, reason });
  }
  return [...skipped.values()];
}
