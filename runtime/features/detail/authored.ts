/** The artist's own levels: children named `…_LOD0`, `…_LOD1` and so on. The meshes of the first stand for them all. */
import { defineHidden } from '../../engine/classes/behaviour.js';
import { subtree } from '../../engine/graph/graph.js';
import { instancedView } from '../../engine/shaders/instance-shader.js';
import type { Engine, Matrix4, Mesh, Object3D } from '../../engine/types.js';
import { boundsOf } from '../../engine/watching/geometry.js';
import { isMirrored, type Level, type Levels, trianglesOf } from '../instancing/index.js';

/** A copy's name goes on with ".001", "_1" or "#12". */
const LEVEL = /_LOD(\d+)(?![^\W_])/i;

function numberOf({ name, isMaterialGeneratedMesh }: Object3D): number | undefined {
  const digits = isMaterialGeneratedMesh ? undefined : LEVEL.exec(name)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The children of an object that are levels, finest first. None unless there is one numbered 0, and another. */
export function authoredLevelsOf({ children }: Object3D): Object3D[] | undefined {
  const levels = children.filter((child) => numberOf(child) !== undefined).sort((a, b) => numberOf(a)! - numberOf(b)!);
  const isChain =
    levels.length > 1 &&
    levels.every((level, i) => (i ? numberOf(level) !== numberOf(levels[i - 1]!) : numberOf(level) === 0));
  return isChain ? levels : undefined;
}

export const mayBeLevel = (object: Object3D) => numberOf(object) !== undefined;

const meshesOf = (level: Object3D) =>
  subtree(level).filter((each) => each.isMesh && !Array.isArray(each.material)) as Mesh[];

/** From a mesh's space to that of an ancestor. */
export function matrixIn(v3d: Engine, parent: Object3D | null, mesh: Object3D): Matrix4 {
  const matrix = new v3d.Matrix4();
  const own = new v3d.Matrix4();
  for (let at: Object3D | null = mesh; at && at !== parent; at = at.parent)
    matrix.premultiply(at.matrixAutoUpdate ? own.compose(at.position, at.quaternion, at.scale) : at.matrix);
  return matrix;
}

export type Layout = { mesh: Mesh; matrix: Matrix4 }[][];

/** The meshes of each level, with their matrices in the space of `mesh`, which is one of the first level's. */
export function layOut(v3d: Engine, levels: Object3D[], mesh: Mesh): Layout {
  const { parent } = levels[0]!;
  const toMesh = matrixIn(v3d, parent, mesh).invert();
  return levels.map((level) =>
    meshesOf(level).map((each) => ({ mesh: each, matrix: matrixIn(v3d, parent, each).premultiply(toMesh) })),
  );
}

function partOf(
  v3d: Engine,
  { geometry: source, material }: Mesh,
  matrix: Matrix4,
  tinted: boolean,
): Level['parts'][number] {
  const geometry = source.clone().applyMatrix4(matrix);
  const index = isMirrored(matrix.elements) ? geometry.index?.array : undefined;
  for (let i = 0; index && i < index.length; i += 3) [index[i], index[i + 1]] = [index[i + 1]!, index[i]!];
  return { geometry, material: instancedView(v3d, material, tinted) };
}

/**
 * The levels for one mesh of the first level. All of those switch together, and the first of them brings the later levels.
 * A level's error is taken to be that of a sphere with as many triangles, but all are in use by a width of 32 pixels.
 */
export function buildAuthored(v3d: Engine, layout: Layout, own: Mesh, first: Level, tinted = false): Levels {
  const box = new v3d.Box3();
  for (const { mesh, matrix } of layout[0]!) box.union(boundsOf(mesh.geometry).clone().applyMatrix4(matrix));
  const sphere = box.getBoundingSphere(new v3d.Sphere());
  let error = 0;
  const later = layout.slice(1).map((parts, i): Level => {
    const triangles = parts.reduce((sum, { mesh }) => sum + trianglesOf(mesh.geometry), 0);
    const latest = 2 ** (i + 2 - layout.length) / 16;
    error = Math.max(error * 1.25, sphere.radius * Math.min(5 / triangles, latest));
    return {
      error,
      parts: layout[0]![0]!.mesh === own ? parts.map(({ mesh, matrix }) => partOf(v3d, mesh, matrix, tinted)) : [],
    };
  });
  return { sphere, levels: [first, ...later] };
}

function missEverything(): void {}

/** A later level takes no rays, so that a pick always meets the full mesh. */
export function setIgnoresRays(mesh: Object3D, ignores: boolean): void {
  if (ignores) defineHidden(mesh, 'raycast', missEverything);
  else if (mesh.raycast === missEverything) Reflect.deleteProperty(mesh, 'raycast');
}
