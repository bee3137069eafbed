/** Shape keys in batches: each copy has its own weights, with or without a skin. */
import { defineFeature } from '../../core/api/feature.js';
import type { World } from '../../core/scene/world.js';
import { refusalOf } from '../../engine/shaders/refusals.js';
import { ShapeWeights } from '../../engine/shaders/shape-weights.js';
import type { Mesh } from '../../engine/types.js';
import { CHANGED } from '../../engine/watching/chunk.js';
import { WATCH, type Watched } from '../../engine/watching/traps.js';
import {
  type BatchExtension,
  contentIdOf,
  type Deformation,
  instancing,
  type Rule,
  SceneInstancing,
  type Tag,
  type Treatment,
} from '../instancing/index.js';
import { type Range, ShapedMesh } from './shaped-mesh.js';

const TOO_LARGE: Rule = {
  reason: "Its shape keys are past the size of this GPU's textures. Use fewer keys, or fewer vertices.",
};

function exceeds({ morphTargetInfluences: weights }: Mesh, { low, high }: Range): boolean {
  for (let i = 0; weights && i < weights.length; i++)
    if ((weights[i]! < low || weights[i]! > high) && Number.isFinite(weights[i])) return true;
  return false;
}

/** With room to spare, as a new range makes new batches. */
function widened({ low, high }: Range, mesh: Mesh): Range {
  const weights = mesh.morphTargetInfluences!.filter(Number.isFinite);
  return {
    low: Math.min(low, ...weights.map((weight) => (weight < low ? 2 * weight - 1 : low))),
    high: Math.max(high, ...weights.map((weight) => (weight > high ? 2 * weight : high))),
  };
}

const regroup = (mesh: Mesh | undefined) => (mesh as Watched | undefined)?.[WATCH]?.mark(CHANGED);

class ShapeKeys implements BatchExtension {
  /** It builds on the pose of a character. */
  readonly isLast = true;
  #world: World;
  #all: ShapedMesh[] = [];
  /** The one that new members join, by the pose that it builds on, and then by its geometry. */
  #current = new Map<Deformation | undefined, Map<string, ShapedMesh>>();

  constructor(world: World) {
    this.#world = world;
    world.get(SceneInstancing).addExtension(this);
  }

  gainsAlone(): boolean {
    return false;
  }

  treat(mesh: Mesh, _tag: Tag, earlier: readonly Treatment[]): Treatment | Rule | undefined {
    const { v3d, app } = this.#world;
    const { geometry, morphTargetInfluences: weights } = mesh;
    const inner = weights && earlier.find(({ deformation }) => deformation)?.deformation;
    if (!weights || !app.renderer || (mesh.skeleton && !inner)) return undefined;
    if (!ShapeWeights.fits(geometry, weights.length, app.renderer.capabilities.maxTextureSize)) return TOO_LARGE;

    const byGeometry = this.#current.get(inner) ?? this.#current.set(inner, new Map()).get(inner)!;
    const key = `${contentIdOf(geometry)},${weights.length}`;
    const known = byGeometry.get(key);
    let shaped = known;
    if (!shaped || exceeds(mesh, shaped.range)) {
      shaped = new ShapedMesh(v3d, app.renderer, mesh, widened(known?.range ?? { low: 0, high: 1 }, mesh), inner);
      byGeometry.set(key, shaped);
      this.#all.push(shaped);
      known?.members.forEach(regroup);
    }
    const refusal = refusalOf(shaped.posing);
    return refusal
      ? { reason: refusal }
      : { key: `shape ${shaped.id}`, isWorthAlone: false, deformation: shaped, drawsShapeKeys: true };
  }

  beforeUpdate(): void {
    for (const { members, range } of this.#all)
      for (let row = 0; row < members.length; row++)
        if (members[row] && exceeds(members[row]!, range)) regroup(members[row]);
  }

  beforeDraw(): void {
    for (const shaped of this.#all) shaped.send();
  }

  swept(inUse: Deformation[]): void {
    for (const shaped of this.#all) if (!inUse.includes(shaped)) shaped.dispose();
    this.#all = this.#all.filter((shaped) => inUse.includes(shaped));
    for (const [inner, byGeometry] of this.#current) {
      for (const [key, shaped] of byGeometry) if (!inUse.includes(shaped)) byGeometry.delete(key);
      if (!byGeometry.size) this.#current.delete(inner);
    }
  }
}

export const shapeKeys = defineFeature({ name: 'shapeKeys', requires: [instancing], state: ShapeKeys });
