import { instancedView, type Shading, shadingOf } from '../engine/instance-shader.js';
import { materialFamily, sameLook } from '../engine/materials.js';
import type { App, Engine, Material } from '../engine/types.js';
import { materialRule, type Rule } from './rules.js';
import { type Kind, Twins } from './twins.js';

/** How a kind of material is drawn in batches, if it can be. */
export interface Look {
  broken: Rule | undefined;
  shading: Shading;
  view: Material | undefined;
}

/** Materials, sorted by how they draw. Anyone may edit one at any time, so they are compared each frame. */
export class Looks extends Twins<Material> {
  #v3d: Engine;
  #app: App;
  #looks = new Map<Kind<Material>, Look>();

  constructor(v3d: Engine, app: App) {
    super(materialFamily, sameLook);
    this.#v3d = v3d;
    this.#app = app;
  }

  lookOf(kind: Kind<Material>): Look {
    let look = this.#looks.get(kind);
    if (!look) {
      const { leader } = kind;
      const broken = materialRule(this.#v3d, this.#app, leader);
      look = {
        broken,
        shading: shadingOf(this.#v3d, leader),
        view: broken ? undefined : instancedView(this.#v3d, leader),
      };
      this.#looks.set(kind, look);
    }
    return look;
  }

  /** Returns true if a material has stopped fitting its kind. */
  poll(): boolean {
    let changed = false;
    const uses = this.uses.items;
    for (let i = 0; i < uses.length; i++) {
      const use = uses[i]!;
      const { kind, item } = use;
      if (!kind || (kind.leader === item ? this.#holds(kind) : sameLook(kind.leader, item))) continue;
      this.unsort(use);
      changed = true;
    }
    return changed;
  }

  #holds(kind: Kind<Material>): boolean {
    const { broken, shading } = this.lookOf(kind);
    return broken === materialRule(this.#v3d, this.#app, kind.leader) && shading === shadingOf(this.#v3d, kind.leader);
  }

  /** Frees the shaders of kinds that are gone. */
  disposeUnused(): void {
    const kinds = new Set(this.uses.items.map(({ kind }) => kind));
    for (const [kind, { view }] of this.#looks) {
      if (kinds.has(kind)) continue;
      view?.dispose();
      this.#looks.delete(kind);
    }
  }
}
