import type { Material, Object3D, Renderer } from '../types.js';
import { isWatched } from '../watching/traps.js';

/**
 * After a load, the engine compiles the shader of every mesh. `plan` is given the loaded scene, and returns the meshes that
 * will be drawn with another shader. Each has the object to compile in its place, or null if another stands for it.
 */
export function precompileInPlaceOf(
  renderer: Renderer,
  plan: (scene: Object3D) => Map<Object3D, Object3D | null>,
): void {
  const { compileAsync } = renderer;
  renderer.compileAsync = function (scene, ...rest) {
    const standIns = plan(scene);
    if (!standIns.size) return compileAsync.call(this, scene, ...rest);
    const traverse: Object3D['traverse'] = (visit) =>
      scene.traverse((object) => {
        const standIn = standIns.get(object);
        if (standIn !== null) visit(standIn ?? object);
      });
    return compileAsync.call(this, Object.create(scene, { traverse: { value: traverse } }) as Object3D, ...rest);
  };
}

/**
 * After a load, the engine works out the shader of every mesh, which for thousands of copies takes a tenth
 * of the load. It is shown only the first of the watched meshes that would give the same answer.
 */
export function precompileCopiesOnce(renderer: Renderer): void {
  const { compileAsync } = renderer;
  renderer.compileAsync = function (scene, ...rest) {
    const traverse: Object3D['traverse'] = (visit) => {
      const firsts = new Map<unknown, Object3D>();
      scene.traverse((object) => {
        const { geometry, material, receiveShadow } = object;
        const first = geometry && isWatched(object) && firsts.get(geometry);
        if (first && first.material === material && first.receiveShadow === receiveShadow) return;
        if (!first) firsts.set(geometry, object);
        visit(object);
      });
    };
    return compileAsync.call(this, Object.create(scene, { traverse: { value: traverse } }) as Object3D, ...rest);
  };
}

/** An object that compiles as an instanced mesh with this material would. */
export function instancedStandIn(mesh: Object3D, material: Material): Object3D {
  const fields = { isInstancedMesh: { value: true }, instanceColor: { value: null }, material: { value: material } };
  return Object.create(mesh, fields) as Object3D;
}
