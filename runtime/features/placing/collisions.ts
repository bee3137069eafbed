import type { LiveSet } from '../../core/entities/queries.js';
import type { World } from '../../core/scene/world.js';
import { isWithin } from '../../engine/graph/graph.js';
import { visibleBounds } from '../../engine/graph/picking.js';
import type { Engine, Object3D } from '../../engine/types.js';
import { createBox, halvesOf, type OrientedBox, placeBox, Spatial, sweep } from '../spatial/index.js';

/** Things that only touch, as they do on a grid, do not overlap. */
const SLACK = 1e-3;

/** The turned box around an object's visible meshes, and how far that reaches from the object's origin. */
function footprintOf(v3d: Engine, object: Object3D): { box: OrientedBox; reach: number } | undefined {
  object.updateWorldMatrix(true, false);
  const { matrixWorld } = object;
  const bounds = visibleBounds(v3d, object, matrixWorld.clone().invert());
  if (bounds.isEmpty()) return undefined;
  const box = createBox();
  placeBox(box, halvesOf(bounds), matrixWorld.elements);
  const { center, radius } = bounds.getBoundingSphere(new v3d.Sphere());
  return { box, reach: (center.length() + radius) * matrixWorld.getMaxScaleOnAxis() };
}

/** Tests the entity that is being placed against the placeable entities near it. */
export class Collisions {
  #world: World;
  #placeables: LiveSet;
  /** The placeables whose reach is in `#longestReach`. Each is measured once while one entity is being placed. */
  #measured = new WeakSet<Object3D>();
  #lastItems: Object3D[] | undefined;
  #longestReach = 0;

  constructor(world: World) {
    this.#world = world;
    this.#placeables = world.store.queries.get({ with: ['placeable'] });
  }

  #measureNewcomers(): void {
    const { items } = this.#placeables;
    if (items === this.#lastItems) return;
    this.#lastItems = items;
    for (const object of items.filter((each) => !this.#measured.has(each))) {
      this.#measured.add(object);
      this.#longestReach = Math.max(this.#longestReach, footprintOf(this.#world.v3d, object)?.reach || 0);
    }
  }

  overlapsAny(object: Object3D): boolean {
    const { v3d } = this.#world;
    const own = footprintOf(v3d, object);
    if (!own) return false;
    this.#measureNewcomers();
    const origin = object.getWorldPosition(new v3d.Vector3());
    const near = this.#world
      .get(Spatial)
      .near(this.#placeables, origin, own.reach + this.#longestReach, Infinity, object);
    return near.some(({ object: other }) => {
      if (!other.parent || isWithin(other, object) || isWithin(object, other)) return false;
      const footprint = footprintOf(v3d, other);
      return footprint !== undefined && sweep(own.box, footprint.box, { from: 0, to: 0 }, -SLACK);
    });
  }
}
