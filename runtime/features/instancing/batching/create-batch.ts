import { type Probe, setReachedBy } from '../../../engine/app/probes.js';
import { instancedView } from '../../../engine/shaders/instance-shader.js';
import { sourceOf } from '../../../engine/shaders/material-view.js';
import { tintOf } from '../../../engine/shaders/tint.js';
import type { App, Engine, Geometry, Mesh, Object3D } from '../../../engine/types.js';
import { boundsOf } from '../../../engine/watching/geometry.js';
import { HEAVY, trianglesOf } from '../culling/levels.js';
import { isMirrored } from '../math/affine.js';
import { extentOf } from '../math/instances.js';
import type { AnyBatch } from './any-batch.js';
import { BatchSelector } from './batch-selector.js';
import { Batch } from './batch.js';
import type { Treatment } from './extension.js';
import type { BatchMaterial } from './material-registry.js';
import type { Member } from './member.js';
import type { CellStyle } from './style.js';

/** What the grouper has found out about the first member of a new batch. */
export interface BatchPlan {
  id: string;
  member: Member;
  geometry: Geometry;
  batchMaterial: BatchMaterial;
  /** The reflection probes that reach the members. */
  probes: Probe[];
  keepsOne: boolean;
  treatments: Treatment[];
}

export function mergerOf(treatments: Treatment[]): Treatment['createMerged'] {
  return treatments.length === 1 ? treatments[0]!.createMerged : undefined;
}

/** Makes an empty batch, and the group that draws it while it is in the scene. */
export function createBatch(v3d: Engine, app: App, plan: BatchPlan): { batch: AnyBatch; group: Object3D } {
  const { id, member, geometry, batchMaterial, probes, keepsOne, treatments } = plan;
  const mesh = member.object as Mesh;
  const group = new v3d.Group();
  group.renderOrder = member.groupOrder;
  group.layers.mask = -1;

  const { receiveShadow, frustumCulled, renderOrder } = mesh;
  const castShadow = mesh.castShadow && member.shadowed;
  const settings = { castShadow, receiveShadow, frustumCulled, renderOrder, groupNames: mesh.groupNames.slice() };
  const { mask } = mesh.layers;
  const deformation = treatments.findLast((each) => each.deformation)?.deformation;
  const provideLevels = treatments.find((each) => each.provideLevels)?.provideLevels;
  const isCulledAlone = frustumCulled && (member.tag!.culledAlone || trianglesOf(geometry) >= HEAVY);
  const createMerged = mergerOf(treatments);
  const isSelective = !createMerged && (provideLevels !== undefined || isCulledAlone);
  const tinted = tintOf(mesh) !== undefined;
  if (tinted) batchMaterial.tintedView ??= instancedView(v3d, sourceOf(batchMaterial.view!), true);

  const style: CellStyle = {
    v3d,
    geometry,
    extent: extentOf(deformation ? deformation.sphere.getBoundingBox(new v3d.Box3()) : boundsOf(geometry)),
    deformation,
    material: tinted ? batchMaterial.tintedView! : batchMaterial.view!,
    tinted,
    objectInfo: batchMaterial.shading === 'object-info' || treatments.some((each) => each.readsObjectInfo),
    mirrored: isMirrored(member.world()),
    // A selector draws copies of the cells' instances, so the cells' own meshes stay out of the scene.
    group: isSelective ? new v3d.Group() : group,
    upload: (object) => app.renderer?.updateGeometry(object),
    configure(cell) {
      Object.assign(cell, settings);
      cell.layers.mask = mask;
      setReachedBy(cell, probes);
      deformation?.posing.applyTo(cell);
      // The engine frees a geometry's buffers on `dispose` only if it has met that geometry itself.
      if (!createMerged) style.upload({ geometry });
    },
  };
  if (createMerged) return { batch: createMerged(id, style, member), group };
  const selective = isSelective ? new BatchSelector(style, group, provideLevels) : undefined;
  return { batch: new Batch(id, style, keepsOne, frustumCulled, selective), group };
}
