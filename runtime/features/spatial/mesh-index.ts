import { isWithin } from '../../engine/graph/graph.js';
import type { Geometry, Intersection, Mesh, Object3D, Raycaster } from '../../engine/types.js';
import { boundsOf, geometryEdits } from '../../engine/watching/geometry.js';
import { jointOf, poserOf } from '../../engine/watching/joints.js';
import { isWatched } from '../../engine/watching/traps.js';
import type { Watcher } from '../../engine/watching/watcher.js';
import { alongRay, transformBox } from './boxes.js';
import { ObjectIndex } from './object-index.js';

/** The poser that moves or bends a mesh. */
const posing = (mesh: Object3D) => (mesh.skeleton || jointOf(mesh) ? poserOf(mesh) : undefined);

const stampOf = ({ attributes: { position } }: Geometry) => ({ position, version: position?.version });

/** The meshes of one scene, for rays. Those that instancing watches are in a tree; the engine draws few others. */
export class MeshIndex {
  readonly boxes: ObjectIndex;
  #scene: Object3D;
  #others = new Set<Object3D>();
  #arrived = new Set<Object3D>();
  /** The vertices that each geometry in the tree had. Unset once a script has edited them. */
  #stamps = new Map<Geometry, ReturnType<typeof stampOf> | undefined>();
  #edits = geometryEdits.count;
  #unfit: Object3D[] = [];

  constructor(scene: Object3D, watcher: Watcher) {
    this.#scene = scene;
    this.#arrived.add(scene);
    this.boxes = new ObjectIndex(watcher, this.#measure, (mesh) => posing(mesh)?.root ?? mesh);
  }

  #measure = (mesh: Object3D, boxes: Float64Array, at: number): void => {
    if (this.#fits(mesh)) {
      const poser = posing(mesh);
      const box = poser ? poser.reach!.getBoundingBox(boundsOf(mesh.geometry).clone()) : boundsOf(mesh.geometry);
      return transformBox(box, (poser?.root ?? mesh).matrixWorld.elements, 0, boxes, at);
    }
    // It has been given a geometry that keeps changing, or bones of its own. Until it leaves the tree, every ray tries it.
    boxes.fill(-Infinity, at, at + 3).fill(Infinity, at + 3, at + 6);
    this.#unfit.push(mesh);
  };

  added(root: Object3D): void {
    if (isWithin(root, this.#scene)) this.#arrived.add(root);
  }

  /** For each object of a subtree that has lost its parent. */
  removed(object: Object3D): void {
    this.#arrived.delete(object);
    this.#others.delete(object);
    this.boxes.delete(object);
  }

  /** Whether a ray that misses the box of the mesh's geometry, or of all its poses, misses the mesh. */
  #fits(mesh: Object3D): mesh is Mesh {
    const { geometry } = mesh;
    if (!isWatched(mesh) || !geometry || mesh.morphTargetInfluences || Object.hasOwn(mesh, 'raycast')) return false;
    if ((mesh.skeleton || jointOf(mesh)) && !poserOf(mesh)?.reach) return false;
    if (!this.#stamps.has(geometry)) this.#stamps.set(geometry, stampOf(geometry));
    return this.#stamps.get(geometry) !== undefined;
  }

  #findEdits(): void {
    this.#edits = geometryEdits.count;
    let edited = false;
    for (const [geometry, stamp] of this.#stamps) {
      const now = stampOf(geometry);
      if (!stamp || (stamp.position === now.position && stamp.version === now.version)) continue;
      this.#stamps.set(geometry, undefined);
      edited = true;
    }
    if (edited) this.#unfit = this.boxes.objects();
  }

  #update(): void {
    if (this.#edits !== geometryEdits.count) this.#findEdits();
    // Geometries that have left the scene must not be kept for good.
    if (this.#stamps.size > 2 * (this.boxes.size + this.#others.size) + 64) {
      const used = new Set([...this.boxes.objects(), ...this.#others].map(({ geometry }) => geometry));
      for (const geometry of this.#stamps.keys()) if (!used.has(geometry)) this.#stamps.delete(geometry);
    }
    for (let mesh; (mesh = this.#unfit.pop());) {
      if (this.#fits(mesh) || !isWithin(mesh, this.#scene)) continue;
      this.boxes.delete(mesh);
      this.#others.add(mesh);
    }
    for (const root of this.#arrived)
      root.traverse((object) => object.isMesh && (this.#fits(object) ? this.boxes : this.#others).add(object));
    if (this.#arrived.size) this.#arrived.clear();
    for (const mesh of this.#others) if (this.#fits(mesh) && this.#others.delete(mesh)) this.boxes.add(mesh);
  }

  /** The nearest hit. Like stock picking it tests each mesh by itself, as a hidden parent does not hide its children. */
  firstHit(raycaster: Raycaster, accept?: (mesh: Object3D) => boolean): Intersection | undefined {
    this.#update();
    let first: Intersection | undefined;
    const test = (mesh: Object3D) => {
      const hit = !accept || accept(mesh) ? raycaster.intersectObject(mesh, false)[0] : undefined;
      if (hit && !(first && first.distance <= hit.distance)) raycaster.far = (first = hit).distance;
      return raycaster.far;
    };
    const { far, ray } = raycaster;
    raycaster.firstHitOnly = true;
    this.boxes.search(alongRay(ray.origin, ray.direction), far, ({ object }) => test(object));
    this.#others.forEach(test);
    raycaster.far = far;
    return first;
  }
}
