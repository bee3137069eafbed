/** A swatch is a hidden mesh that only keeps a material in the scene, where it is found by name, compiled and freed. */
import type { Engine, Material, Mesh, Object3D } from '../types.js';

const swatches = new WeakSet<Object3D>();

/** `like` is a mesh that may be given the material, so the swatch compiles the same shader. */
export function createSwatch(v3d: Engine, like: Object3D, material: Material): Mesh {
  const swatch = new v3d.Mesh(like.geometry, material);
  Object.assign(swatch, { visible: false, receiveShadow: like.receiveShadow }).layers.mask = 0;
  swatches.add(swatch);
  return swatch;
}

export const isSwatch = (object: Object3D) => swatches.has(object);
