import { sameItems } from '../../common/arrays.js';
import { subtree } from '../../engine/graph/graph.js';
import { canPose } from '../../engine/shaders/pose-passes.js';
import { refusalOf } from '../../engine/shaders/refusals.js';
import type { App, Engine, Mesh, Object3D } from '../../engine/types.js';
import { jointOf, poserOf } from '../../engine/watching/joints.js';
import type { Character } from './character.js';
import { TOO_MANY_CLIPS } from './reasons.js';
import type { Rig } from './rig.js';
import { owningEntity } from '../../core/entities/entity.js';
import { Crowd, type PosedMesh } from './crowd.js';

const NO_ENTITY =
  'It is skinned, and no copy of a template. Give its armature the key "prefab", and place it with markers.';
const NO_FLOATS = 'This browser cannot draw into float textures, which posing a batch needs.';
const SWAPPED = 'A script has given it another geometry or skeleton than its template has.';
const FULL = "So many characters are past the size of this GPU's textures. Use fewer, or fewer bones.";
const MIXED_LEVELS = 'Its levels of detail do not all have the same bones. Bind them to one armature.';

export const characterOf = (mesh: Object3D) => poserOf(mesh) as Character | undefined;

/** The crowds of one scene, one for each rig. */
export class Crowds {
  #v3d: Engine;
  #app: App;
  #byRig = new Map<Rig, Crowd>();

  constructor(v3d: Engine, app: App) {
    this.#v3d = v3d;
    this.#app = app;
  }

  /** How a batch poses a mesh; or why none can; or nothing, if the mesh is neither skinned nor on a posed joint. */
  posedMeshOf(mesh: Mesh, levels: Object3D[] = []): PosedMesh | string | undefined {
    const joint = jointOf(mesh);
    if (!joint && !mesh.skeleton) return undefined;
    const character = characterOf(mesh);
    if (!character) return owningEntity(mesh)?.character?.reason ?? NO_ENTITY;
    const { model, reason, order } = character;
    const { renderer } = this.#app;
    if (reason) return reason;
    if (!renderer || !canPose(renderer)) return NO_FLOATS;
    if (order.length > 2) return TOO_MANY_CLIPS;
    const { geometry, skeleton } = model.rig.meshAt(joint);
    if (mesh.geometry !== geometry || mesh.skeleton?.boneInverses !== skeleton?.boneInverses) return SWAPPED;
    const isAlike = (each: Object3D) => !each.isMesh || sameItems(each.skeleton?.bones, mesh.skeleton?.bones);
    if (!levels.flatMap(subtree).every(isAlike)) return MIXED_LEVELS;
    const unbaked = model.requestBake();
    if (unbaked) return unbaked;

    let crowd = this.#byRig.get(model.rig);
    if (!crowd) this.#byRig.set(model.rig, (crowd = new Crowd(this.#v3d, renderer, model.rig, model.bake!)));
    if (!crowd.hasRoomFor(character)) return FULL;
    const posed = crowd.meshAt(joint);
    return refusalOf(crowd) ?? refusalOf(posed.posing) ?? posed;
  }

  pose(): void {
    if (this.#byRig.size) for (const crowd of this.#byRig.values()) crowd.pose();
  }

  /** Frees all but these. */
  keep(used: (Crowd | undefined)[]): void {
    for (const [rig, crowd] of this.#byRig) if (!used.includes(crowd) && this.#byRig.delete(rig)) crowd.dispose();
  }
}
