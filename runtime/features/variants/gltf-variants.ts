/** The materials of the glTF extension KHR_materials_variants, which the engine does not read. */
import { cleanName } from '../../common/data.js';
import type { Parser } from '../../engine/gltf/parser.js';
import { createSwatch } from '../../engine/graph/swatches.js';
import type { Engine, Geometry, Material, Mesh, Object3D } from '../../engine/types.js';

const EXTENSION = 'KHR_materials_variants';

/** The key is a primitive's geometry, which all its copies share. The inner one is the name of a variant. */
const swatchesOf = new WeakMap<Geometry, Map<string, Mesh>>();

export const variantsOf = (mesh: Object3D) => mesh.geometry && swatchesOf.get(mesh.geometry);

export function readGltfVariants(v3d: Engine, parser: Parser): void {
  const { json, loadMesh, loadScene } = parser;
  const { variants } = Object(json.extensions?.[EXTENSION]) as { variants?: { name: string }[] };
  if (!variants) return;
  const swatches: Mesh[] = [];
  const isUsed = new Set<Geometry>();

  parser.loadMesh = async (index) => {
    const object = await loadMesh.call(parser, index);
    const meshes = object.resolveMultiMaterial();
    for (const [i, primitive] of json.meshes![index]!.primitives.entries()) {
      const { mappings } = Object(primitive.extensions?.[EXTENSION]) as {
        mappings?: { material: number; variants: number[] }[];
      };
      const mesh = meshes[i] as Mesh | undefined;
      if (!mappings || !mesh) continue;
      // Two primitives may have the same vertices and other variants.
      if (isUsed.has(mesh.geometry)) mesh.geometry = mesh.geometry.clone();
      isUsed.add(mesh.geometry);
      const byName = new Map<string, Mesh>();
      swatchesOf.set(mesh.geometry, byName);
      for (const mapping of mappings) {
        const swatch = createSwatch(v3d, mesh, (await parser.getDependency('material', mapping.material)) as Material);
        parser.assignFinalMaterial(swatch, {}, {});
        swatches.push(swatch);
        for (const variant of mapping.variants) byName.set(cleanName(String(variants[variant]?.name)), swatch);
      }
    }
    return object;
  };

  parser.loadScene = async (index) => {
    const scene = await loadScene.call(parser, index);
    for (const swatch of swatches) scene.add(swatch);
    return scene;
  };
}
