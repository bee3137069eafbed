import { sameItems } from '../../common/arrays.js';
import type { Engine, Material, Object3D, Texture } from '../types.js';

export interface NodeMaterial extends Material {
  isMeshNodeMaterial: true;
  nodeChunks: Record<string, string | undefined>;
  nodeChunksHash: number;
  nodeValue: number[];
  nodeRGB: { x: number; y: number; z: number; w: number }[];
  nodeTextures: Record<string, Texture | undefined>;
  nodeInputs?: Record<string, number[] | undefined>;
  /** The object of each Texture Coordinate node; null for the object being drawn. */
  nodeTexCoordObject: (Object3D | null)[];
}

export function isNodeMaterial(material: Material): material is NodeMaterial {
  return (material as Partial<NodeMaterial>).isMeshNodeMaterial === true;
}

/** Shader materials and compile hooks may read per-object uniforms that the runtime knows nothing of. */
export function hasCustomShader(v3d: Engine, material: Material): boolean {
  const stock = v3d.Material.prototype;
  return (
    'isShaderMaterial' in material ||
    material.onBeforeCompile !== stock.onBeforeCompile ||
    material.onBeforeRender !== stock.onBeforeRender
  );
}

/** Whether the look of a material can depend on a UV map. A view has its source's fields by inheritance. */
export function readsUvs(material: Material): boolean {
  if (isNodeMaterial(material)) return /uv/i.test(material.nodeChunks.node_fragment ?? '');
  for (const key in material)
    if (key !== 'envMap' && (Reflect.get(material, key) as Texture | null)?.isTexture) return true;
  return 'isShaderMaterial' in material;
}

/** Whether a lower alpha makes the material see-through. */
export function blendsAlpha(material: Material): boolean {
  return material.transparent || (material as { alphaToCoverage?: boolean }).alphaToCoverage === true;
}

/** Among themselves, meshes that only add light can be drawn in any order. */
export function isAdditive(v3d: Engine, { transparent, depthWrite, blending }: Material): boolean {
  return transparent && !depthWrite && blending === v3d.AdditiveBlending;
}

/** For an opaque material: whether anything but the nearest surface decides a pixel. */
export function dependsOnOrder(v3d: Engine, material: Material): boolean {
  const { depthTest, depthWrite, depthFunc, colorWrite, stencilWrite, blending } = material;
  const isNearest = depthTest && depthWrite && (depthFunc === v3d.LessEqualDepth || depthFunc === v3d.LessDepth);
  return !isNearest || !colorWrite || stencilWrite || (blending !== v3d.NormalBlending && blending !== v3d.NoBlending);
}

const INSTANCE_AWARE = /^Mesh(Depth|Distance|Normal|Basic)Material$/;

/** Whether a pass that draws the whole scene with this material draws a batch as it would the members. */
export function drawsInstances(v3d: Engine, material: Material & { normalMap?: unknown }): boolean {
  if (material.type === 'MeshMaskMaterial') return true;
  if (!INSTANCE_AWARE.test(material.type) || material.normalMap || material.transparent) return false;
  return !hasCustomShader(v3d, material) && !dependsOnOrder(v3d, material);
}

/** Materials that may be duplicates have the same value here. Only node materials are cloned by the loader, once per mesh. */
export function materialHash(material: Material): unknown {
  return isNodeMaterial(material) ? `${material.nodeChunksHash}|${material.name}` : material;
}

/** Materials with the same value here usually share one shader program. */
export function shaderKeyOf(material: Material): unknown {
  return isNodeMaterial(material) ? material.nodeChunksHash : material.type;
}

const equalTables = new WeakMap<Texture, Texture>();

/** Each clone of a material bakes its own tables for colour ramps and curves. */
function sameTexture(a: Texture | undefined, b: Texture | undefined): boolean {
  if (a === b || (b && equalTables.get(b) === a)) return true;
  const [first, second] = [a, b].map((texture) => (texture?.image as { data?: ArrayLike<number> } | undefined)?.data);
  if (!first || !second || first.length > 8192 || !sameItems(first, second)) return false;
  equalTables.set(b!, a!);
  return true;
}

/** Whether two node materials draw alike. It runs each frame for each duplicate, so it names its fields and allocates nothing. */
export function materialsEqual(first: Material, second: Material): boolean {
  if (!isNodeMaterial(first) || !isNodeMaterial(second)) return first === second;
  const a = first as NodeMaterial & Record<string, unknown>;
  const b = second as typeof a;
  // prettier-ignore
  const sameState =
    a.nodeChunksHash === b.nodeChunksHash && a.visible === b.visible && a.transparent === b.transparent &&
    a.opacity === b.opacity && a.side === b.side && a.shadowSide === b.shadowSide && a.blending === b.blending &&
    a.blendSrc === b.blendSrc && a.blendDst === b.blendDst && a.premultipliedAlpha === b.premultipliedAlpha &&
    a.depthTest === b.depthTest && a.depthWrite === b.depthWrite && a.depthFunc === b.depthFunc &&
    a.colorWrite === b.colorWrite && a.stencilWrite === b.stencilWrite && a.alphaTest === b.alphaTest &&
    a.alphaToCoverage === b.alphaToCoverage && a.wireframe === b.wireframe && a.flatShading === b.flatShading &&
    a.polygonOffset === b.polygonOffset && a.polygonOffsetFactor === b.polygonOffsetFactor &&
    a.polygonOffsetUnits === b.polygonOffsetUnits && a.fog === b.fog && a.toneMapped === b.toneMapped &&
    a.dithering === b.dithering && a.gtaoVisible === b.gtaoVisible && a.materialIndex === b.materialIndex &&
    a.envMapIntensity === b.envMapIntensity && a.envMapAutoAssign === b.envMapAutoAssign &&
    (a.envMapAutoAssign === true || a.envMap === b.envMap) && a.ssrParams === b.ssrParams &&
    a.clipShadows === b.clipShadows && a.clipIntersection === b.clipIntersection &&
    a.onBeforeCompile === b.onBeforeCompile && a.onBeforeRender === b.onBeforeRender;
  if (!sameState || !sameItems(a.nodeValue, b.nodeValue) || a.nodeRGB.length !== b.nodeRGB.length) return false;
  if (!sameItems(a.clippingPlanes, b.clippingPlanes) || !sameItems(a.nodeTexCoordObject, b.nodeTexCoordObject))
    return false;
  for (let i = 0; i < a.nodeRGB.length; i++) {
    const p = a.nodeRGB[i]!;
    const q = b.nodeRGB[i]!;
    if (p.x !== q.x || p.y !== q.y || p.z !== q.z || p.w !== q.w) return false;
  }
  for (const key in a.nodeTextures) if (!sameTexture(a.nodeTextures[key], b.nodeTextures[key])) return false;
  for (const key in a.nodeInputs) if (!sameItems(a.nodeInputs[key], b.nodeInputs?.[key])) return false;
  return true;
}

type Copyable = { copy(from: unknown): unknown; isTexture?: boolean };

/** Gives a clone the values that its source has now. Arrays and colours are edited in place, as animations hold them. */
export function syncMaterial(clone: Material, source: Material): void {
  const fields = clone as unknown as Record<string, unknown>;
  for (const [key, value] of Object.entries(source) as [string, unknown][]) {
    const own = fields[key] as Copyable | null | undefined;
    if (own === value || key === 'uuid' || key === 'version' || typeof value === 'function') continue;
    if (Object(value) !== value ? Object(own) !== own || own!.isTexture : (value as Copyable).isTexture) {
      fields[key] = value;
      if (typeof value !== 'number') clone.needsUpdate = true;
    } else if (value && own && 'isColor' in own) own.copy(value);
  }
  // The engine's clone has copies of the planes, which would not follow their objects.
  clone.clippingPlanes = source.clippingPlanes?.slice() ?? null;
  if (!isNodeMaterial(clone) || !isNodeMaterial(source)) return;
  Object.assign(clone.nodeValue, source.nodeValue);
  Object.assign(clone.nodeTextures, source.nodeTextures);
  source.nodeRGB.forEach((rgb, i) => Object.assign(clone.nodeRGB[i]!, rgb));
}

export function cloneMaterial(source: Material): Material {
  const clone = source.clone();
  syncMaterial(clone, source);
  return clone;
}
