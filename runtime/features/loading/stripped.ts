import { isData } from '../../common/data.js';
import type { GltfJson, Parser } from '../../engine/gltf/parser.js';
import type { Object3D } from '../../engine/types.js';

const stripped = new WeakSet<Object3D>();

/** Whether a loaded scene is a Verge3D export that another tool has written again, without Verge3D's extensions. */
export function wasStripped(scene: Object3D): boolean {
  return stripped.has(scene);
}

function isStripped({ asset, extensionsUsed = [], scenes = [], materials = [] }: GltfJson): boolean {
  if (extensionsUsed.some((name) => name.startsWith('S8S_'))) return false;
  // A node material is all in its extension, so nothing is left of it.
  const bare = materials.filter(
    ({ pbrMetallicRoughness = {}, extensions }) => !extensions && !Object.keys(pbrMetallicRoughness).length,
  );
  const fromVerge3D = scenes.some(({ extras }) => isData(extras) && 'coordSystem' in extras);
  const repacked = /gltfpack|gltf-transform/i.test(asset?.generator ?? '');
  if (fromVerge3D) return repacked || bare.length > 0;
  // gltfpack drops the extras as well.
  return (
    /gltfpack/i.test(asset?.generator ?? '') &&
    bare.length > materials.length / 2 &&
    !extensionsUsed.includes('KHR_lights_punctual')
  );
}

export function noteStripped(parser: Parser): void {
  if (!isStripped(parser.json)) return;
  const { loadScene } = parser;
  parser.loadScene = async (index) => {
    const scene = await loadScene.call(parser, index);
    stripped.add(scene);
    return scene;
  };
}

export const STRIPPED =
  'This Verge3D export was written again by a tool that drops its lights, world and node materials, so it draws black. Compress the original with "npx verge3d-prefab compress" instead.';
