import { cellSource } from '../shaders/cell-mesh.js';
import type { BufferAttribute, InstancedMesh } from '../types.js';
import type { Behaviour } from './behaviour.js';

type Instanced = InstancedMesh & { isInstancedMesh?: boolean; instanceColor?: BufferAttribute | null };

export const instancedMeshes: Behaviour<Instanced> = {
  // The cells of GPU instances share their matrices, and have a `clone` of their own.
  matches: (object) => object.isInstancedMesh && !cellSource(object),

  remember({ instanceMatrix, instanceColor }) {
    const saved = [instanceMatrix, instanceColor].flatMap((each) =>
      each ? [[each, each.array.slice()] as const] : [],
    );
    return () =>
      saved.every(([attribute, values]) => {
        if (attribute.array.length !== values.length) return false;
        attribute.array.set(values);
        return true;
      });
  },

  // The next draw uploads the instances again.
  sleep: (part) => part.dispose(),
};
