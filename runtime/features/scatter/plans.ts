/** From what the artist or a script asks for, to the copies of a scatter. */
import { fail, type Fault, show } from '../../common/errors.js';
import { checkCount, LIMITS } from '../../common/limits.js';
import { enclosingEntity } from '../../core/entities/entity.js';
import { isConcealed } from '../../engine/graph/conceal.js';
import { cellSource } from '../../engine/shaders/cell-mesh.js';
import type { Mesh, Object3D, Vector3 } from '../../engine/types.js';
import { fromMatrices } from '../fields/index.js';
import { densitiesOf } from './density.js';
import { Random } from './exact.js';
import type { Spread } from './options.js';
import { type Copies, pickKind, spread } from './spread.js';
import { Surface } from './surface.js';

/** An object's own meshes. One that has none stands for the scenery below it. */
function meshesOf(surface: Object3D): Mesh[] {
  const isMesh = (each: Object3D): each is Mesh =>
    each.isMesh === true && !cellSource(each) && 'position' in each.geometry!.attributes;
  const own = surface.resolveMultiMaterial().filter(isMesh);
  const isScenery = (child: Object3D) => !isConcealed(child) && enclosingEntity(child) === enclosingEntity(surface);
  return own.length ? own : surface.children.filter(isScenery).flatMap(meshesOf);
}

/** Places are relative to `origin`, so that 32-bit floats stay exact far from that of the world. */
export function onSurfaces(
  surfaces: Object3D[],
  origin: Vector3,
  weights: number[],
  options: Spread,
  fault: Fault,
): Copies {
  const { count, spacing, maxSlope, density } = options;
  const parts = [...new Set(surfaces)].map((surface) => {
    surface.updateWorldMatrix(true, true);
    const meshes = meshesOf(surface);
    if (!meshes.length) fail('bad-argument', `${show(surface.name)} has no mesh to scatter on. Choose a mesh.`);
    return { meshes, densities: density === undefined ? [] : densitiesOf(meshes, density, surface.name, fault) };
  });
  const densities = density === undefined ? undefined : parts.flatMap((part) => part.densities);
  const surface = new Surface(
    parts.flatMap(({ meshes }) => meshes),
    origin,
    maxSlope,
    densities,
  );
  const copies = spread(surface, weights, options);
  if (copies.kinds.length < count) {
    const cure = !surface.area
      ? `No face is within ${maxSlope}° of level. Raise maxSlope, or flip the normals.`
      : spacing
        ? `There is no room for more at a spacing of ${spacing}. Lower the spacing or the count.`
        : `The density ${show(density)} is black nearly everywhere. Paint more of it white.`;
    fault('scatter-full', `Only ${copies.kinds.length} of ${count} copies were placed. ${cure}`);
  }
  return copies;
}

export function atMatrices(given: unknown, weights: number[], seed: number): Copies {
  const list =
    Array.isArray(given) && typeof given[0] === 'object'
      ? given.flatMap((each) => Array.from((each?.elements ?? each ?? [NaN]) as number[]))
      : given;
  if (!(Array.isArray(list) || ArrayBuffer.isView(list)) || (list as number[]).length % 16)
    fail('bad-argument', `scatter: matrices must be a list of 16 numbers for each copy, not ${show(given)}.`);
  const count = checkCount('The number of matrices', (list as number[]).length / 16, LIMITS.instances);
  const matrices = list instanceof Float32Array ? list : Float32Array.from(list as number[]);
  for (let i = 0; i < matrices.length; i++)
    if (!Number.isFinite(matrices[i]))
      fail('bad-argument', `scatter: the matrix of copy ${i >> 4} is not all numbers.`);
  const random = new Random(seed);
  return {
    transforms: fromMatrices(matrices),
    kinds: new Uint16Array(count).map(() => pickKind(weights, random.next())),
  };
}
