import { type Shading, shadingOf } from '../../../engine/shaders/instance-shader.js';
import { OLD_WEBGL } from '../../../engine/shaders/link-guard.js';
import { dependsOnOrder, hasCustomShader, isAdditive } from '../../../engine/shaders/materials.js';
import { refusalOf } from '../../../engine/shaders/refusals.js';
import type { App, Engine, Material, Mesh, Object3D } from '../../../engine/types.js';
import { jointOf } from '../../../engine/watching/joints.js';
import { hasDrawingCode } from '../../../engine/watching/traps.js';
import { isSheared } from '../math/affine.js';
import type { Tag } from '../tracking/node.js';

export interface Rule {
  /** For the report. It says what the artist can do. */
  reason: string;
  /** Moving the mesh may lift the rule. */
  dependsOnPlace?: boolean;
}

export interface Candidate {
  mesh: Mesh;
  tag: Tag | undefined;
  isWatchable: boolean;
  /** Whether the camera's walk of the scene gets to it. */
  isReached: boolean;
  world: number[];
  /** Objects that a post-processing pass draws apart. */
  pinned: ReadonlySet<Object3D>;
}

/** The first rule that applies makes the engine draw the mesh as usual. */
export const MESH_RULES: (Rule & { applies(candidate: Candidate): unknown })[] = [
  {
    applies: ({ tag }) => tag?.collider,
    reason: 'It is marked as a collider. Remove the collider, physics, rigidbody or collision property to instance it.',
  },
  {
    applies: ({ tag }) => tag?.switched,
    reason: 'It is a level of a LOD object, which shows and hides it for each camera. Use the "lod" key instead.',
  },
  {
    applies: ({ isWatchable, mesh }) =>
      !isWatchable || hasDrawingCode(mesh) || Array.isArray(mesh.material) || mesh.geometry.isInstancedBufferGeometry,
    reason: 'A script gave it its own class, render callback or list of materials. Use a plain mesh.',
  },
  {
    applies: ({ mesh, pinned }) => pinned.has(mesh) || (mesh.isMaterialGeneratedMesh && pinned.has(mesh.parent!)),
    reason:
      'It is outlined, or has screen-space reflection or refraction. It rejoins its batch when that is turned off.',
  },
  {
    applies: ({ isReached, mesh }) =>
      !isReached || (mesh.isMaterialGeneratedMesh && mesh.layers.mask !== mesh.parent!.layers.mask),
    reason:
      'Its parent hides it from some cameras, but not from lights. Hide the mesh itself, or give both the same layers.',
  },
  {
    // The shader of a posed mesh has normals of its own.
    applies: ({ world, mesh }) => isSheared(world) && !jointOf(mesh),
    dependsOnPlace: true,
    reason: 'It is sheared: it is turned inside a parent that is scaled unevenly. Apply the scale of the parent.',
  },
];

export const ALONE: Rule = {
  reason: 'Nothing else has the same key, geometry, material and settings. Link its mesh data with its copies.',
};
export const SKINNED: Rule = {
  reason: 'It is skinned, and the app does not have the feature "characters". Add that feature.',
};
export const MORPHED: Rule = {
  reason: 'It has shape keys, and the app does not have the feature "shapeKeys". Add that feature.',
};
export const EDITED: Rule = {
  reason: 'A script has changed its vertices. Edit a geometry before its object joins the scene.',
};
const WEBGL_1: Rule = { reason: OLD_WEBGL };
const BLENDED: Rule = {
  reason: 'Its material is blended, so it is sorted by distance. Use alpha clip or hashed alpha instead.',
};
const ADDITIVE: Rule = {
  reason:
    'It is additive, and must be sorted among the blended materials in the scene. Give those alpha clip, or turn on order-independent transparency.',
};
const ORDERED: Rule = {
  reason:
    'Its material depends on the order of drawing. Turn Depth Test and Depth Write on, with no stencil or special blending.',
};
const CUSTOM: Rule = { reason: 'A script gave its material a custom shader. Use a node material.' };
const SHADING: Partial<Record<Shading, Rule>> = {
  'island-random': {
    reason: 'Its material uses Random Per Island, which differs in a batch. Use Random from Object Info.',
  },
  unknown: { reason: 'Its shader is not known in this version of Verge3D. Update verge3d-prefab.' },
};

const deviceRules = new Map<string, Rule>();

/** Rules are compared by identity, so each reason has one. */
function ruleFor(reason: string): Rule {
  if (!deviceRules.has(reason)) deviceRules.set(reason, { reason });
  return deviceRules.get(reason)!;
}

/** Asked each frame for each material in use. */
export function materialRule(v3d: Engine, app: App, material: Material, amongBlended: boolean): Rule | undefined {
  if (!app.renderer?.capabilities.isWebGL2) return WEBGL_1;
  const refusal = refusalOf(material);
  if (refusal) return ruleFor(refusal);
  if (!material.transparent) {
    if (dependsOnOrder(v3d, material)) return ORDERED;
  } else if (!app.renderer.useOIT) {
    if (!isAdditive(v3d, material)) return BLENDED;
    if (amongBlended) return ADDITIVE;
  }
  return hasCustomShader(v3d, material) ? CUSTOM : SHADING[shadingOf(v3d, material)];
}
