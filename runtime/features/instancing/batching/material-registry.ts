import { instancedView, type Shading, shadingOf } from '../../../engine/shaders/instance-shader.js';
import { isAdditive, materialHash, materialsEqual } from '../../../engine/shaders/materials.js';
import type { App, Engine, Material } from '../../../engine/types.js';
import { Deduplicator, type Duplicates } from './deduplicator.js';
import { materialRule, type Rule } from './rules.js';
import type { Surroundings } from './surroundings.js';

/** How a set of equal materials is drawn in batches, if it can be. */
export interface BatchMaterial {
  /** Why the engine must draw it instead. */
  fallback: Rule | undefined;
  shading: Shading;
  view: Material | undefined;
  /** Made when a batch first has a tinted member. */
  tintedView?: Material;
}

/** Materials, sorted by how they draw. Anyone may edit one at any time, so they are compared each frame. */
export class MaterialRegistry extends Deduplicator<Material> {
  /** Whether any of them is additive. It errs towards true until the next `poll`. */
  hasAdditive = false;
  #around: Surroundings;
  #v3d: Engine;
  #app: App;
  #batchMaterials = new Map<Duplicates<Material>, BatchMaterial>();

  constructor(v3d: Engine, app: App, around: Surroundings) {
    super(materialHash, materialsEqual);
    this.#around = around;
    this.#v3d = v3d;
    this.#app = app;
  }

  batchMaterialOf(set: Duplicates<Material>): BatchMaterial {
    let batchMaterial = this.#batchMaterials.get(set);
    if (!batchMaterial) {
      const { canonical } = set;
      this.hasAdditive ||= isAdditive(this.#v3d, canonical);
      const fallback = materialRule(this.#v3d, this.#app, canonical, this.#around.hasBlended);
      batchMaterial = {
        fallback,
        shading: shadingOf(this.#v3d, canonical),
        view: fallback ? undefined : instancedView(this.#v3d, canonical),
      };
      this.#batchMaterials.set(set, batchMaterial);
    }
    return batchMaterial;
  }

  /** Returns true if a material has stopped fitting its set. */
  poll(): boolean {
    let changed = false;
    this.hasAdditive = false;
    const refs = this.refs.items;
    for (let i = 0; i < refs.length; i++) {
      const ref = refs[i]!;
      const { set, item } = ref;
      this.hasAdditive ||= isAdditive(this.#v3d, item);
      if (!set || (set.canonical === item ? this.#holds(set) : materialsEqual(set.canonical, item))) continue;
      this.unsort(ref);
      changed = true;
    }
    return changed;
  }

  #holds(set: Duplicates<Material>): boolean {
    const { fallback, shading } = this.batchMaterialOf(set);
    return (
      fallback === materialRule(this.#v3d, this.#app, set.canonical, this.#around.hasBlended) &&
      shading === shadingOf(this.#v3d, set.canonical)
    );
  }

  /** Frees the shaders of sets that are gone. */
  disposeUnused(): void {
    const sets = new Set(this.refs.items.map(({ set }) => set));
    for (const [set, { view, tintedView }] of this.#batchMaterials) {
      if (sets.has(set)) continue;
      view?.dispose();
      tintedView?.dispose();
      this.#batchMaterials.delete(set);
    }
  }
}
