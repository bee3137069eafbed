import type { Archetype } from '../../core/entities/archetype.js';
import { entityRecord } from '../../core/entities/entity.js';
import type { Spec } from '../../core/markers/keys.js';
import type { World } from '../../core/scene/world.js';
import type { Mesh, Object3D } from '../../engine/types.js';
import { type BatchExtension, type Treatment, trianglesOf } from '../instancing/index.js';
import { authoredLevelsOf, mayBeLevel, setIgnoresRays } from './authored.js';
import type { FieldLevels } from './field-levels.js';
import { allowanceOf, type DetailTag, type Lod, lodOfArchetype } from './lod.js';
import { type Simplifier, WORTH_SIMPLIFYING } from './simplifier.js';
import { authoredLevels, simplifiedLevels } from './treatments.js';

/** Extends batches with levels of detail. */
export class BatchLevels implements BatchExtension {
  #world: World;
  #simplifier: Simplifier;
  #fields: FieldLevels;

  constructor(world: World, simplifier: Simplifier, fields: FieldLevels) {
    this.#world = world;
    this.#simplifier = simplifier;
    this.#fields = fields;
  }

  asksForInstancing(sources: readonly { lod?: Lod }[]): boolean {
    return Boolean(sources.find(({ lod }) => lod !== undefined)?.lod);
  }

  ownTag(object: Object3D, spec: Spec | undefined, tag: DetailTag | undefined): DetailTag | undefined {
    const { app, settings } = this.#world;
    if (object === app.scene) return { ...tag, lod: settings.lod || undefined };
    const entity = entityRecord(object);
    const lod = tag?.lod ?? (entity && lodOfArchetype(entity.archetype as Archetype)) ?? spec?.lod;
    if (lod === undefined) return tag;
    const key = tag?.key ?? (lod ? 'lod' : undefined);
    return { ...tag, lod, key, pooled: entity && key !== undefined ? true : tag?.pooled };
  }

  inheritTag(object: Object3D, tag: DetailTag | undefined, above: DetailTag | undefined): DetailTag | undefined {
    if (!tag?.lod && !above?.lod) return tag;
    // The children of a scene are no levels of one object.
    const isCandidate = above?.lod && above.key !== undefined && object.parent?.parent && mayBeLevel(object);
    const levels = isCandidate ? authoredLevelsOf(object.parent!) : undefined;
    if (!levels) return tag?.lod ? tag : { ...tag, alternatives: undefined };
    return { ...tag, lod: above!.lod, ...(levels[0] === object ? { alternatives: levels } : { isAlternative: true }) };
  }

  /** Which child is which level depends on all of them. */
  affectsSiblings(object: Object3D): boolean {
    return mayBeLevel(object);
  }

  scanned(object: Object3D, tag: DetailTag | undefined): void {
    if (!object.isMesh) return;
    setIgnoresRays(object, tag?.isAlternative === true);
    this.#fields.followTag(object, tag?.lod);
  }

  /** Level of detail saves triangles even in a batch of one. */
  gainsAlone({ isMesh, geometry }: Object3D, { lod, alternatives, isAlternative }: DetailTag): boolean {
    if (!isMesh || !lod) return false;
    return alternatives !== undefined || isAlternative === true || trianglesOf(geometry!) >= WORTH_SIMPLIFYING;
  }

  treat(mesh: Mesh, { lod, alternatives }: DetailTag): Treatment | undefined {
    const allowance = allowanceOf(lod);
    if (!allowance) return undefined;
    if (alternatives) return authoredLevels(this.#world.v3d, mesh, alternatives, allowance);
    return simplifiedLevels(this.#simplifier, mesh, allowance);
  }

  cleared(scene: Object3D): void {
    scene.traverse((object) => setIgnoresRays(object, false));
    this.#fields.forgetTagged();
  }
}
