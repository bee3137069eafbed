import type { Box3, Mesh, Object3D } from '../types.js';

export interface Probe extends Object3D {
  isCubeReflectionProbe?: boolean;
  isPlaneReflectionProbe?: boolean;
  influenceGroup?: string | null;
  visibilityGroup?: string | null;
  influenceDistance?: number;
  intersectsMesh(mesh: Object3D): boolean;
  /** Of a plane: half its size, and the box that it reaches in its own space. */
  planeSize?: { x: number; y: number };
  boundingBox?: Box3;
  setSize(width: number, height: number): void;
}

const REACHED_BY = Symbol('probes');
type Batched = Object3D & { [REACHED_BY]?: readonly Probe[] };
const hooked = new WeakSet<Probe>();

export function isProbe(object: Object3D): object is Probe {
  const probe = object as Probe;
  return probe.isCubeReflectionProbe === true || probe.isPlaneReflectionProbe === true;
}

/** The engine works out a plane's box only as it draws the plane, by a method whose name differs between versions. */
export function measureReach({ planeSize, boundingBox, influenceDistance = 0, scale }: Probe): void {
  if (!planeSize || !boundingBox) return;
  const height = influenceDistance / scale.y;
  boundingBox.min.set(-planeSize.x, -height, -planeSize.y);
  boundingBox.max.set(planeSize.x, height, planeSize.y);
}

/** The renderer asks each probe whether it reaches a mesh. A cell answers as its members would. */
export function hookProbe(probe: Probe): void {
  if (hooked.has(probe)) return;
  hooked.add(probe);
  measureReach(probe);
  const { intersectsMesh } = probe;
  Object.defineProperty(probe, 'intersectsMesh', {
    value: (mesh: Batched) => mesh[REACHED_BY]?.includes(probe) ?? intersectsMesh.call(probe, mesh),
    writable: true,
  });
}

export function setReachedBy(cell: Batched, probes: readonly Probe[]): void {
  cell[REACHED_BY] = probes;
}

export function touchesPlane(cell: Batched): boolean {
  return cell[REACHED_BY]?.some((probe) => probe.isPlaneReflectionProbe) ?? false;
}

export function shareProbes(mesh: Batched, like: Batched): void {
  mesh[REACHED_BY] = like[REACHED_BY];
}

/** The probes whose volume a mesh touches. A probe with an influence group goes by group names instead. */
export function probesReaching(probes: readonly Probe[], mesh: Mesh): Probe[] {
  return probes.filter((probe) => !probe.influenceGroup && probe.intersectsMesh(mesh));
}
