import { sameItems } from '../../common/arrays.js';
import type { Data } from '../../common/data.js';
import type { Behaviour } from '../../engine/classes/behaviour.js';
import { behaviourOf } from '../../engine/classes/index.js';
import { Snapshot } from '../../engine/classes/snapshot.js';
import { detach } from '../../engine/graph/graph.js';
import { fieldsWhere } from '../../engine/graph/object-fields.js';
import type { Constraint, Engine, Geometry, Material, Object3D } from '../../engine/types.js';
import { constraintsOf, isAliased, isWatched, resetIfEdited } from '../../engine/watching/traps.js';
import { PristineData } from './user-data.js';

/** The objects of one entity, and how they look when new. */
export interface EntityParts {
  parts: Object3D[];
  states: readonly PartState[];
  /** The record that `PristineData` keeps of the parts' `userData`. */
  givenData: Data[];
  /** Materials that this copy animates or clips, and so does not share, each with the one that it was cloned from. */
  ownMaterials?: [own: Material, source: Material][];
  /** By the number of a part: the looks that follow from the entity's parameters, and so need not be saved. */
  derivedLooks?: Map<number, { visible?: boolean; material?: Material }>;
  snapshots: Snapshot[];
  /** The parts that are more than their fields: lights, sounds, annotations and so on. */
  behaviours: readonly (readonly [Object3D, Behaviour])[];
}

const NONE: never[] = [];
const SETTINGS = fieldsWhere(({ reset }) => reset === 'setting');

/** Takes the objects as they are now to be how each life begins. */
export function collectParts(
  v3d: Engine,
  parts: Object3D[],
  states: readonly PartState[] = captureParts(parts),
): EntityParts {
  let behaviours: EntityParts['behaviours'] = NONE;
  for (const part of parts) {
    const behaviour = behaviourOf(part);
    if (!behaviour) continue;
    behaviour.sleep?.(part, 'new');
    behaviours = [...behaviours, [part, behaviour]];
  }
  const snapshots = parts.map((part) => new Snapshot(v3d, part));
  return { parts, states, givenData: [], ownMaterials: undefined, snapshots, behaviours };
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
    up: part.up.clone(),
    animations: part.animations.slice(),
    matrix: part.matrixAutoUpdate ? undefined : part.matrix.clone(),
    settings: SETTINGS.map((key): unknown => Reflect.get(part, key)),
    visible: part.visible,
    mask: part.layers.mask,
    groupNames: part.groupNames.slice(),
    constraints: constraintsOf(part).slice() as Constraint[],
    color: part.objectColor.clone(),
    // A pivot lends the geometry of its content.
    geometry: part.isGroup ? undefined : part.geometry,
    material: Array.isArray(part.material) ? part.material.slice() : part.material,
    weights: part.morphTargetInfluences?.slice(),
    userData: new PristineData(part.userData),
  };
}

export function captureParts(parts: readonly Object3D[]): PartState[] {
  const indexOf = new Map(parts.map((part, i) => [part, i]));
  return parts.map((part) => capturePart(part, indexOf));
}

/**
 * Puts every part back as it was when new, and detaches whatever the user attached. Returns false if something cannot
 * be undone. `dropped` is given each geometry that a part had in place of its own.
 */
export function resetParts(body: EntityParts, dropped: (geometry: Geometry) => void): boolean {
  const { parts, states, snapshots, behaviours } = body;
  for (const [part, behaviour] of behaviours) behaviour.sleep?.(part, 'released');
  for (let i = 0; i < parts.length; i++) resetChildren(parts[i]!, states[i]!.children, parts);
  // The rest writes into the parts' vectors and matrices, which must be their own again.
  for (let i = 0; i < parts.length; i++)
    if (!snapshots[i]!.restore() || isAliased(parts[i]!) || !Object.isExtensible(parts[i])) return false;
  resetUserData(body);
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i]!;
    const state = states[i]!;
    part.position.copy(state.position);
    part.scale.copy(state.scale);
    if (part.rotation.order !== state.order) part.rotation.order = state.order;
    // Each write to a quaternion recomputes the Euler angles.
    if (!part.quaternion.equals(state.quaternion)) part.quaternion.copy(state.quaternion);
    if (state.geometry && part.geometry && part.geometry !== state.geometry) dropped(part.geometry);
    resetIfEdited(part, resetSettings, state);
    // A watched copy has these only once they have been read.
    if (Object.hasOwn(part, 'up') && !part.up.equals(state.up)) part.up = state.up.clone();
    if (Object.hasOwn(part, 'animations') && !sameItems(part.animations, state.animations))
      part.animations = state.animations.slice();
    // A script can edit these values in place, and no watch reports that, so they are always compared.
    if (state.matrix) part.matrix.copy(state.matrix);
    if (!sameItems(part.groupNames, state.groupNames)) part.groupNames = state.groupNames.slice();
    if (!sameItems(constraintsOf(part), state.constraints)) part.constraints = state.constraints.slice();
    if (Array.isArray(state.material)) part.material = state.material.slice();
    // In place, as animations hold the array.
    if (state.weights) Object.assign(part.morphTargetInfluences!, state.weights).length = state.weights.length;
  }
  return true;
}

export function resetUserData({ parts, states, givenData }: EntityParts): void {
  for (let i = 0, at = 0; i < parts.length; i++) {
    const { userData } = states[i]!;
    parts[i]!.userData = userData.restore(givenData, at);
    at += userData.size;
  }
}

function resetSettings(part: Object3D, state: PartState): void {
  // On any other object these are ordinary fields, which its snapshot has restored.
  if (isWatched(part)) SETTINGS.forEach((key, i) => Reflect.set(part, key, state.settings[i]));
  part.visible = state.visible;
  part.internVisible = true;
  part.layers.mask = state.mask;
  part.objectColor.copy(state.color);
  if (!state.geometry) return;
  part.geometry = state.geometry;
  part.material = state.material;
}

export function hasChildren({ children }: Object3D, wanted: readonly number[], parts: readonly Object3D[]): boolean {
  let same = children.length === wanted.length;
  for (let i = 0; same && i < wanted.length; i++) same = children[i] === parts[wanted[i]!];
  return same;
}

function resetChildren(part: Object3D, wanted: readonly number[], parts: readonly Object3D[]): void {
  if (hasChildren(part, wanted, parts)) return;
  while (part.children.length) detach(part.children.at(-1)!);
  // Parents come before their children in `parts`, so this cannot close a loop.
  for (const i of wanted) part.add(parts[i]!);
}
