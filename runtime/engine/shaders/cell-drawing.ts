/** The draw call of every instanced mesh of ours goes through here: those of batches, crowds, scatters and GPU instances. */
import type { Engine, InstancedMesh, Material, Renderer } from '../types.js';
import { cellSource } from './cell-mesh.js';
import { guardLinking, programFault } from './link-guard.js';
import { createView, sourceOf } from './material-view.js';
import { OneByOne } from './one-by-one.js';
import { posingOf } from './posing.js';
import { refusalOf, refuse } from './refusals.js';

const passViews = new WeakMap<Material, Material>();

/**
 * A shadow pass draws all meshes with one material. The renderer would work out that material's program anew at each
 * change between a plain mesh and an instanced one, and often compile another. So cells get a view of it.
 */
function viewForCells(material: Material): Material {
  let view = passViews.get(material);
  if (!view) {
    view = sourceOf(material) === material ? createView(material, () => 'cell') : material;
    if (view !== material) material.addEventListener('dispose', view.dispose);
    passViews.set(material, view);
  }
  return view;
}

export function hookCellDrawing(v3d: Engine, renderer: Renderer): void {
  const { renderBufferDirect: draw } = renderer;
  let oneByOne: OneByOne | undefined;
  guardLinking(renderer);

  const drawCell: typeof draw = (camera, scene, geometry, material, object, group) => {
    const cell = object as InstancedMesh;
    const posing = posingOf(cell);
    const subject = posing ?? sourceOf(cell.material);
    if (!refusalOf(subject)) {
      const view = viewForCells(material);
      draw.call(renderer, camera, scene, geometry, view, cell, group);
      const fault = programFault(renderer, view);
      if (!fault) return;
      // Poses are on the GPU alone, so the frame is drawn again, with those characters left to the engine.
      refuse(subject, fault, posing !== undefined);
    }
    if (!posing) drawOneByOne(camera, scene, geometry, material, cell, group);
  };

  const drawOneByOne: typeof draw = (camera, scene, _geometry, material, cell, group) => {
    oneByOne ??= new OneByOne(v3d, renderer);
    oneByOne.draw(cell as InstancedMesh, material, camera, (mesh, own) =>
      draw.call(renderer, camera, scene, mesh.geometry, own, mesh, group),
    );
  };

  renderer.renderBufferDirect = (camera, scene, geometry, material, object, group) =>
    (cellSource(object) ? drawCell : draw).call(renderer, camera, scene, geometry, material, object, group);
}
