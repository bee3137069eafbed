import { type Shading, shadingOf } from '../engine/instance-shader.js';
import { hasCustomShader } from '../engine/materials.js';
import type { Probe } from '../engine/probes.js';
import type { App, Engine, Material, Mesh, Object3D } from '../engine/types.js';
import { hasDrawingCode } from '../engine/watch.js';
import type { Sheet } from './matrices.js';
import type { Node } from './node.js';

export interface Rule {
  /** For the report. It says what the artist can do. */
  reason: string;
  /** Moving the mesh may lift the rule. */
  dependsOnPlace?: boolean;
}

export interface Candidate {
  node: Node;
  mesh: Mesh;
  probes: readonly Probe[];
  /** Objects that a post-processing pass draws apart. */
  pinned: ReadonlySet<Object3D>;
}

/** The first rule that applies makes the engine draw the mesh as usual. */
export const MESH_RULES: (Rule & { applies(candidate: Candidate): unknown })[] = [
  {
    applies: ({ node }) => node.tag?.collider,
    reason: 'It is marked as a collider. Remove the collider, physics, rigidbody or collision property to instance it.',
  },
  {
    applies: ({ mesh }) => mesh.skeleton,
    reason: 'It is skinned. Apply or remove the armature if it need not bend.',
  },
  {
    applies: ({ mesh }) => mesh.morphTargetInfluences,
    reason: 'It has shape keys (morph targets). Remove them if it need not change shape.',
  },
  {
    applies: ({ node, mesh }) =>
      !node.watch || hasDrawingCode(mesh) || Array.isArray(mesh.material) || mesh.geometry.isInstancedBufferGeometry,
    reason: 'A script gave it its own class, render callback or list of materials. Use a plain mesh.',
  },
  {
    applies: ({ mesh, pinned }) => pinned.has(mesh) || (mesh.isMaterialGeneratedMesh && pinned.has(mesh.parent!)),
    reason:
      'It is outlined, or has screen-space reflection or refraction. It rejoins its batch when that is turned off.',
  },
  {
    applies: ({ node, mesh }) =>
      !node.reached || (mesh.isMaterialGeneratedMesh && mesh.layers.mask !== mesh.parent!.layers.mask),
    reason:
      'Its parent hides it from some cameras, but not from lights. Hide the mesh itself, or give both the same layers.',
  },
  {
    applies: ({ mesh }) => isSheared(mesh.matrixWorld.elements),
    dependsOnPlace: true,
    reason: 'It is sheared: it is turned inside a parent that is scaled unevenly. Apply the scale of the parent.',
  },
  {
    applies: ({ probes }) => probes.some((probe) => probe.isPlaneReflectionProbe),
    dependsOnPlace: true,
    reason: 'It touches a reflection plane. Move it, or make the influence distance of the plane smaller.',
  },
];

export const ALONE: Rule = {
  reason: 'Nothing else has the same key, geometry, material and settings. Link its mesh data with its copies.',
};
export const EDITED: Rule = {
  reason: 'A script has changed its vertices. Edit a geometry before its object joins the scene.',
};
const OLD_WEBGL: Rule = { reason: 'This browser has only WebGL 1.' };
const BLENDED: Rule = {
  reason: 'Its material is blended, so it is sorted by distance. Use alpha clip or hashed alpha instead.',
};
const CUSTOM: Rule = { reason: 'A script gave its material a custom shader. Use a node material.' };
const SHADING: Partial<Record<Shading, Rule>> = {
  'island-random': {
    reason: 'Its material uses Random Per Island, which differs in a batch. Use Random from Object Info.',
  },
  unknown: { reason: 'Its shader is not known in this version of Verge3D. Update verge3d-prefab.' },
};

/** Asked each frame for each material in use. */
export function materialRule(v3d: Engine, app: App, material: Material): Rule | undefined {
  if (!app.renderer?.capabilities.isWebGL2) return OLD_WEBGL;
  // Order does not show where light is only added, or with order-independent transparency.
  const orderFree = !material.depthWrite && material.blending === v3d.AdditiveBlending;
  if (material.transparent && !orderFree && !app.renderer.useOIT) return BLENDED;
  return hasCustomShader(v3d, material) ? CUSTOM : SHADING[shadingOf(v3d, material)];
}

/** Whether an instance may stay where it is drawn, with this world matrix. */
export function fits({ flip }: Sheet, world: number[]): boolean {
  return isMirrored(world) === flip < 0 && !isSheared(world);
}

const dot = (m: ArrayLike<number>, a: number, b: number) =>
  m[a]! * m[b]! + m[a + 1]! * m[b + 1]! + m[a + 2]! * m[b + 2]!;

/** The engine's instanced normals assume axes at right angles. */
export function isSheared(m: ArrayLike<number>, at = 0): boolean {
  const x = dot(m, at, at);
  const y = dot(m, at + 4, at + 4);
  const z = dot(m, at + 8, at + 8);
  const xy = dot(m, at, at + 4);
  const xz = dot(m, at, at + 8);
  const yz = dot(m, at + 4, at + 8);
  return xy * xy > 1e-6 * x * y || xz * xz > 1e-6 * x * z || yz * yz > 1e-6 * y * z;
}

/** The factor by which a matrix scales all lengths alike; 0 if it does not. */
export function evenScaleOf(m: ArrayLike<number>): number {
  const x = dot(m, 0, 0);
  return Math.abs(x - dot(m, 4, 4)) + Math.abs(x - dot(m, 8, 8)) < 1e-4 * x && !isSheared(m) ? Math.sqrt(x) : 0;
}

export function isMirrored(m: ArrayLike<number>): boolean {
  return (
    m[0]! * (m[5]! * m[10]! - m[6]! * m[9]!) -
      m[4]! * (m[1]! * m[10]! - m[2]! * m[9]!) +
      m[8]! * (m[1]! * m[6]! - m[2]! * m[5]!) <
    0
  );
}
