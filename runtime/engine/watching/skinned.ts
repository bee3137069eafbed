/** What a watched `SkinnedMesh` has besides the traps of any mesh. */
import type { Engine, Intersection, Matrix4, Mesh, Raycaster } from '../types.js';

const INVERSE = Symbol('bindMatrixInverse');
type Skinned = Mesh & { [INVERSE]?: Matrix4 };

type Raycast = (v3d: Engine, mesh: Mesh, raycaster: Raycaster, hits: Intersection[]) => void;
let ownRaycast: Raycast | undefined;

/** Replaces the engine's raycast for watched skinned meshes. */
export function setSkinnedRaycast(raycast: Raycast): void {
  ownRaycast = raycast;
}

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
        if (!ownRaycast) (v3d.SkinnedMesh.prototype as Mesh).raycast.call(this, raycaster, hits);
        else if (this.skeleton && !this.isAuxClippingMesh) ownRaycast(v3d, this, raycaster, hits);
      },
    },
  };
}
