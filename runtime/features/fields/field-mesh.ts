import { drawLike, type InstanceData, setInstances } from '../../engine/shaders/cell-mesh.js';
import { instancedView, shadingOf } from '../../engine/shaders/instance-shader.js';
import { sourceOf } from '../../engine/shaders/material-view.js';
import type {
  Engine,
  Geometry,
  InstancedMesh,
  Intersection,
  Material,
  Mesh,
  Object3D,
  Raycaster,
} from '../../engine/types.js';
import { boundsOf } from '../../engine/watching/geometry.js';
import { type InstanceSource, type Levels, type Selection, Selector } from '../instancing/index.js';
import { alongRay, transformBox } from '../spatial/index.js';
import type { Placements } from './placements.js';
import { Ranges } from './ranges.js';

/** Numbers for each instance. `read` gives them as floats, however they are stored. */
export interface InstanceAttribute {
  size: number;
  read(instance: number, component: number): number;
}

/** Copies that have no objects of their own. */
export interface Field {
  count: number;
  /** Attributes whose names begin with an underscore. */
  custom: Map<string, InstanceAttribute>;
  /** Object Info's colour and alpha for each copy, or NaN for one that has the field's. */
  objectColors?: Float32Array | undefined;
  /** For a scatter: the object that holds its gates. */
  object?: Object3D;
}

/** One mesh of a field's model. */
export interface Primitive {
  /** A plain mesh, line or point cloud, which has the geometry. */
  object: Mesh;
  /** The geometries of the model's other materials. */
  neighbours: Geometry[];
  /** The artist's own. */
  levels?: Levels;
  /** Object Info's random value for a copy. */
  randomOf(id: number): number;
}

const byGate = new WeakMap<Object3D, FieldMesh>();

export function fieldMeshOf(gate: Object3D | undefined): FieldMesh | undefined {
  return gate && byGate.get(gate);
}

/**
 * One primitive at each of some placements. Its gate is marked as a material mesh, so that stock puzzles pick, hide and
 * outline the field as they would any object with several materials.
 */
export class FieldMesh implements InstanceSource {
  readonly selector: Selector;
  #v3d: Engine;
  #view: Material;
  #data: InstanceData;
  #ranges: Ranges;
  #levelsReadInfo: boolean;
  /** The gate's colour, alpha and index that the copies have. */
  #info: number[] = [];
  /** Stands at each copy that a ray is tested against. */
  #probe: Mesh | undefined;

  constructor(
    v3d: Engine,
    readonly field: Field,
    readonly placements: Placements,
    readonly primitive: Primitive,
    material = primitive.object.material,
  ) {
    const { matrices, ids, bounds, flip } = placements;
    const color = field.custom.get('_COLOR_0');
    this.#v3d = v3d;
    this.#data = { instanceMatrix: matrices };
    if (color)
      this.#data.prefabTint = new Float32Array(ids.length * 4).map((_, i) =>
        i % 4 < color.size ? color.read(ids[i >> 2]!, i % 4) : 1,
      );
    const parts = primitive.levels?.levels.flatMap((level) => level.parts) ?? [];
    this.#levelsReadInfo = parts.some(
      (part) => part.material && shadingOf(v3d, sourceOf(part.material)) === 'object-info',
    );
    this.#ranges = new Ranges(placements, this.#data);
    this.#view = instancedView(v3d, sourceOf(material), color !== undefined);
    this.selector = new Selector(v3d, this, primitive.object.geometry, this.#view, bounds);

    const { gate } = this.selector;
    byGate.set(gate, this);
    drawLike(gate, primitive.object);
    setInstances(gate, matrices);
    gate.scale.x = flip;
    gate.isMaterialGeneratedMesh = true;
    gate.morphTargetInfluences = primitive.object.morphTargetInfluences;
    gate.raycast = (raycaster, hits) => this.#raycast(raycaster, hits);
    gate.clone = () => this.#clone() as typeof gate;
    // `app.unload` disposes geometries.
    gate.geometry.dispose = () => this.#reset();
    // "assign material" sets the first material mesh only.
    Object.defineProperty(gate, 'material', {
      get: () => this.#view,
      set: (next: Material) => this.#setMaterial(next),
    });
  }

  #setMaterial(material: Material): void {
    if (sourceOf(material) === sourceOf(this.#view)) return;
    this.#view.dispose();
    this.#probe = undefined;
    this.#view = instancedView(this.#v3d, sourceOf(material), this.#data.prefabTint !== undefined);
  }

  #clone(): InstancedMesh {
    const { gate } = this.selector;
    const copy = new FieldMesh(this.#v3d, this.field, this.placements, this.primitive, this.#view).selector.gate;
    this.#v3d.Object3D.prototype.copy.call(copy, gate, false);
    return Object.assign(copy, { culls: gate.culls, morphTargetInfluences: gate.morphTargetInfluences?.slice() });
  }

  /** A plain object that looks like one copy. */
  createOne(): Mesh {
    const { constructor, geometry } = this.primitive.object;
    const one = new (constructor as Engine['Mesh'])(geometry, sourceOf(this.#view));
    one.morphTargetInfluences = this.selector.gate.morphTargetInfluences;
    return one;
  }

  #reset(): void {
    this.selector.reset();
    this.#ranges.reset();
  }

  get version(): number {
    if (this.#levelsReadInfo || shadingOf(this.#v3d, sourceOf(this.#view)) === 'object-info') this.#updateInfo();
    return this.#ranges.version;
  }

  /** Copies have their field's colour and index, and a random number each. */
  #updateInfo(): void {
    const { objectColor: color, objectAlpha, objectIndex } = this.selector.gate;
    const info = this.#info;
    if (
      info[0] === color.r &&
      info[1] === color.g &&
      info[2] === color.b &&
      info[3] === objectAlpha &&
      info[4] === objectIndex
    )
      return;
    this.#info = [color.r, color.g, color.b, objectAlpha, objectIndex];
    const { ids, count } = this.placements;
    const colors = (this.#data.prefabColor ??= new Float32Array(count * 4));
    const numbers = (this.#data.prefabIds ??= new Float32Array(count * 2));
    for (let i = 0; i < colors.length; i++) colors[i] = this.#info[i & 3]!;
    const own = this.field.objectColors;
    for (let slot = 0; slot < count; slot++) {
      const at = ids[slot]! * 4;
      if (own && !Number.isNaN(own[at])) colors.set(own.subarray(at, at + 4), slot * 4);
      numbers[slot * 2] = objectIndex;
      numbers[slot * 2 + 1] = this.primitive.randomOf(ids[slot]!);
    }
    this.#reset();
  }

  select(selection: Selection): void {
    this.#ranges.select(selection);
  }

  #raycast(raycaster: Raycaster, hits: Intersection[]): void {
    const { gate } = this.selector;
    const { tree, matrices, ids } = this.placements;
    const inverse = gate.matrixWorld.clone().invert();
    const origin = raycaster.ray.origin.clone().applyMatrix4(inverse);
    const direction = raycaster.ray.direction.clone().add(raycaster.ray.origin).applyMatrix4(inverse).sub(origin);
    // Lines and points are hit from some distance, so their boxes say nothing.
    const distance = gate.isMesh ? alongRay(origin, direction) : () => 0;
    const bounds = boundsOf(this.primitive.object.geometry);
    const box = new Float64Array(6);
    const found: Intersection[] = [];
    const one = (this.#probe ??= this.createOne());
    const search = {
      limit: raycaster.far,
      distance,
      visit: (from: number, to: number) => {
        for (let slot = from; slot < to; slot++) {
          transformBox(bounds, matrices, slot * 16, box, 0);
          const away = distance(box, 0);
          if (away > search.limit || away === Infinity || this.placements.isHidden(slot)) continue;
          one.matrixWorld.fromArray(matrices, slot * 16).premultiply(gate.matrixWorld);
          one.raycast(raycaster, found);
          for (const hit of found.splice(0)) {
            hits.push(Object.assign(hit, { object: gate, instanceId: ids[slot] }));
            if (raycaster.firstHitOnly) search.limit = Math.min(search.limit, hit.distance);
          }
        }
      },
    };
    tree.search(search);
  }
}
