/** What a sleeping copy shows of its template. */
import { subtree } from '../../engine/graph/graph.js';
import { bentGeometry } from '../../engine/graph/skin.js';
import type { Engine, Matrix4, Mesh, Object3D } from '../../engine/types.js';
import { authoredLevelsOf, buildAuthored, layOut, matrixIn, neighboursOf } from '../detail/index.js';
import { fullDetail, type Levels } from '../instancing/index.js';

export interface ModelMesh {
  source: Mesh;
  /** Its place among the parts of an entity. */
  part: number;
  neighbours: Mesh['geometry'][];
  /** The artist's own levels. */
  levels: Levels | undefined;
}

/** Meshes that have the same place in the template, and so share their copies' matrices. */
export interface ModelGroup {
  /** From the meshes' space to the root's. */
  matrix: Matrix4;
  meshes: ModelMesh[];
}

/** `root` is that of a blueprint. */
export function modelOf(v3d: Engine, root: Object3D): ModelGroup[] {
  const groups = new Map<string, ModelGroup>();
  const parts = subtree(root);
  /** A template's bones need not stand as they were bound, and a sleeping copy has none. */
  const bent = (mesh: Mesh): Mesh => {
    const geometry = bentGeometry(v3d, mesh, (each) => matrixIn(v3d, root, each));
    return geometry === mesh.geometry ? mesh : (Object.create(mesh, { geometry: { value: geometry } }) as Mesh);
  };
  const visit = (object: Object3D, authored: Object3D[] | undefined) => {
    const { isMesh, isLine, isPoints, visible, layers, material } = object;
    if (
      (isMesh || isLine || isPoints) &&
      visible &&
      layers.mask &&
      !Array.isArray(material) &&
      !object.isAuxClippingMesh
    ) {
      const source = object.skeleton && !authored ? bent(object as Mesh) : (object as Mesh);
      const matrix = matrixIn(v3d, root, object);
      const key = matrix.elements.join();
      if (!groups.has(key)) groups.set(key, { matrix, meshes: [] });
      const levels =
        authored && buildAuthored(v3d, layOut(v3d, authored, source), source, fullDetail(source.geometry).levels[0]!);
      groups.get(key)!.meshes.push({ source, part: parts.indexOf(object), neighbours: neighboursOf(object), levels });
    }
    const levels = authoredLevelsOf(object);
    for (const child of object.disableChildRendering ? [] : object.children) {
      const level = levels?.indexOf(child) ?? -1;
      if (level < 1 && (visible || !child.isMaterialGeneratedMesh)) visit(child, level ? authored : levels);
    }
  };
  visit(root, undefined);
  return [...groups.values()];
}
