import { cleanName } from '../../common/data.js';
import type { Geometry, Object3D } from '../types.js';
import type { GltfJson } from './parser.js';

const layersOf = new WeakMap<Geometry, Map<string, string>>();

/** Verge3D's exporters write the artist's names of colour attributes, and the loader gives them only to materials. */
export function noteColorLayers(def: NonNullable<GltfJson['meshes']>[number], mesh: Object3D): void {
  const { colorLayers = {} } = (def.extensions?.S8S_v3d_mesh ?? {}) as { colorLayers?: Record<string, string> };
  const entries = Object.entries(colorLayers).map(([name, semantic]): [string, string] => {
    const index = Number(semantic.split('_')[1]);
    return [cleanName(name), index ? `color${index + 1}` : 'color'];
  });
  if (entries.length) mesh.traverse(({ geometry }) => geometry && layersOf.set(geometry, new Map(entries)));
}

/** By the artist's name, the geometry's name of each colour attribute. */
export function colorLayersOf(geometry: Geometry): ReadonlyMap<string, string> {
  return layersOf.get(geometry) ?? new Map();
}
