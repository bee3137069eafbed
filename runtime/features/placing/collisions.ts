import type { LiveSet } from '../../core/entities/queries.js';
import { holderOf } from '../../core/entities/trait-holder.js';
import type { World } from '../../core/scene/world.js';
import { isWithin, subtree } from '../../engine/graph/graph.js';
import { visibleBounds } from '../../engine/graph/picking.js';
import type { Engine, Object3D } from '../../engine/types.js';
import { createBox, halvesOf, type OrientedBox, placeBox, Spatial, sweep } from '../spatial/index.js';

/** Things that only touch, as they do on a grid, do not overlap. */
const SLACK = 1e-3;

const isPlaceable = (object: Object3D) => holderOf(object)?.has('placeable') === true;

/** The turned box around an object's visible meshes, and how far that reaches from its origin. A placeable inside it has its own. */
function footprintOf(v3d: Engine, object: Object3D): { box: OrientedBox; reach: number } | undefined {
  object.updateWorldMatrix(true, false);
  const { matrixWorld } = object;
  const bounds = visibleBounds(v3d, object, matrixWorld.clone().invert(), isPlaceable);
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

  /** It may reach into whatever holds `socket`. The placeables that it carries are tested too. */
  overlapsAny(carried: Object3D, socket?: Object3D): boolean {
    const isExcused = (other: Object3D) =>
      !other.parent ||
      isWithin(other, carried) ||
      isWithin(socket, other) ||
      (!socket && !this.#hasLeft(carried, other));
    return subtree(carried).some((each) => (each === carried || isPlaceable(each)) && this.#overlaps(each, isExcused));
  }

  /** An entity that a script has put inside another may overlap it. One that is pulled from a socket may not. */
  #hasLeft(carried: Object3D, other: Object3D): boolean {
    return !isWithin(carried, other) || this.#world.specs.unchecked(carried.parent!)?.socket !== undefined;
  }

  #overlaps(object: Object3D, isExcused: (other: Object3D) => boolean): boolean {
    const { v3d } = this.#world;
    const own = footprintOf(v3d, object);
    if (!own) return false;
    this.#measureNewcomers();
    const origin = object.getWorldPosition(new v3d.Vector3());
    const near = this.#world
      .get(Spatial)
      .near(this.#placeables, origin, own.reach + this.#longestReach, Infinity, object);
    return near.some(({ object: other }) => {
      if (isExcused(other)) return false;
      const footprint = footprintOf(v3d, other);
      return footprint !== undefined && sweep(own.box, footprint.box, { from: 0, to: 0 }, -SLACK);
    });
  }
}
