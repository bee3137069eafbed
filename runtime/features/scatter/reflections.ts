/** The renderer chooses a reflection probe for a whole mesh, so copies that different probes reach are drawn apart. */
import { hookProbe, isProbe, type Probe, probesReaching } from '../../engine/app/probes.js';
import { subtree } from '../../engine/graph/graph.js';
import type { App, Engine, Matrix4, Mesh } from '../../engine/types.js';
import type { Transforms } from '../fields/index.js';
import type { ModelGroup } from './model.js';

export interface CopyGroup {
  ids: Uint32Array;
  /** For each mesh of the model, the probes that reach it. Nothing, in a scene without probes. */
  probes: Map<Mesh, Probe[]> | undefined;
}

export function probesIn({ scene }: App): Probe[] {
  const probes = scene ? subtree(scene).filter(isProbe) : [];
  for (const probe of probes) {
    probe.updateWorldMatrix(true, false);
    hookProbe(probe);
  }
  return probes;
}

/** `toWorld` is the scatter's world matrix, and `pose` goes on top of each copy's. */
export function groupByProbes(
  v3d: Engine,
  probes: Probe[],
  model: ModelGroup[],
  { ids, transforms, toWorld, pose }: { ids: Uint32Array; transforms: Transforms; toWorld: Matrix4; pose: Matrix4 },
): CopyGroup[] {
  if (!probes.length || !ids.length) return [{ ids, probes: undefined }];
  const standIns = model.flatMap(({ matrix, meshes }) =>
    meshes.map(({ source }) => ({
      source,
      matrix: matrix.clone().premultiply(pose),
      mesh: new v3d.Mesh(source.geometry, source.material),
    })),
  );
  const numbers = new Float32Array(16).fill(1, 15);
  const copy = new v3d.Matrix4();
  const groups = new Map<string, { ids: number[]; probes: Map<Mesh, Probe[]> }>();
  for (const id of ids) {
    numbers.set(transforms.points.subarray(3 * id, 3 * id + 3), 12);
    transforms.complete(id, numbers, 0);
    copy.fromArray(numbers).premultiply(toWorld);
    const reaching = standIns.map(({ matrix, mesh }) => {
      mesh.matrixWorld.multiplyMatrices(copy, matrix);
      return probesReaching(probes, mesh);
    });
    const key = reaching.map((list) => list.map((probe) => probe.id).join()).join('|');
    if (!groups.has(key))
      groups.set(key, { ids: [], probes: new Map(standIns.map(({ source }, i) => [source, reaching[i]!])) });
    groups.get(key)!.ids.push(id);
  }
  return [...groups.values()].map((group) => ({ ...group, ids: Uint32Array.from(group.ids) }));
}
