import { cellSource } from '../../engine/shaders/cell-mesh.js';
import type { Box3, Engine, Matrix4, Object3D } from '../../engine/types.js';
import { composerOf } from '../../engine/watching/compose.js';
import { boundsOf } from '../../engine/watching/geometry.js';
import {
  createBox,
  encloseSweep,
  forgetMove,
  halvesOf,
  moveWith,
  type OrientedBox,
  placeBox,
  type Span,
  sweep,
} from '../spatial/index.js';

/** An object on the way from a shape's root to one of its boxes. */
interface Link {
  compose: ReturnType<typeof composerOf>;
  /** Its parent's place among the links; -1 for the root. */
  parent: number;
  halves?: number[];
  box?: OrientedBox;
}

const WORLDS: number[][] = [];
const SPAN: Span = { from: 0, to: 0 };

/** A mesh's box, and the object in whose space it is. */
function boxOf(v3d: Engine, root: Object3D, mesh: Object3D): [Object3D, Box3] {
  const box = boundsOf(mesh.geometry!).clone();
  const { skeleton, bindMatrix } = mesh;
  if (!skeleton?.bones.length) return [mesh.isMaterialGeneratedMesh && mesh !== root ? mesh.parent! : mesh, box];
  // A skin is drawn where its bones are, whatever the place of its mesh.
  skeleton.bones[0]!.updateWorldMatrix(true, false);
  const matrix = new v3d.Matrix4().copy(root.matrixWorld).invert().multiply(skeleton.bones[0]!.matrixWorld);
  return [root, box.applyMatrix4(matrix.multiply(skeleton.boneInverses[0]!).multiply(bindMatrix!))];
}

/** What an object touches with: a turned box for each of its meshes, or a point if it has none. */
export class Shape {
  readonly boxes: OrientedBox[] = [];
  #links: Link[] = [];

  constructor(v3d: Engine, root: Object3D, meshes: Object3D[]) {
    const boxes = new Map<Object3D, Box3>();
    for (const mesh of meshes.filter((each) => !cellSource(each))) {
      const [owner, box] = boxOf(v3d, root, mesh);
      if (!box.isEmpty()) boxes.set(owner, boxes.get(owner)?.union(box) ?? box);
    }
    if (!boxes.size) boxes.set(root, new v3d.Box3().expandByPoint(new v3d.Vector3()));
    const objects: Object3D[] = [];
    const linkOf = (object: Object3D): number => {
      if (objects.includes(object)) return objects.indexOf(object);
      const parent = object === root ? -1 : linkOf(object.parent!);
      WORLDS[objects.length] ??= new v3d.Matrix4().setPosition(0.5, 0, 0).elements;
      this.#links.push({ compose: composerOf(object), parent, halves: undefined, box: undefined });
      return objects.push(object) - 1;
    };
    for (const [owner, bounds] of boxes) {
      const box = createBox();
      Object.assign(this.#links[linkOf(owner)]!, { halves: halvesOf(bounds), box });
      this.boxes.push(box);
    }
  }

  /** Follows the object, whose parent has the world matrix `above`, and sets the box at `at` around its way. */
  update(above: number[], bounds: Float64Array, at: number): void {
    const links = this.#links;
    bounds[at] = bounds[at + 1] = bounds[at + 2] = Infinity;
    bounds[at + 3] = bounds[at + 4] = bounds[at + 5] = -Infinity;
    for (let i = 0; i < links.length; i++) {
      const { compose, parent, halves, box } = links[i]!;
      compose(WORLDS[i]!, parent < 0 ? above : WORLDS[parent]!);
      if (!box) continue;
      placeBox(box, halves!, WORLDS[i]!);
      encloseSweep(box, bounds, at);
    }
  }

  /** Stands still where its root would have the world matrix `matrix`. This is for the shape of a sleeping copy. */
  standAt(matrix: Matrix4): void {
    const links = this.#links;
    for (let i = 0; i < links.length; i++) {
      const { compose, parent, halves, box } = links[i]!;
      if (parent < 0) matrix.toArray(WORLDS[i]!);
      else compose(WORLDS[i]!, WORLDS[parent]!);
      if (!box) continue;
      placeBox(box, halves!, WORLDS[i]!);
      forgetMove(box);
    }
  }

  /** Its parent has turned by `turn`. The straight way to its new place would cut across the circle, so that is not swept. */
  carry(turn: Matrix4): void {
    for (const box of this.boxes) moveWith(box, turn.elements);
  }

  /** From the first touch of any of its boxes with any of the others, to the last. */
  meets(others: readonly OrientedBox[]): Span | undefined {
    let span: Span | undefined;
    for (const own of this.boxes)
      for (const other of others)
        if (sweep(own, other, SPAN))
          span = { from: Math.min(SPAN.from, span?.from ?? 1), to: Math.max(SPAN.to, span?.to ?? 0) };
    return span;
  }
}
