/** For the inspector: the draw calls before and after, and what keeps the remaining ones apart. */
import type { Row, Table } from '../../core/scene/report.js';
import { artistObject, subtree } from '../../engine/graph/graph.js';
import type { App, Engine, Mesh } from '../../engine/types.js';
import { type InstancingReport, materialRule, nodeOf } from '../instancing/index.js';
import { isShown } from './merge-plan.js';

const BATCHES = 'Each batch has its own material, vertex attributes, shadow settings or reflection probes.';
const DEFORMED = 'It is skinned, or has shape keys, so it can be drawn only with copies of itself.';
const TOO_FEW = 'Too few meshes share its material for merging to pay. Give more parts the same material.';

function reasonFor(v3d: Engine, app: App, mesh: Mesh): string {
  if (mesh.skeleton || mesh.morphTargetInfluences) return DEFORMED;
  return materialRule(v3d, app, [mesh.material].flat()[0]!, true)?.reason ?? TOO_FEW;
}

export function drawsTable(v3d: Engine, app: App, { instanced, drawCallsSaved, skipped }: InstancingReport): Table {
  const known = new Map(skipped.map(({ object, reason }) => [object, reason]));
  const namesByReason = new Map<string, string[]>();
  let single = 0;
  for (const object of app.scene ? subtree(app.scene) : []) {
    if (!object.isMesh || !isShown(object) || nodeOf(object)?.drawnBy === 'listener') continue;
    const { name } = artistObject(object);
    const reason = known.get(name) ?? reasonFor(v3d, app, object as Mesh);
    if (!namesByReason.has(reason)) namesByReason.set(reason, []);
    namesByReason.get(reason)!.push(name);
    single++;
  }
  const batchCalls = instanced - drawCallsSaved;
  const rows: Row[] = [...namesByReason].map(([reason, names]) => [
    [`${names[0]}: ${reason}`, names.length],
    { object: names[0]! },
  ]);
  if (batchCalls) rows.unshift([[BATCHES, batchCalls]]);
  return [
    ['Draw calls for the camera', 'calls'],
    [[['Before', single + instanced]], [['After', single + batchCalls]], ...rows],
  ];
}
