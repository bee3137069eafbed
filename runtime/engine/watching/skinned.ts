/** What a watched `SkinnedMesh` has besides the traps of any mesh. */
import { raycastSkin } from '../graph/skin.js';
import type { Engine, Intersection, Matrix4, Mesh, Raycaster } from '../types.js';

const INVERSE = Symbol('bindMatrixInverse');
type Skinned = Mesh & { [INVERSE]?: Matrix4 };

/** The engine's constructor reads the weights. */
export function sampleSkinnedMesh(v3d: Engine): Mesh {
  const geometry = new v3d.BufferGeometry();
  geometry.attributes.skinWeight = new v3d.BufferAttribute(new Float32Array(0), 4);
  return new v3d.SkinnedMesh(geometry);
}

export function skinnedMembers(v3d: Engine): PropertyDescriptorMap & ThisType<Skinned> {
  return {
    // The engine updates this in its walks, which pass over a dormant mesh.
    bindMatrixInverse: {
      get() {
        const matrix = this.bindMode === 'attached' ? this.matrixWorld : this.bindMatrix!;
        return (this[INVERSE] ??= new v3d.Matrix4()).copy(matrix).invert();
      },
      set(matrix: Matrix4) {
        this[INVERSE] = matrix;
      },
    },
    raycast: {
      writable: true,
      value(raycaster: Raycaster, hits: Intersection[]) {
        if (this.skeleton && !this.isAuxClippingMesh) raycastSkin(v3d, this, raycaster, hits);
      },
    },
  };
}
