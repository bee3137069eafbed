import type { Object3D, Renderer } from '../types.js';
import { isWatched } from '../watching/traps.js';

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
