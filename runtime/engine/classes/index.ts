import { cellSource } from '../shaders/cell-mesh.js';
import type { Object3D } from '../types.js';
import { sounds } from './audio.js';
import type { Behaviour } from './behaviour.js';
import { cameras } from './cameras.js';
import { clippingPlanes } from './clipping.js';
import { annotations, cssObjects, htmlLines } from './html.js';
import { instancedMeshes } from './instanced-meshes.js';
import { levels } from './levels.js';
import { lights } from './lights.js';
import { probes } from './probes.js';

const ALL = [
  lights,
  cameras,
  levels,
  annotations,
  cssObjects,
  htmlLines,
  sounds,
  probes,
  clippingPlanes,
  instancedMeshes,
] as unknown as Behaviour[];

/** Most objects are of a class that needs none. Each is asked several times in its life. */
const plainClasses = new WeakSet<object>();

export function behaviourOf(object: Object3D): Behaviour | undefined {
  const prototype = Object.getPrototypeOf(object) as object;
  if (plainClasses.has(prototype)) return undefined;
  const behaviour = ALL.find((each) => each.matches(object));
  if (!behaviour && !cellSource(object)) plainClasses.add(prototype);
  return behaviour;
}
