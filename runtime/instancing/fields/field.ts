import type { ContentsOf } from '../../engine/gltf/export.js';
import { createCellMesh, drawLike, setInstanceData } from '../../engine/shaders/cell-mesh.js';
import { instancedView, objectRandom, shadingOf } from '../../engine/shaders/instance-shader.js';
import { sourceOf } from '../../engine/shaders/material-view.js';
import type { Engine, InstancedMesh, Intersection, Material, Matrix4, Mesh, Object3D } from '../../engine/types.js';
import { extentOf, type InstanceArray, writeInstance } from '../math/instances.js';
import { partition } from '../math/partition.js';

/** Numbers for each instance. `read` gives them as floats, however they are stored. */
export interface InstanceAttribute {
  size: number;
  read(instance: number, component: number): number;
}

/** The instances of one glTF node. They have no objects of their own. */
export interface Instances {
  count: number;
  /** `TRANSLATION`, `ROTATION` and `SCALE`, where given. */
  transform: Partial<Record<string, InstanceAttribute>>;
  /** Attributes whose names begin with an underscore. */
  custom: Map<string, InstanceAttribute>;
}

/** What stays of the instances once they are in cells. */
export type Field = Omit<Instances, 'transform'>;

const fields = new WeakMap<Object3D, Field>();
/** For each cell: the loaded primitive that it draws, and its share of the instances. */
const shares = new WeakMap<Object3D, { primitive: Mesh; piece: Piece }>();

/** The instances of a node, given the node or one of its cells. */
export function fieldOf(object: Object3D): Field | undefined {
  return fields.get(object) ?? (object.isMaterialGeneratedMesh ? undefined : fields.get(object.children[0]!));
}

/** One cell's share of the instances, for one primitive. */
interface Piece extends InstanceArray {
  ids: Uint32Array;
  tints: Float32Array | undefined;
}

/** The instances of a node as the file had them, for exporters. */
export const fieldContents: ContentsOf = (object) => {
  const cells = object.children.filter((child) => shares.has(child)) as InstancedMesh[];
  if (!cells.length) return undefined;
  const { count, custom } = fields.get(cells[0]!)!;
  const [cellOf, slotOf] = [new Uint32Array(count), new Uint32Array(count)];
  const primitives = new Map<Mesh, Mesh>();
  cells.forEach((cell, i) => {
    const { primitive, piece } = shares.get(cell)!;
    if (!primitives.has(primitive)) primitives.set(primitive, oneInstanceOf(cell));
    piece.ids.forEach((id, slot) => ([cellOf[id], slotOf[id]] = [i, slot]));
  });
  const matrixOf = (id: number, target: Matrix4) => {
    const { matrices, flip } = shares.get(cells[cellOf[id]!]!)!.piece;
    const { elements } = target.fromArray(matrices, slotOf[id]! * 16);
    for (let at = 0; at < 16; at += 4) elements[at]! *= flip;
    return target;
  };
  const model = { primitives: [...primitives.values()], count, custom, matrixOf };
  return { models: [model], children: object.children.filter((child) => !shares.has(child)) };
};

/** A plain mesh, line or point cloud that looks like one of a cell's instances. */
function oneInstanceOf(cell: InstancedMesh): Mesh {
  const { primitive } = shares.get(cell)!;
  const one = new (primitive.constructor as Engine['Mesh'])(primitive.geometry, sourceOf(cell.material));
  one.morphTargetInfluences = cell.morphTargetInfluences;
  return one;
}

const ORIGIN = new Float64Array(4);

function gather(ids: Uint32Array, size: number, read: (id: number, component: number) => number): Float32Array {
  return new Float32Array(ids.length * size).map((_, i) => read(ids[Math.floor(i / size)]!, i % size));
}

/**
 * Returns the cells that draw `primitives` once per instance. They are marked as material meshes, so
 * that stock puzzles pick, hide and outline their parent as they would any object with several materials.
 */
export function createField(v3d: Engine, primitives: Mesh[], { count, transform, custom }: Instances): Object3D[] {
  const { TRANSLATION, ROTATION, SCALE } = transform;
  const [position, quaternion, scale, matrix] = [
    new v3d.Vector3(),
    new v3d.Quaternion(),
    new v3d.Vector3(1, 1, 1),
    new v3d.Matrix4(),
  ];
  const matrixOf = (id: number) => {
    if (TRANSLATION) position.set(TRANSLATION.read(id, 0), TRANSLATION.read(id, 1), TRANSLATION.read(id, 2));
    if (SCALE) scale.set(SCALE.read(id, 0), SCALE.read(id, 1), SCALE.read(id, 2));
    // Rotations stored as bytes are not quite of unit length.
    if (ROTATION)
      quaternion
        .set(ROTATION.read(id, 0), ROTATION.read(id, 1), ROTATION.read(id, 2), ROTATION.read(id, 3))
        .normalize();
    return matrix.compose(position, quaternion, scale).elements;
  };

  const all = new Uint32Array(count).map((_, id) => id);
  const isMirrored = (id: number) =>
    SCALE !== undefined && SCALE.read(id, 0) * SCALE.read(id, 1) * SCALE.read(id, 2) < 0;
  const color = custom.get('_COLOR_0');
  const extents = primitives.map(({ geometry }) => extentOf(geometry));
  const pieces = primitives.map((): Piece[] => []);

  for (const mirrored of [false, true]) {
    const group = all.filter((id) => isMirrored(id) === mirrored);
    if (!group.length) continue;
    for (const cell of partition(gather(group, 3, (id, axis) => TRANSLATION?.read(id, axis) ?? 0)).cells) {
      const ids = cell.map((i) => group[i]!).sort();
      const matrices = new Float32Array(ids.length * 16);
      const tints = color && gather(ids, 4, (id, channel) => (channel < color.size ? color.read(id, channel) : 1));
      const flip = mirrored ? -1 : 1;
      const made = extents.map((extent) => ({
        ids,
        matrices,
        tints,
        origin: ORIGIN,
        flip,
        extent,
        bounds: new v3d.Box3(),
      }));
      ids.forEach((id, slot) => {
        const elements = matrixOf(id);
        for (const piece of made) writeInstance(piece, slot, elements);
      });
      made.forEach((piece, primitive) => pieces[primitive]!.push(piece));
    }
  }
  return primitives.flatMap((loaded, i) => {
    const { geometry, material, morphTargetInfluences } = loaded;
    // A skin has one pose for all instances to share, so they are drawn without it, as three.js draws them.
    const primitive = loaded.isMesh ? new v3d.Mesh(geometry, material) : loaded;
    return createCells(v3d, { count, custom }, primitive, material, pieces[i]!).map((cell) =>
      Object.assign(cell, { morphTargetInfluences }),
    );
  });
}

function createCells(v3d: Engine, field: Field, primitive: Mesh, material: Material, pieces: Piece[]): InstancedMesh[] {
  const viewOf = (source: Material) => instancedView(v3d, sourceOf(source), pieces[0]?.tints !== undefined);
  let view = viewOf(material);

  const cells = pieces.map((piece) => {
    const { ids, matrices, tints } = piece;
    const cell = createCellMesh(
      v3d,
      primitive.geometry,
      view,
      { instanceMatrix: matrices, ...(tints && { prefabTint: tints }) },
      piece.bounds,
    );
    cell.count = ids.length;
    cell.scale.x = piece.flip;
    cell.isMaterialGeneratedMesh = true;
    drawLike(cell, primitive);
    fields.set(cell, field);
    shares.set(cell, { primitive, piece });
    cell.raycast = (raycaster, hits) => raycastPiece(v3d, cell, piece, raycaster, hits);
    // The engine's clone would be an InstancedMesh without its cell's bounds.
    cell.clone = () => {
      const copy = createCells(v3d, field, primitive, view, [piece])[0]!;
      copy.morphTargetInfluences = cell.morphTargetInfluences?.slice();
      return v3d.Object3D.prototype.copy.call(copy, cell, false) as InstancedMesh;
    };

    // "assign material" sets the first material mesh only.
    return Object.defineProperty(cell, 'material', {
      get() {
        if (!cell.geometry.attributes.prefabIds && shadingOf(v3d, sourceOf(view)) === 'object-info')
          feedObjectInfo(v3d, cell, ids);
        return view;
      },
      set(next: Material) {
        if (sourceOf(next) === sourceOf(view)) return;
        view.dispose();
        view = viewOf(next);
      },
    });
  });
  return cells;
}

/** Instances have their node's colour and index, and a random number each. The loader sets the former after the cells are made. */
function feedObjectInfo(v3d: Engine, cell: InstancedMesh, ids: Uint32Array): void {
  const colors = new Float32Array(ids.length * 4);
  const numbers = gather(ids, 2, (id, i) => (i ? objectRandom(`${Math.sin(id + 1)}`) : 0));
  setInstanceData(v3d, cell, 'prefabColor', colors);
  setInstanceData(v3d, cell, 'prefabIds', numbers);
  const { updateMatrixWorld } = cell;
  let shown = '';
  cell.updateMatrixWorld = (force) => {
    updateMatrixWorld.call(cell, force);
    const color = [cell.objectColor.r, cell.objectColor.g, cell.objectColor.b, cell.objectAlpha];
    if (shown === (shown = `${color.join()},${cell.objectIndex}`)) return;
    ids.forEach((_, slot) => {
      colors.set(color, slot * 4);
      numbers[slot * 2] = cell.objectIndex;
    });
    cell.geometry.attributes.prefabColor!.version++;
    cell.geometry.attributes.prefabIds!.version++;
  };
}

function raycastPiece(
  v3d: Engine,
  cell: InstancedMesh,
  piece: Piece,
  ...[raycaster, hits]: Parameters<Mesh['raycast']>
): void {
  const box = new v3d.Box3();
  // Lines and points are hit from some distance.
  if (cell.isMesh && !raycaster.ray.intersectsBox(box.copy(piece.bounds).applyMatrix4(cell.matrixWorld))) return;
  const one = oneInstanceOf(cell);
  const found: Intersection[] = [];
  piece.ids.forEach((instanceId, slot) => {
    one.matrixWorld.fromArray(piece.matrices, slot * 16).premultiply(cell.matrixWorld);
    one.raycast(raycaster, found);
    // `instanceId` is the instance's number in the file.
    for (const hit of found.splice(0)) hits.push(Object.assign(hit, { object: cell, instanceId }));
  });
}
