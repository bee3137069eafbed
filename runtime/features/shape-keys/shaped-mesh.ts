import { shapeKeyOffsets } from '../../engine/graph/shape-keys.js';
import { Posing } from '../../engine/shaders/posing.js';
import { ShapeWeights } from '../../engine/shaders/shape-weights.js';
import type { Engine, Geometry, Mesh, Renderer, Sphere } from '../../engine/types.js';
import { floatReader } from '../../engine/gltf/components.js';
import type { Deformation } from '../instancing/index.js';

/** The least and the greatest weight that a batch's bounds allow for. */
export interface Range {
  low: number;
  high: number;
}

/** The sphere around all that the keys can do together, and the furthest that they move any vertex. */
function reachOf(v3d: Engine, geometry: Geometry, { low, high }: Range): { sphere: Sphere; furthest: number } {
  const keys = shapeKeyOffsets(geometry, 'position');
  const read = floatReader(geometry.attributes.position!);
  const box = new v3d.Box3();
  const point = new v3d.Vector3();
  let furthest = 0;
  for (let at = 0; at < 3 * geometry.attributes.position!.count; at += 3) {
    for (const pick of [Math.min, Math.max]) {
      const moved = [0, 1, 2].map((axis) =>
        keys.reduce((sum, key) => sum + pick(low * key[at + axis]!, high * key[at + axis]!), 0),
      );
      box.expandByPoint(point.fromArray(moved.map((value, axis) => value + read(at + axis))));
      furthest = Math.max(furthest, ...moved.map(Math.abs));
    }
  }
  return { sphere: box.getBoundingSphere(new v3d.Sphere()), furthest: Math.sqrt(3) * furthest };
}

let nextId = 0;

/** The copies of one mesh that has shape keys, each with a row of weights. A skinned one keeps the row that it has among the poses. */
export class ShapedMesh implements Deformation {
  readonly id = nextId++;
  readonly sphere: Sphere;
  readonly scale: number;
  readonly posing: Posing;
  readonly poses: Deformation['poses'];
  readonly members: (Mesh | undefined)[] = [];
  #weights: ShapeWeights;
  #free: number[] = [];

  constructor(
    v3d: Engine,
    renderer: Renderer,
    { geometry, morphTargetInfluences }: Mesh,
    readonly range: Range,
    readonly inner: Deformation | undefined,
  ) {
    const { sphere, furthest } = reachOf(v3d, geometry, range);
    this.sphere = inner?.sphere.clone() ?? sphere;
    this.scale = inner?.scale ?? 1;
    if (inner) this.sphere.radius += furthest * this.scale;
    this.poses = inner?.poses;
    this.#weights = new ShapeWeights(v3d, morphTargetInfluences!.length);
    this.posing = new Posing(v3d, renderer, inner?.posing.layout, this.#weights);
  }

  join(mesh: Mesh): number {
    const row = this.inner?.join(mesh) ?? this.#free.pop() ?? this.members.length;
    this.members[row] = mesh;
    this.#weights.reserve(row + 1);
    return row;
  }

  leave(row: number): void {
    this.members[row] = undefined;
    if (this.inner) this.inner.leave(row);
    else this.#free.push(row);
  }

  /** Scripts and clips write into a mesh's list of weights, so every list is read in each frame. */
  send(): void {
    const { members } = this;
    for (let row = 0; row < members.length; row++) {
      const weights = members[row]?.morphTargetInfluences;
      if (weights) this.#weights.write(row, weights);
    }
    this.#weights.upload();
  }

  dispose(): void {
    this.posing.dispose();
    this.#weights.dispose();
  }
}
