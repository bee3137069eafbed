import { artistObject, isWithin } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import { type FieldMesh, fieldMeshOf } from '../fields/index.js';
import { fullDetail } from '../instancing/index.js';
import { lookOf } from './job.js';
import { allowanceOf, type Lod } from './lod.js';
import type { Simplifier } from './simplifier.js';
import { followLevels } from './treatments.js';

/** Gives levels of detail to the meshes of fields. */
export class FieldLevels {
  /** The meshes that have levels because of a tag or the settings. A field with an owner is left to that owner. */
  readonly tagged = new Set<FieldMesh>();
  #simplifier: Simplifier;
  #current = new WeakMap<FieldMesh, { allowance: number; release?: () => void }>();

  constructor(simplifier: Simplifier) {
    this.#simplifier = simplifier;
  }

  set(mesh: FieldMesh, lod: Lod | undefined): void {
    const { selector, primitive } = mesh;
    const { object, neighbours, levels: authored } = primitive;
    const { geometry } = object;
    const allowance = allowanceOf(lod);
    const before = this.#current.get(mesh);
    if (allowance === (before?.allowance ?? 0) || !object.isMesh) return;
    let release: (() => void) | undefined;
    if (!allowance) selector.setLevels(fullDetail(geometry), 0);
    else if (authored) selector.setLevels(authored, allowance);
    else
      release = followLevels(
        this.#simplifier,
        { geometry, neighbours, ...lookOf(selector.gate.material), name: artistObject(selector.gate).name },
        selector,
        allowance,
      );
    this.#current.set(mesh, { allowance, release });
    // This comes last, so that levels which are still wanted are not freed in between.
    before?.release?.();
  }

  followTag(gate: Object3D, lod: Lod | undefined): void {
    const mesh = fieldMeshOf(gate);
    if (!mesh || mesh.field.object === gate.parent) return;
    this.set(mesh, lod);
    if (lod) this.tagged.add(mesh);
    else this.tagged.delete(mesh);
  }

  /** Takes the levels from the tagged meshes that are not in `scene`, or from all. */
  forgetTagged(scene?: Object3D | null): void {
    for (const { selector } of this.tagged)
      if (!scene || !isWithin(selector.gate, scene)) this.followTag(selector.gate, false);
  }
}
