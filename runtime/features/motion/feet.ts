import { fail, show } from '../../common/errors.js';
import { enclosingEntity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import { isConcealed } from '../../engine/graph/conceal.js';
import { isObject, objectNamed, subtree } from '../../engine/graph/graph.js';
import { visibleBounds } from '../../engine/graph/picking.js';
import { cellSource } from '../../engine/shaders/cell-mesh.js';
import type { Mesh, Object3D, Vector3 } from '../../engine/types.js';
import { followReference, isEntityReference, referenceTo } from '../spatial/index.js';
import { type Footing, Ground } from './ground.js';

export type SurfacesInput = Object3D | string | readonly (Object3D | string)[];

/** A walker steps up onto what is no higher than this share of its height, plus the rise of a steep slope. */
const STEP = 0.3;
const STEEPEST = 2;

const grounds = new WeakMap<Mesh, Ground>();
const FOOTING: Footing = { top: 0, below: 0, above: 0 };

function groundsOf(surface: Object3D): Ground[] {
  const isGround = (each: Object3D): each is Mesh =>
    each.isMesh === true &&
    !cellSource(each) &&
    !isConcealed(each) &&
    enclosingEntity(each) === enclosingEntity(surface);
  const meshes = subtree(surface).filter(isGround);
  if (!meshes.length) fail('bad-value', `Its motion.on ${show(surface.name)} has no mesh to walk on. Choose a mesh.`);
  return meshes.map((mesh) => grounds.get(mesh) ?? grounds.set(mesh, new Ground(mesh)).get(mesh)!);
}

/** Keeps one walker standing on its surfaces. */
export class Feet {
  #surfaces: unknown[];
  #grounds: Ground[] | undefined;
  /** How far its origin is above its lowest point, and how high it can step. */
  #offset = 0;
  #step = 0;

  constructor(surfaces: SurfacesInput) {
    this.#surfaces = [surfaces].flat();
    if (!this.#surfaces.every((each) => typeof each === 'string' || isObject(each) || isEntityReference(each)))
      fail('bad-value', `motion.on must be an object, its name, or a list of those, not ${show(surfaces)}.`);
  }

  /** Looks for the surfaces, unless it has done so. Throws if one is not in the scene. */
  prepare(world: World, walker: Object3D): void {
    if (this.#grounds) return;
    const surfaces = this.#surfaces.map(
      (each) =>
        (isObject(each)
          ? each
          : isEntityReference(each)
            ? followReference(world, each, walker)
            : objectNamed(world.app.scene, each as string)) ??
        fail('unknown-object', `Its motion.on ${show(each)} is no object in the scene. Correct the name.`),
    );
    this.#surfaces = surfaces;
    this.#grounds = surfaces.flatMap(groundsOf);
    const bounds = visibleBounds(world.v3d, walker);
    if (bounds.isEmpty()) return;
    this.#offset = walker.matrixWorld.elements[13]! - bounds.min.y;
    this.#step = STEP * (bounds.max.y - bounds.min.y);
  }

  /** Sets the height of a place that it has reached by a step of this length. Where there is no ground, the height stays. */
  stand(place: Vector3, stepLength: number, frame: number): void {
    const grounds = this.#grounds!;
    FOOTING.top = place.y - this.#offset + this.#step + STEEPEST * stepLength + 1e-6;
    FOOTING.below = -Infinity;
    FOOTING.above = Infinity;
    for (let i = 0; i < grounds.length; i++) {
      grounds[i]!.refresh(frame);
      grounds[i]!.search(place, FOOTING);
    }
    const height = FOOTING.below > -Infinity ? FOOTING.below : FOOTING.above;
    if (height < Infinity) place.y = height + this.#offset;
  }

  /** The surfaces, as objects once they have been found. */
  get surfaces(): unknown[] {
    return this.#surfaces;
  }

  save(): unknown[] {
    return this.#surfaces.map((each) => (isObject(each) ? (referenceTo(each) ?? each.name) : each));
  }
}
