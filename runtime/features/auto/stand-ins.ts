/** Has the engine compile, behind its preloader, the shaders that merged meshes will be drawn with. */
import type { PartsDrawing } from '../../engine/merging/parts-drawing.js';
import { instancedStandIn } from '../../engine/app/precompile.js';
import { layoutOf } from '../../engine/merging/geometry-page.js';
import { instancedView } from '../../engine/shaders/instance-shader.js';
import { shaderKeyOf } from '../../engine/shaders/materials.js';
import type { App, Engine, Mesh, Object3D } from '../../engine/types.js';
import { Surroundings } from '../instancing/index.js';
import { Repeats } from './repeats.js';

/** Foresees which meshes of a loaded scene will be merged. A wrong guess costs only a compilation in the first frame. */
export function standInsFor(
  v3d: Engine,
  app: App,
  scene: Object3D,
  drawing: () => PartsDrawing,
): Map<Object3D, Object3D | null> {
  let merged: Mesh[] = [];
  const census = new Repeats(
    v3d,
    app,
    new Surroundings(v3d, app),
    () => {},
    (meshes) => {
      merged = meshes;
    },
  );
  scene.updateMatrixWorld();
  scene.traverse((object) => object.isMesh && census.add(object as Mesh, {}));
  census.settle(scene);

  const standIns = new Map<Object3D, Object3D | null>();
  const shaders = new Set<string>();
  for (const mesh of merged) {
    const { material, geometry } = mesh;
    const shader = `${shaderKeyOf(material)},${layoutOf(geometry)}`;
    if (shaders.has(shader)) standIns.set(mesh, null);
    else {
      const view = instancedView(v3d, material);
      material.addEventListener('dispose', view.dispose);
      standIns.set(mesh, instancedStandIn(mesh, drawing().viewOf(view)));
    }
    shaders.add(shader);
  }
  return standIns;
}
