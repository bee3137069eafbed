import { sameItems } from '../common/arrays.js';
import type { Data } from '../common/data.js';
import { detach } from '../engine/graph/graph.js';
import type { Constraint, Material, Object3D } from '../engine/types.js';
import { constraintsOf, resetIfEdited } from '../engine/watching/traps.js';
import { PristineData } from './user-data.js';

/** The objects of one entity, and how they look when new. */
export interface Body {
  parts: Object3D[];
  states: readonly PartState[];
  /** The record that `PristineData` keeps of the parts' `userData`. */
  givenData: Data[];
  /** Materials that this copy animates, and so does not share. */
  ownMaterials?: Material[];
}

/** How one object of an entity looks when new. Copies of a template share these. */
export type PartState = ReturnType<typeof capturePart>;

function capturePart(part: Object3D, indexOf: Map<Object3D, number>) {
  return {
    name: part.name,
    // Stock puzzles never name a material mesh, so it needs no unique name.
    renamed: !part.isMaterialGeneratedMesh && part.name !== '',
    children: part.children.map((child) => indexOf.get(child)!),
    position: part.position.clone(),
    quaternion: part.quaternion.clone(),
    order: part.rotation.order,
    scale: part.scale.clone(),
    matrix: part.matrixAutoUpdate ? undefined : part.matrix.clone(),
    visible: part.visible,
    disableChildRendering: part.disableChildRendering,
    mask: part.layers.mask,
    castShadow: part.castShadow,
    receiveShadow: part.receiveShadow,
    frustumCulled: part.frustumCulled,
    renderOrder: part.renderOrder,
    groupNames: part.groupNames.slice(),
    constraints: constraintsOf(part).slice() as Constraint[],
    color: part.objectColor.clone(),
    alpha: part.objectAlpha,
    index: part.objectIndex,
    geometry: part.geometry,
    material: Array.isArray(part.material) ? part.material.slice() : part.material,
    weights: part.morphTargetInfluences?.slice(),
    userData: new PristineData(part.userData),
  };
}

export function captureParts(parts: readonly Object3D[]): PartState[] {
  const indexOf = new Map(parts.map((part, i) => [part, i]));
  return parts.map((part) => capturePart(part, indexOf));
}

/** Puts every part back as it was when new, and detaches whatever the user attached. */
export function resetParts(body: Body): void {
  const { parts, states } = body;
  resetUserData(body);
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i]!;
    const state = states[i]!;
    resetChildren(part, state.children, parts);

    part.position.copy(state.position);
    part.scale.copy(state.scale);
    if (part.rotation.order !== state.order) part.rotation.order = state.order;
    // Each write to a quaternion recomputes the Euler angles.
    if (!part.quaternion.equals(state.quaternion)) part.quaternion.copy(state.quaternion);
    resetIfEdited(part, resetSettings, state);
    // These can be edited in place, which no watch sees.
    if (state.matrix) part.matrix.copy(state.matrix);
    if (!sameItems(part.groupNames, state.groupNames)) part.groupNames = state.groupNames.slice();
    if (!sameItems(constraintsOf(part), state.constraints)) part.constraints = state.constraints.slice();
    if (Array.isArray(state.material)) part.material = state.material.slice();
    // In place, as animations hold the array.
    if (state.weights && part.morphTargetInfluences) Object.assign(part.morphTargetInfluences, state.weights);
  }
}

export function resetUserData({ parts, states, givenData }: Body): void {
  for (let i = 0, at = 0; i < parts.length; i++) {
    const { userData } = states[i]!;
    parts[i]!.userData = userData.restore(givenData, at);
    at += userData.size;
  }
}

function resetSettings(part: Object3D, state: PartState): void {
  part.matrixAutoUpdate = !state.matrix;
  part.visible = state.visible;
  part.disableChildRendering = state.disableChildRendering;
  part.layers.mask = state.mask;
  part.castShadow = state.castShadow;
  part.receiveShadow = state.receiveShadow;
  part.frustumCulled = state.frustumCulled;
  part.renderOrder = state.renderOrder;
  part.objectColor.copy(state.color);
  part.objectAlpha = state.alpha;
  part.objectIndex = state.index;
  if (!state.geometry) return;
  part.geometry = state.geometry;
  part.material = state.material;
}

function resetChildren(part: Object3D, wanted: readonly number[], parts: readonly Object3D[]): void {
  const { children } = part;
  let same = children.length === wanted.length;
  for (let i = 0; same && i < wanted.length; i++) same = children[i] === parts[wanted[i]!];
  if (same) return;
  while (part.children.length) detach(part.children.at(-1)!);
  // Parents come before their children in `parts`, so this cannot close a loop.
  for (const i of wanted) part.add(parts[i]!);
}
