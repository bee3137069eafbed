/** Writes down all that the engine's shadow pass reads of a scene. */
import { partsOf } from '../merging/parts-mesh.js';
import { versionOf } from '../shaders/cell-mesh.js';
import { posingOf } from '../shaders/posing.js';
import type { BufferAttribute, Geometry, InstancedMesh, Material, Object3D, Texture } from '../types.js';
import type { Snapshot } from './snapshot.js';

/** The fields of a material that the shadow pass copies to its depth material. */
export interface CasterMaterial extends Material {
  side: number;
  shadowSide: number | null;
  wireframe?: boolean;
  alphaTest: number;
  clipShadows: boolean;
  map?: Texture | null;
  alphaMap?: Texture | null;
  displacementMap?: Texture | null;
}

interface Caster extends Object3D {
  isLine?: boolean;
  isPoints?: boolean;
  isInstancedMesh?: boolean;
  customDepthMaterial?: Material;
  customDistanceMaterial?: Material;
}

export interface Viewer extends Object3D {
  ignoreShadowLayers?: boolean;
}

type ChangingTexture = Texture & {
  version: number;
  isVideoTexture?: boolean;
  isRenderTargetTexture?: boolean;
  offset: object;
  repeat: object;
  center: object;
  rotation: number;
};

function addAlphaTexture(snapshot: Snapshot, source: Texture | null | undefined): void {
  const texture = source as ChangingTexture | null | undefined;
  snapshot.addIdentity(texture);
  if (!texture) return;
  if (texture.isVideoTexture || texture.isRenderTargetTexture) snapshot.addUnknown();
  snapshot.add(texture.version);
  snapshot.add(texture.rotation);
  for (const vector of [texture.offset, texture.repeat, texture.center]) snapshot.addFields(vector);
}

function addMaterial(snapshot: Snapshot, material: CasterMaterial): void {
  const { visible, side, shadowSide, wireframe, alphaTest } = material;
  snapshot.add(Number(visible) + 2 * Number(wireframe === true) + 4 * side + 16 * (shadowSide ?? 4));
  snapshot.add(alphaTest);
  if (material.displacementMap || (material.clipShadows && material.clippingPlanes?.length)) snapshot.addUnknown();
  if (alphaTest > 0) {
    addAlphaTexture(snapshot, material.map);
    addAlphaTexture(snapshot, material.alphaMap);
  }
}

function addAttribute(snapshot: Snapshot, attribute: (BufferAttribute & { data?: BufferAttribute }) | null): void {
  snapshot.addIdentity(attribute);
  // An interleaved attribute has its version in its buffer.
  if (attribute) snapshot.add((attribute.data ?? attribute).version);
}

function addGeometry(snapshot: Snapshot, geometry: Geometry, isOnlyPositionRead: boolean): void {
  const { attributes, drawRange } = geometry;
  snapshot.add(drawRange.start);
  snapshot.add(drawRange.count);
  addAttribute(snapshot, geometry.index);
  if (isOnlyPositionRead) addAttribute(snapshot, attributes.position ?? null);
  else for (const name in attributes) addAttribute(snapshot, attributes[name]!);
  if (geometry.isInstancedBufferGeometry) snapshot.addUnknown();
}

function addInstances(snapshot: Snapshot, mesh: InstancedMesh): void {
  const parts = partsOf(mesh);
  if (parts) {
    snapshot.add(parts.table.version);
    for (const list of parts.casters) snapshot.addIdentity(list);
    return;
  }
  const version = versionOf(mesh);
  const posing = posingOf(mesh);
  const shapes = posing ? posing.version : 0;
  if (version === undefined || shapes === undefined) snapshot.addUnknown();
  else snapshot.addAll([version, shapes]);
  snapshot.add(mesh.count);
  snapshot.addIdentity(mesh.instanceMatrix);
}

function addCaster(snapshot: Snapshot, caster: Caster): void {
  const geometry = caster.geometry!;
  const material = caster.material as CasterMaterial | CasterMaterial[];
  const { skeleton, morphTargetInfluences } = caster;
  snapshot.add(caster.id);
  snapshot.add(Number(caster.frustumCulled));
  snapshot.addAll(caster.matrixWorld.elements);
  if (caster.customDepthMaterial || caster.customDistanceMaterial) snapshot.addUnknown();
  if (Array.isArray(material)) {
    for (const each of material) if (each) addMaterial(snapshot, each);
    for (const group of geometry.groups) snapshot.addFields(group);
  } else addMaterial(snapshot, material);
  addGeometry(snapshot, geometry, !skeleton && !Array.isArray(material) && material.alphaTest === 0);
  if (morphTargetInfluences) snapshot.addAll(morphTargetInfluences);
  if (skeleton) snapshot.addAll((skeleton as unknown as { boneMatrices: Float32Array }).boneMatrices);
  if (caster.isInstancedMesh) addInstances(snapshot, caster as InstancedMesh);
}

/** It walks the scene as the shadow pass does. */
export function addCasters(snapshot: Snapshot, object: Caster, viewer: Viewer): void {
  if (object.visible === false) return;
  const isDrawn = object.castShadow && (object.isMesh || object.isLine || object.isPoints);
  if (isDrawn && (viewer.ignoreShadowLayers || object.layers.mask & viewer.layers.mask)) addCaster(snapshot, object);
  const { children } = object;
  for (let i = 0; i < children.length; i++) addCasters(snapshot, children[i]!, viewer);
}
