import type { LiveSet } from '../../core/entities/queries.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { type GraphListener, listenToGraph } from '../../engine/graph/graph.js';
import type { App, Engine, Intersection, Object3D, Raycaster, Vector3 } from '../../engine/types.js';
import { forgetWrites } from '../../engine/watching/changes.js';
import { watcherFor } from '../../engine/watching/watcher.js';
import { fromPoint } from './boxes.js';
import { MeshIndex } from './mesh-index.js';
import { ObjectIndex, touchSubtree } from './object-index.js';
import { NO_SLEEPERS, type Sleepers } from './sleepers.js';

export interface Neighbour {
  object: Object3D;
  distance: number;
  order: number;
}

/** A smaller set is searched by looking at each object. */
const WORTH_INDEXING = 32;

const byDistance = (a: Neighbour, b: Neighbour) => a.distance - b.distance || a.order - b.order;

function measurePosition({ matrixWorld: { elements } }: Object3D, boxes: Float64Array, at: number): void {
  for (let axis = 0; axis < 3; axis++) boxes[at + axis] = boxes[at + axis + 3] = elements[12 + axis]!;
}

/** What is where in one app's scene. Each index is made when it is first asked, and until then nothing is followed. */
export class Spatial implements FeatureState, GraphListener {
  /** A feature that has copies without objects puts them here, so that searches, picks and touches can wake them. */
  sleepers: Sleepers = NO_SLEEPERS;
  #v3d: Engine;
  #app: App;
  #scene: Object3D | undefined;
  #meshes: MeshIndex | undefined;
  #positions = new Map<LiveSet, ObjectIndex>();
  #stopListening: (() => void) | undefined;

  constructor({ v3d, app }: World) {
    this.#v3d = v3d;
    this.#app = app;
  }

  added(_parent: Object3D, child: Object3D): void {
    this.#meshes?.added(child);
    touchSubtree(child);
  }

  removed(_parent: Object3D, child: Object3D): void {
    child.traverse(this.#detached);
    touchSubtree(child);
  }

  #detached = (object: Object3D): void => {
    forgetWrites(object);
    this.#meshes?.removed(object);
    this.#meshes?.boxes.detached(object);
    for (const index of this.#positions.values()) index.detached(object);
  };

  /** The nearest mesh under a ray, of those that `accept` takes. */
  firstHit(raycaster: Raycaster, accept?: (mesh: Object3D) => boolean): Intersection | undefined {
    const { scene } = this.#app;
    if (!scene) return undefined;
    if (scene !== this.#scene) {
      this.#meshes?.boxes.clear();
      this.#meshes = new MeshIndex((this.#scene = scene), watcherFor(this.#v3d));
      this.#stopListening ??= listenToGraph(this);
    }
    return this.#meshes!.firstHit(raycaster, accept);
  }

  #indexOf(objects: LiveSet): ObjectIndex | undefined {
    let index = this.#positions.get(objects);
    if (index || objects.size < WORTH_INDEXING) return index;
    this.#stopListening ??= listenToGraph(this);
    index = objects.listener = new ObjectIndex(watcherFor(this.#v3d), measurePosition);
    this.#positions.set(objects, index);
    for (const object of objects.items) index.add(object);
    return index;
  }

  /** Up to `most` objects whose origins are within `radius` of a point, nearest first, and of equals the oldest. */
  near(objects: LiveSet, point: Vector3, radius: number, most: number, except?: Object3D): Neighbour[] {
    const found: Neighbour[] = [];
    const take = ({ object, order }: Omit<Neighbour, 'distance'>, distance: number) => {
      if (object === except || !(distance <= radius)) return radius;
      const count = found.push({ object, distance, order });
      // Trimming now and then keeps the search short, at no more than a constant cost for each.
      if (count >= 2 * most - 1) {
        found.sort(byDistance).length = most;
        radius = found[most - 1]?.distance ?? -1;
      }
      return radius;
    };
    const index = this.#indexOf(objects);
    if (index) index.search(fromPoint(point), radius, take);
    else {
      const position = point.clone();
      objects.items.forEach((object, order) =>
        take({ object, order }, object.getWorldPosition(position).distanceTo(point)),
      );
    }
    return found.sort(byDistance).slice(0, most);
  }

  unloading(part?: Object3D): void {
    if (!part) this.dispose();
  }

  dispose(): void {
    this.#meshes?.boxes.clear();
    for (const [objects, index] of this.#positions) {
      objects.listener = undefined;
      index.clear();
    }
    this.#positions.clear();
    this.#stopListening?.();
    this.#meshes = this.#scene = this.#stopListening = undefined;
  }
}
