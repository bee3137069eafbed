/** Decides which unlike meshes are worth drawing together. */
import { layoutOf } from '../../engine/merging/geometry-page.js';
import { materialHash, shaderKeyOf } from '../../engine/shaders/materials.js';
import type { Mesh, Object3D } from '../../engine/types.js';
import { isMirrored } from '../instancing/index.js';

/** Merging starts once it saves this share of the scene's draw calls, and at least `FEWEST_SAVED`. */
const SHARE_SAVED = 1 / 3;
const FEWEST_SAVED = 16;

/** Meshes with the same text here would be in one merged batch. Nothing, for a mesh that cannot be merged. */
export function mergeKeyOf(mesh: Mesh): string | undefined {
  const { geometry, material, matrixWorld, castShadow, receiveShadow } = mesh;
  const layout = material.transparent ? undefined : layoutOf(geometry);
  const hash = materialHash(material);
  return (
    layout &&
    [hash === material ? material.id : hash, layout, isMirrored(matrixWorld.elements), castShadow, receiveShadow].join()
  );
}

/**
 * `candidates` has the key of each mesh that could be merged, and `draws` counts all the meshes that the engine draws. A
 * merged batch has a shader program of its own, so the meshes that share a shader are taken all together or not at all.
 */
export function chooseMerged(candidates: ReadonlyMap<Mesh, string>, draws: number, hasStarted: boolean): Mesh[] {
  const byShader = new Map<unknown, { meshes: Mesh[]; keys: Set<string> }>();
  for (const [mesh, key] of candidates) {
    const shader = shaderKeyOf(mesh.material);
    if (!byShader.has(shader)) byShader.set(shader, { meshes: [], keys: new Set() });
    byShader.get(shader)!.meshes.push(mesh);
    byShader.get(shader)!.keys.add(key);
  }
  const paying = [...byShader.values()].filter(({ meshes, keys }) => meshes.length > keys.size);
  const saved = paying.reduce((sum, { meshes, keys }) => sum + meshes.length - keys.size, 0);
  const isWorthIt = saved >= FEWEST_SAVED && (hasStarted || saved >= draws * SHARE_SAVED);
  return isWorthIt ? paying.flatMap(({ meshes }) => meshes) : [];
}

/** The scene itself does not count, as the engine hides it while it loads. */
export function isShown(object: Object3D): boolean {
  return !object.parent || (object.visible && isShown(object.parent));
}
