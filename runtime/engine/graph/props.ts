import type { Object3D } from '../types.js';

const meshExtras = new WeakMap<Object3D, unknown>();

/** When a node and its mesh both have `customProps`, the loader keeps only the node's. */
export function rememberMeshExtras(object: Object3D, extras: unknown): void {
  meshExtras.set(object, extras);
}

export function shareMeshExtras(copy: Object3D, source: Object3D): void {
  if (meshExtras.has(source)) meshExtras.set(copy, meshExtras.get(source));
}

/** The `extras` that apply to an object, weakest first: its mesh data's, then its own. */
export function extrasOf(object: Object3D): unknown[] {
  if (object.isMaterialGeneratedMesh) return [];
  // With several materials, the mesh data's properties land on the material meshes.
  const first = object.children[0];
  const mesh = meshExtras.get(object) ?? (first?.isMaterialGeneratedMesh ? first.userData : undefined);
  return mesh ? [mesh, object.userData] : [object.userData];
}

/** Only Verge3D's own exporters write this. */
export function isVerge3DExport(scene: Object3D): boolean {
  return 'coordSystem' in scene.userData;
}

/** Whether the object was exported from a program in which Z is up. */
export function isZUp(object: Object3D | null): boolean {
  while (object && !isVerge3DExport(object)) object = object.parent;
  return object?.userData.coordSystem === 'Z_UP_RIGHT';
}

/** The frames a second of the scene that the object was exported from. The stock puzzles assume 24 too. */
export function frameRateOf(object: Object3D | null): number {
  while (object && !object.userData.animFrameRate) object = object.parent;
  return Number(object?.userData.animFrameRate ?? 24);
}
