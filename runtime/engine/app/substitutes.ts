import type { Material, Object3D, Renderer } from '../types.js';

/** Gives the material to draw an object with, in place of the one that a pass has chosen. */
export type Substitute = (object: Object3D, material: Material) => Material;

const installed = new WeakMap<Renderer, Set<Substitute>>();

/** Changes materials at the draw call itself, so that no script or puzzle ever meets the substitute. */
export function substituteMaterials(renderer: Renderer, substitute: Substitute): void {
  if (!installed.has(renderer)) installed.set(renderer, new Set());
  const all = installed.get(renderer)!;
  if (all.has(substitute)) return;
  all.add(substitute);
  const { renderBufferDirect } = renderer;
  renderer.renderBufferDirect = (camera, scene, geometry, material, object, group) =>
    renderBufferDirect.call(renderer, camera, scene, geometry, substitute(object, material), object, group);
}
