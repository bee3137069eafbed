/** A clipping plane works through the materials of the meshes that it cuts, which the engine tells once, at the load. */
import { subtree } from '../graph/graph.js';
import type { Material, Object3D } from '../types.js';
import { beforeNextFrame, type Behaviour } from './behaviour.js';

interface ClippingPlane extends Object3D {
  isClippingPlaneObject?: boolean;
  plane: { clone(): ClippingPlane['plane'] };
  crossSection: boolean;
  needsClippingPlane(mesh: Object3D): boolean;
  assignToObject(mesh: Object3D, renderOrder: number): void;
  createCrossSectionPlane(planes: object[], renderOrder: number): void;
  cleanupAuxMeshes(mesh?: Object3D): void;
}

const isClippingPlane = (object: Object3D): object is ClippingPlane => 'isClippingPlaneObject' in object;

/** Below the engine's own range, so that the stencil passes of one plane's cross section stay together. */
let renderOrder = -1e9;

/** Meshes that have a plane in their own template or copy, and that the planes of other copies leave alone. */
const exempt = new WeakSet<Object3D>();

function retract(clipper: ClippingPlane, meshes: Iterable<Object3D>, materials: Iterable<Material>): void {
  for (const material of materials) {
    const planes = material.clippingPlanes?.filter((plane) => plane !== clipper.plane);
    if (planes) material.clippingPlanes = planes.length ? planes : null;
  }
  for (const mesh of meshes) clipper.cleanupAuxMeshes(mesh);
  clipper.cleanupAuxMeshes();
}

const materialsOf = (meshes: Object3D[]) => meshes.flatMap(({ material }) => material ?? []);

/** Stops the planes inside a template from cutting anything. */
export function retractPlanes(template: Object3D, scene: Object3D | null): void {
  for (const clipper of subtree(template).filter(isClippingPlane)) {
    const meshes = [template, scene ?? template]
      .flatMap(subtree)
      .filter((each) => each.isMesh && !each.isAuxClippingMesh);
    retract(clipper, meshes, materialsOf(meshes));
    template.traverse((part) => exempt.add(part));
  }
}

/** The parts that a plane among them cuts. Each copy needs its own materials for these. */
export function clippedParts(parts: readonly Object3D[]): Object3D[] {
  const clippers = parts.filter(isClippingPlane);
  return parts.filter((part) => clippers.some((clipper) => clipper.needsClippingPlane(part)));
}

export const clippingPlanes: Behaviour<ClippingPlane> = {
  matches: isClippingPlane,

  link: (part, source) => {
    part.plane = source.plane.clone();
  },

  wake(clipper, app, parts) {
    for (const part of parts) exempt.add(part);
    let meshes: Object3D[] = [];
    let materials: Material[] = [];
    const cancel = beforeNextFrame(app, clipper, (scene) => {
      meshes = subtree(scene).filter(
        (mesh) => clipper.needsClippingPlane(mesh) && (parts.includes(mesh) || !exempt.has(mesh)),
      );
      materials = materialsOf(meshes);
      for (const mesh of meshes) clipper.assignToObject(mesh, renderOrder++);
      if (clipper.crossSection) clipper.createCrossSectionPlane([], renderOrder++);
      app.renderer!.localClippingEnabled = true;
      app.postprocessing?.composer?.setStencil(true);
    });
    return () => {
      cancel();
      retract(clipper, meshes, materials);
    };
  },
};
