import type { Asset } from './asset.js';
import { compressWithDraco } from './draco.js';
import { compressWithMeshopt } from './meshopt.js';
import { meshName, trianglesOf } from './primitives.js';

export type Method = 'Draco' | 'Meshopt';

export function isCompressed({ extensionsUsed = [] }: { extensionsUsed?: string[] }): boolean {
  return extensionsUsed.some((name) => /(draco_mesh|meshopt)_compression/.test(name));
}

/** Compresses the triangles in place. Returns a line for each mesh with a primitive that is left as it is. */
export async function compressGeometry(asset: Asset, method: Method): Promise<string[]> {
  if (isCompressed(asset.json)) throw new Error('It is compressed already. Start from the original export.');
  if (!asset.json.meshes.length) throw new Error('It has no meshes.');
  const triangles = trianglesOf(asset);
  if (!triangles.length) throw new Error('It has no triangles.');
  const refused = method === 'Draco' ? await compressWithDraco(asset, triangles) : [];
  if (method === 'Meshopt') await compressWithMeshopt(asset, triangles);
  asset.settleViews();

  const [offered, left] = [triangles, refused].map((list) => new Set(list.flatMap(({ users }) => users)));
  return asset.json.meshes.flatMap(({ primitives }, mesh) =>
    primitives.flatMap((primitive, i) => {
      if (offered!.has(primitive) && !left!.has(primitive)) return [];
      const reason = left!.has(primitive)
        ? 'Draco refused it, as it does when no triangle has an area'
        : 'it is not a list of triangles';
      return `Left uncompressed: primitive ${i + 1} of the mesh "${meshName(asset, mesh)}", because ${reason}.`;
    }),
  );
}
