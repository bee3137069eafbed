import type { Row } from '../../core/scene/report.js';
import { artistObject } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import type { AnyBatch } from './batching/any-batch.js';
import type { Member } from './batching/member.js';
import { ALONE, type Rule } from './batching/rules.js';
import type { Skipped } from './culling/levels.js';
import type { Selector } from './culling/selector.js';
import { AUTO_KEY } from './tags.js';
import type { Table } from '../../core/scene/report.js';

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

/** Adds what level of detail has saved, and where it has failed. */
export function reportSelectors(report: InstancingReport, selectors: Selector[]): InstancingReport {
  for (const { seen, unsimplified } of selectors) {
    report.trianglesSaved += seen ? seen.fullTriangles - seen.triangles : 0;
    if (unsimplified && !report.unsimplified.some(({ object }) => object === unsimplified.object))
      report.unsimplified.push(unsimplified);
  }
  return report;
}

export function reportOn(all: AnyBatch[], open: Member[], untracked: Iterable<[Object3D, Rule]>): InstancingReport {
  const batches = all.filter((batch) => batch.size && !batch.lone);
  const instanced = batches.reduce((sum, batch) => sum + batch.size, 0);
  const calls = batches.reduce((sum, batch) => sum + batch.calls, 0);
  const skipped = new Map<string, Skipped>();
  const skip = (object: Object3D, { reason }: Rule) => {
    const { id, name } = artistObject(object);
    skipped.set(id + reason, { object: name, reason });
  };
  for (const { object, fallback, batch, tag } of open) {
    // An untagged mesh that has no copies is normal, so it is not reported.
    const rule = fallback ?? (batch?.lone && tag?.key !== AUTO_KEY ? ALONE : undefined);
    if (rule) skip(object, rule);
  }
  for (const [object, rule] of untracked) skip(object, rule);
  return reportSelectors(
    {
      ...emptyInstancingReport(),
      batches: batches.length,
      instanced,
      drawCallsSaved: instanced - calls,
      skipped: [...skipped.values()],
    },
    batches.flatMap(({ selective }) => selective?.selector ?? []),
  );
}

export function instancingTables({
  instanced,
  batches,
  drawCallsSaved,
  trianglesSaved,
  skipped,
  unsimplified,
}: InstancingReport): Table[] {
  const savings = [`Meshes: ${instanced}, batches: ${batches}, draw calls saved: ${drawCallsSaved}`];
  if (trianglesSaved) savings.push(`Triangles saved by level of detail: ${trianglesSaved.toLocaleString('en')}`);
  const rowsOf = (list: Skipped[]) => list.map(({ object, reason }): Row => [[object, reason], { object }]);
  return [
    [['Instancing'], savings.map((line) => [[line]])],
    [['Not instanced'], rowsOf(skipped)],
    [['Not simplified'], rowsOf(unsimplified)],
  ];
}
