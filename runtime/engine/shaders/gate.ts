/**
 * A gate stands in the scene for instances whose draw calls depend on who is looking. It is never drawn. When a camera or
 * a light culls it, it takes the meshes for that view as its children, until the engine has walked them. So passes that
 * hide, relayer or repaint the scene's meshes meet only the gate, and its meshes do as it does.
 */
import { shareProbes } from '../app/probes.js';
import type { Box3, Engine, Geometry, InstancedMesh, Material, Object3D, Renderer } from '../types.js';
import { createCellMesh, cullWith, drawLike, type Frustum } from './cell-mesh.js';
import { sharePosing } from './posing.js';

/** What frame.ts knows of the drawing that is under way. */
export const drawing: { renderer: Renderer | undefined; frame: number } = { renderer: undefined, frame: 0 };

/** For a renderer that is not the app's. */
const USUAL_HEIGHT = 1080;
/** The meshes that are drawn with another material than their gate's. */
export const ownMaterials = new WeakSet<Object3D>();

export interface Gate extends InstancedMesh {
  /** Stands for `frustumCulled`, which must stay on. */
  culls: boolean;
}

/** `choose` is given a view's frustum and its height in pixels. */
export function createGate(
  v3d: Engine,
  source: Geometry,
  material: Material,
  bounds: Box3,
  choose: (frustum: Frustum, height: number) => readonly InstancedMesh[],
): Gate {
  const create = () => createCellMesh(v3d, source, material, { instanceMatrix: new Float32Array(16) }, bounds);
  const gate: Gate = Object.assign(create(), { culls: true });
  Object.defineProperty(gate, 'frustumCulled', { get: () => true, set: (culls: boolean) => (gate.culls = culls) });
  const last = create();
  const lent: Object3D[] = [];
  const viewport = new v3d.Vector4();
  let own: Object3D[] | undefined;

  const close = () => {
    if (own) gate.children = own;
    own = undefined;
    return false;
  };
  const adopt = (mesh: InstancedMesh) => {
    mesh.layers = gate.layers;
    mesh.matrixWorld = gate.matrixWorld;
    mesh.castShadow = gate.castShadow;
    mesh.receiveShadow = gate.receiveShadow;
    mesh.renderOrder = gate.renderOrder;
    mesh.groupNames = gate.groupNames;
    mesh.morphTargetInfluences = gate.morphTargetInfluences;
    if (!ownMaterials.has(mesh)) mesh.material = gate.material;
    shareProbes(mesh, gate);
    sharePosing(mesh, gate);
    drawLike(mesh, gate);
    return mesh;
  };
  const afterOtherRenderer = () => {
    close();
    return drawing.frame++;
  };

  cullWith(last, close);
  cullWith(gate, (frustum) => {
    const { renderer } = drawing;
    const meshes = choose(frustum, renderer?.getCurrentViewport(viewport).w ?? USUAL_HEIGHT);
    for (let i = 0; i < meshes.length; i++) lent[i] = adopt(meshes[i]!);
    lent[meshes.length] = adopt(last);
    lent.length = meshes.length + 1;
    own ??= gate.children;
    gate.children = lent;
    if (renderer) return false;
    // A script asks whether it is in view, or draws the scene with a renderer of its own.
    queueMicrotask(afterOtherRenderer);
    return meshes.length > 0;
  });
  return gate;
}
