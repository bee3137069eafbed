import { setReachedBy } from '../../engine/app/probes.js';
import type { Box3, Engine, Matrix4, Mesh, Object3D, Vector3 } from '../../engine/types.js';
import {
  createFieldMeshes,
  type Field,
  type FieldMesh,
  multiplied,
  type Placements,
  type Primitive,
  type Transforms,
} from '../fields/index.js';
import { type CopyVisitor, fromPoint, intersect, transformBox } from '../spatial/index.js';
import type { ModelGroup } from './model.js';
import { CopyIdentities } from './random.js';
import type { CopyGroup } from './reflections.js';

const INHERITED = [
  'castShadow',
  'receiveShadow',
  'frustumCulled',
  'renderOrder',
  'objectAlpha',
  'objectIndex',
] as const;

/** The sleeping copies of one archetype in one scatter, which the same reflection probes reach. */
export class ArchetypeCopies {
  readonly meshes: FieldMesh[] = [];
  /** For each part of an entity that is drawn. */
  readonly identities = new Map<number, CopyIdentities>();
  #v3d: Engine;
  /** Those of the first group of meshes, from which a copy's own matrix is read, and of all groups. */
  #first: Placements[] = [];
  #all: Placements[] = [];
  #toRoot: Matrix4;

  /** `pose` goes on top of each copy's matrix. */
  constructor(
    v3d: Engine,
    readonly archetype: string,
    field: Field & { name: string },
    groups: ModelGroup[],
    transforms: Transforms,
    { ids, probes }: CopyGroup,
    pose: Matrix4,
  ) {
    this.#v3d = v3d;
    this.#toRoot = groups[0]?.matrix.clone().invert() ?? new v3d.Matrix4();
    for (const { matrix, meshes } of groups) {
      const sources = new Map<Primitive, Mesh>();
      for (const { source, part, neighbours, levels } of meshes) {
        const identities = new CopyIdentities(field.name, part);
        const object = source.isMesh ? new v3d.Mesh(source.geometry, source.material) : source;
        object.morphTargetInfluences = source.morphTargetInfluences;
        this.identities.set(part, identities);
        sources.set({ object, neighbours, levels, randomOf: identities.randomOf }, source);
      }
      const made = createFieldMeshes(v3d, field, multiplied(transforms, matrix.clone().premultiply(pose)), ids, [
        ...sources.keys(),
      ]);
      for (const { selector, primitive } of made) {
        const source = sources.get(primitive)!;
        copySettings(selector.gate, source);
        if (probes) setReachedBy(selector.gate, probes.get(source)!);
      }
      this.meshes.push(...made);
      this.#all.push(...new Set(made.map(({ placements }) => placements)));
      if (!this.#first.length) this.#first = this.#all.slice();
    }
  }

  /** The matrix of a copy's root, in the field's space. */
  matrixOf(id: number): Matrix4 {
    const placements = this.#first.find((each) => each.slotOf(id) >= 0)!;
    return placements.matrixAt(placements.slotOf(id), new this.#v3d.Matrix4()).multiply(this.#toRoot);
  }

  setHidden(id: number, hidden: boolean): void {
    for (const placements of this.#all) placements.setHidden(id, hidden);
  }

  /** Gives `found` the sleeping copies whose origins may be within `radius` of a point of the field. It returns the radius from then on. */
  search(point: Vector3, radius: number, found: (id: number, origin: Vector3) => number): void {
    const matrix = new this.#v3d.Matrix4();
    const origin = point.clone();
    for (const placements of this.#first) {
      const { tree, ids, flip, box, scales } = placements;
      // The tree has the meshes' boxes, and an origin may lie outside its own.
      const slack = box.distanceToPoint(origin.setFromMatrixPosition(this.#toRoot)) * scales[1];
      const search = {
        limit: radius + slack,
        distance: fromPoint({ x: point.x * flip, y: point.y, z: point.z }),
        visit: (from: number, to: number) => {
          for (let slot = from; slot < to; slot++) {
            if (placements.isHidden(slot)) continue;
            radius = found(
              ids[slot]!,
              origin.setFromMatrixPosition(this.#toRoot).applyMatrix4(placements.matrixAt(slot, matrix)),
            );
          }
          search.limit = radius + slack;
        },
      };
      tree.search(search);
    }
  }

  /** Gives `found` the sleeping copies whose origins may be within `reach` of a box of the field, until it returns false. */
  overlapping({ min, max }: Box3, reach: number, toWorld: Matrix4, found: CopyVisitor): void {
    const matrix = new this.#v3d.Matrix4();
    const origin = min.clone().setFromMatrixPosition(this.#toRoot);
    for (const placements of this.#first) {
      const { tree, ids, flip, box, scales } = placements;
      // The tree has the meshes' boxes, and a collider may reach beyond them.
      const margin = (reach * this.#toRoot.getMaxScaleOnAxis() + box.distanceToPoint(origin)) * scales[1];
      const wanted = [flip < 0 ? -max.x : min.x, min.y, min.z, flip < 0 ? -min.x : max.x, max.y, max.z].map(
        (value, i) => value + (i < 3 ? -margin : margin),
      );
      const search = {
        limit: 0,
        distance: (boxes: Float64Array, at: number) => (intersect(boxes, at, wanted, 0) ? 0 : Infinity),
        visit: (from: number, to: number) => {
          for (let slot = from; slot < to && search.limit === 0; slot++) {
            transformBox(box, placements.matrices, slot * 16, SCRATCH, 0);
            if (search.distance(SCRATCH, 0) || placements.isHidden(slot)) continue;
            placements.matrixAt(slot, matrix).premultiply(toWorld).multiply(this.#toRoot);
            if (!found(ids[slot]!, matrix)) search.limit = -1;
          }
        },
      };
      tree.search(search);
    }
  }
}

const SCRATCH = new Float64Array(6);

function copySettings(gate: Object3D, source: Mesh): void {
  for (const key of INHERITED) Reflect.set(gate, key, source[key]);
  gate.layers.mask = source.layers.mask;
  gate.objectColor.copy(source.objectColor);
  gate.groupNames = source.groupNames.slice();
}
