import type { App, Box3, Engine, Intersection, Matrix4, Object3D, Raycaster, Vector3 } from '../types.js';
import { boundsOf } from '../watching/geometry.js';

/** A position in the window, as a mouse or pointer event has it. */
export interface ScreenPoint {
  clientX: number;
  clientY: number;
}

/** Where a pointer points: at a position in the window or, in VR and AR, along a ray in the world. */
export type Aim = ScreenPoint | { origin: Vector3; direction: Vector3 };

export function rayAt(v3d: Engine, app: App, aim: Aim): Raycaster | undefined {
  const camera = app.getCamera(true);
  if (!camera || !app.renderer) return undefined;
  const raycaster = new v3d.Raycaster();
  if ('direction' in aim) raycaster.set(aim.origin, aim.direction);
  else {
    const { left, top, width, height } = app.renderer.domElement.getBoundingClientRect();
    const x = ((aim.clientX - left) / width) * 2 - 1;
    const y = 1 - ((aim.clientY - top) / height) * 2;
    raycaster.setFromCamera({ x, y }, camera);
  }
  return raycaster;
}

/** The nearest mesh under a ray. Like stock picking it tests a flat list, as a hidden parent does not hide its children. */
export function firstHit(raycaster: Raycaster, roots: Object3D[]): Intersection | undefined {
  const meshes: Object3D[] = [];
  for (const root of roots) root.traverse((object) => object.isMesh && meshes.push(object));
  return raycaster.intersectObjects(meshes, false)[0];
}

/** The box around an object's visible meshes, in world space or, through `toSpace`, in another. It leaves out what `skips`. */
export function visibleBounds(
  v3d: Engine,
  root: Object3D,
  toSpace?: Matrix4,
  skips?: (branch: Object3D) => boolean,
): Box3 {
  const bounds = new v3d.Box3();
  const box = new v3d.Box3();
  const matrix = new v3d.Matrix4();
  root.updateWorldMatrix(true, true);
  const visit = ({ geometry, visible, matrixWorld, isGroup, children }: Object3D) => {
    for (const child of children) if (!skips?.(child)) visit(child);
    if (!geometry || !visible || isGroup) return;
    bounds.union(
      box.copy(boundsOf(geometry)).applyMatrix4(toSpace ? matrix.multiplyMatrices(toSpace, matrixWorld) : matrixWorld),
    );
  };
  visit(root);
  return bounds;
}
