import {
  createCellMesh,
  disposeCellMesh,
  INSTANCE_SIZES,
  type InstanceData,
  queueUpload,
} from '../../../engine/shaders/cell-mesh.js';
import { ownMaterials } from '../../../engine/shaders/gate.js';
import { POSE_ROW } from '../../../engine/shaders/posing.js';
import type { Box3, Engine, InstancedMesh, Sphere } from '../../../engine/types.js';
import type { Level } from './levels.js';
import { PIXEL, Viewpoint } from './viewpoint.js';

/** An instance takes a coarser level only once that is this far within the allowance, so that none flickers. */
const MARGIN = 0.85;

type Name = keyof InstanceData;

/** What all views of one set of instances share. */
export interface Model {
  v3d: Engine;
  bounds: Box3;
  sphere: Sphere;
  /** With level of detail, the last has no parts: it leaves the instance out. */
  levels: Level[];
  /** For each level, the size of a pixel from which it will do, for an instance of scale 1. */
  thresholds: Float64Array;
  triangles: number[];
}

/** The meshes that draw instances at one level. */
export function createLevelMeshes({ v3d, bounds }: Model, { parts }: Level, data: InstanceData): InstancedMesh[] {
  return parts.map(({ geometry, material }) => {
    const mesh = createCellMesh(v3d, geometry, material!, data, bounds);
    if (material) ownMaterials.add(mesh);
    return Object.assign(mesh, { frustumCulled: false });
  });
}

/** The instances that one view has at one level, copied side by side. */
class Bin {
  count = 0;
  data: InstanceData = { instanceMatrix: new Float32Array(0) };
  meshes: InstancedMesh[] | undefined;

  /** A GPU buffer cannot change its size, so the meshes are made again. */
  grow(like: InstanceData): void {
    const capacity = Math.max(64, Math.ceil(this.count * 1.5));
    const entries = (Object.keys(like) as Name[]).map((name) => {
      const array = new Float32Array(capacity * INSTANCE_SIZES[name]);
      array.set(this.data[name] ?? []);
      return [name, array];
    });
    this.data = Object.fromEntries(entries) as InstanceData;
    this.dispose();
  }

  dispose(): void {
    this.meshes?.forEach(disposeCellMesh);
    this.meshes = undefined;
  }
}

function copyRow(from: Float32Array, slot: number, to: Float32Array, place: number, size: number): void {
  for (let i = 0; i < size; i++) to[place * size + i] = from[slot * size + i]!;
}

/** What one camera or light draws of a set of instances. It is kept while neither changes. */
export class Selection {
  readonly viewpoint = new Viewpoint();
  readonly meshes: InstancedMesh[] = [];
  /** The frustum object, the frame and the state of the instances that it was last used for. */
  frustum: object | undefined;
  frame = -1;
  version = -1;
  /** What it draws, and what the same instances would take at full detail. */
  triangles = 0;
  fullTriangles = 0;
  /** Whether triangles are scarce, so that culling each instance is worth its time. */
  isOnBudget = false;
  readonly model: Model;
  #bins: Bin[];
  /** By the array of matrices: each instance's last level plus one. */
  #history = new WeakMap<object, Uint8Array>();

  constructor(model: Model) {
    this.model = model;
    this.#bins = model.levels.map(() => new Bin());
  }

  begin(): void {
    for (const bin of this.#bins) bin.count = 0;
    this.meshes.length = this.triangles = this.fullTriangles = 0;
  }

  historyOf(key: object, length: number): Uint8Array {
    let history = this.#history.get(key);
    if (!history) {
      history = new Uint8Array(length);
      this.#history.set(key, history);
    }
    return history;
  }

  /** The coarsest level that will do where a pixel has this size in the model's units. `before` is from a history. */
  levelFor(pixel: number, before: number): number {
    const { thresholds } = this.model;
    let level = before && before - 1;
    while (level > 0 && !(thresholds[level]! <= pixel)) level--;
    const limit = before ? pixel * MARGIN : pixel;
    while (level + 1 < thresholds.length && thresholds[level + 1]! <= limit) level++;
    return level;
  }

  /** Culls the instances `from` to `to` one by one, unless they are all `inside`, and bins them by level. */
  addEach(data: InstanceData, from: number, to: number, inside: boolean, offset: Float64Array): void {
    const { instanceMatrix: m, prefabColor, prefabIds, prefabTint } = data;
    const { numbers: n, slope } = this.viewpoint;
    const { center, radius } = this.model.sphere;
    const { x: cx, y: cy, z: cz } = center;
    const history = this.historyOf(m, m.length / 16);
    const bins = this.#bins;
    const { triangles } = this.model;
    // prettier-ignore
    const ox = offset[0]!, oy = offset[1]!, oz = offset[2]!, px = n[PIXEL]!, py = n[PIXEL + 1]!, pz = n[PIXEL + 2]!, pw = n[PIXEL + 3]!;
    for (let slot = from; slot < to; slot++) {
      const at = slot << 4;
      // prettier-ignore
      const xx = m[at]!, xy = m[at + 1]!, xz = m[at + 2]!, yx = m[at + 4]!, yy = m[at + 5]!, yz = m[at + 6]!,
        zx = m[at + 8]!, zy = m[at + 9]!, zz = m[at + 10]!, tx = m[at + 12]! + ox, ty = m[at + 13]! + oy, tz = m[at + 14]! + oz;
      const scale = Math.sqrt(
        Math.max(xx * xx + xy * xy + xz * xz, yx * yx + yy * yy + yz * yz, zx * zx + zy * zy + zz * zz),
      );
      const reach = radius * scale;
      const x = xx * cx + yx * cy + zx * cz + tx;
      const y = xy * cx + yy * cy + zy * cz + ty;
      const z = xz * cx + yz * cy + zz * cz + tz;
      let seen = scale > 0;
      for (let p = inside ? PIXEL : 0; seen && p < PIXEL; p += 4)
        seen = n[p]! * x + n[p + 1]! * y + n[p + 2]! * z + n[p + 3]! >= -reach;
      if (!seen) continue;

      const level = this.levelFor((px * x + py * y + pz * z + pw - slope * reach) / scale, history[slot]!);
      history[slot] = level + 1;
      const bin = bins[level]!;
      const place = bin.count++;
      if (triangles[level] === 0) continue;
      if (place << 4 >= bin.data.instanceMatrix.length) bin.grow(data);
      const out = bin.data.instanceMatrix;
      const to16 = place << 4;
      out[to16] = xx;
      out[to16 + 1] = xy;
      out[to16 + 2] = xz;
      out[to16 + POSE_ROW] = m[at + POSE_ROW]!;
      out[to16 + 4] = yx;
      out[to16 + 5] = yy;
      out[to16 + 6] = yz;
      out[to16 + 8] = zx;
      out[to16 + 9] = zy;
      out[to16 + 10] = zz;
      out[to16 + 12] = tx;
      out[to16 + 13] = ty;
      out[to16 + 14] = tz;
      out[to16 + 15] = 1;
      if (prefabColor) copyRow(prefabColor, slot, bin.data.prefabColor!, place, 4);
      if (prefabIds) copyRow(prefabIds, slot, bin.data.prefabIds!, place, 2);
      if (prefabTint) copyRow(prefabTint, slot, bin.data.prefabTint!, place, 4);
    }
  }

  /** Adds meshes that draw `count` instances at one level. */
  addMeshes(meshes: readonly InstancedMesh[], level: number, count: number): void {
    const { triangles } = this.model;
    for (let i = 0; i < meshes.length; i++) this.meshes.push(meshes[i]!);
    this.triangles += count * triangles[level]!;
    this.fullTriangles += count * triangles[0]!;
  }

  /** In place of `end`, for a selection that is not to be drawn. */
  countTriangles(): number {
    return this.#bins.reduce((sum, { count }, level) => sum + count * this.model.triangles[level]!, this.triangles);
  }

  end(): void {
    for (let level = 0; level < this.#bins.length; level++) {
      const bin = this.#bins[level]!;
      if (!bin.count) continue;
      bin.meshes ??= createLevelMeshes(this.model, this.model.levels[level]!, bin.data);
      for (const mesh of bin.meshes) queueUpload(mesh, 0, (mesh.count = bin.count) - 1, true);
      this.addMeshes(bin.meshes, level, bin.count);
    }
  }

  dispose(): void {
    for (const bin of this.#bins) bin.dispose();
  }
}
