import { sameItems } from '../../common/arrays.js';
import { entityRecord, owningEntity } from '../../core/entities/entity.js';
import { isWithin, subtree } from '../../engine/graph/graph.js';
import { canPose } from '../../engine/shaders/pose-passes.js';
import { refusalOf } from '../../engine/shaders/refusals.js';
import type { App, Engine, Mesh, Object3D } from '../../engine/types.js';
import { jointOf, poserOf } from '../../engine/watching/joints.js';
import type { BatchExtension, Deformation, Rule, Tag, TagKeeper, Treatment } from '../instancing/index.js';
import { Character } from './character.js';
import { Crowd, type PosedMesh } from './crowd.js';
import type { Rig } from './rig.js';

const NO_ENTITY =
  'It is skinned, and no copy of a template. Give its armature the key "prefab", and place it with markers.';
const NO_FLOATS = 'This browser cannot draw into float textures, which posing a batch needs.';
const SWAPPED = 'A script has given it another geometry or skeleton than its template has.';
const FULL = "So many characters are past the size of this GPU's textures. Use fewer, or fewer bones.";
const MIXED_LEVELS = 'Its levels of detail do not all have the same bones. Bind them to one armature.';

/** The character that an object is a part of, whether it is posed in a batch or not. */
function characterOwning(part: Object3D): Character | undefined {
  const animator = owningEntity(part)?.animator;
  return animator instanceof Character ? animator : undefined;
}

/** Extends batches with the poses of characters. It has a crowd for each rig. */
export class Crowds implements BatchExtension {
  #v3d: Engine;
  #app: App;
  #byRig = new Map<Rig, Crowd>();

  constructor(v3d: Engine, app: App) {
    this.#v3d = v3d;
    this.#app = app;
  }

  /** Poses a character whose key has come late, or is on one skinned mesh alone. */
  scanned(object: Object3D, tag: Tag | undefined, tracker: TagKeeper): void {
    if (tag?.key === undefined || !(object.skeleton || entityRecord(object))) return;
    const character = characterOwning(object);
    if (!character || character.posed) return;
    character.join();
    for (const joint of character.posed ? character.joints : [])
      if (!joint.isMesh && !tracker.tagOf(joint) && isWithin(joint, this.#app.scene!))
        tracker.track(joint, { key: tag.key, pooled: true });
  }

  /** Posing on the GPU saves the work on the bones, even for one character. */
  gainsAlone(object: Object3D): boolean {
    return poserOf(object) !== undefined;
  }

  treat(mesh: Mesh, { alternatives }: Tag): Treatment | Rule | undefined {
    const posed = this.#posedMeshOf(mesh, alternatives);
    if (typeof posed === 'string') return { reason: posed };
    return posed && { key: `pose ${posed.id}`, isWorthAlone: true, deformation: posed };
  }

  /** Gives the reason if no batch can pose the mesh, and nothing if it is neither skinned nor on a posed joint. */
  #posedMeshOf(mesh: Mesh, levels: Object3D[] = []): PosedMesh | string | undefined {
    const joint = jointOf(mesh);
    if (!joint && !mesh.skeleton) return undefined;
    const character = poserOf(mesh) as Character | undefined;
    if (!character) return characterOwning(mesh)?.reason ?? NO_ENTITY;
    const { model, reason } = character;
    const { renderer } = this.#app;
    if (reason) return reason;
    if (!renderer || !canPose(renderer)) return NO_FLOATS;
    const { geometry, skeleton } = model.rig.meshAt(joint);
    if (mesh.geometry !== geometry || mesh.skeleton?.boneInverses !== skeleton?.boneInverses) return SWAPPED;
    const isAlike = (each: Object3D) => !each.isMesh || sameItems(each.skeleton?.bones, mesh.skeleton?.bones);
    if (!levels.flatMap(subtree).every(isAlike)) return MIXED_LEVELS;
    const unbaked = model.requestBake();
    if (unbaked) return unbaked;

    let crowd = this.#byRig.get(model.rig);
    if (!crowd) {
      crowd = new Crowd(this.#v3d, renderer, model.rig, model.bake!);
      this.#byRig.set(model.rig, crowd);
    }
    if (!crowd.hasRoomFor(character)) return FULL;
    const posed = crowd.meshAt(joint);
    return refusalOf(crowd) ?? refusalOf(posed.posing) ?? posed;
  }

  beforeDraw(): void {
    if (this.#byRig.size) for (const crowd of this.#byRig.values()) crowd.pose();
  }

  swept(inUse: Deformation[]): void {
    const used = inUse.map((each) => ((each.inner ?? each) as Partial<PosedMesh>).crowd);
    for (const [rig, crowd] of this.#byRig) {
      if (used.includes(crowd)) continue;
      this.#byRig.delete(rig);
      crowd.dispose();
    }
  }
}
