import { cellSource } from '../shaders/cell-mesh.js';
import { sourceOf } from '../shaders/material-view.js';
import type { Disposable, Engine, Material, Object3D, Texture } from '../types.js';

/** Geometries, materials and textures. */
export type Resources = Set<Disposable>;

const isTexture = (value: unknown): value is Texture => (value as Texture | null | undefined)?.isTexture === true;

function collectMaterial(material: Material, into: Resources): void {
  if (into.has(material)) return;
  into.add(material);
  const { nodeTextures } = material as { nodeTextures?: object };
  for (const [key, value] of Object.entries({ ...material, ...nodeTextures })) {
    // The renderer lends `envMap` to materials; it belongs to a reflection probe.
    if (key !== 'envMap' && isTexture(value)) into.add(value);
  }
  collectMaterial(sourceOf(material), into);
}

export function collectResources(root: Object3D, into: Resources = new Set(), except?: Object3D): Resources {
  if (root === except) return into;
  const { geometry, material, worldMaterial } = root as Object3D & { worldMaterial?: Material | null };
  if (geometry && !root.isGroup) into.add(geometry).add(cellSource(root) ?? geometry);
  if (worldMaterial) collectMaterial(worldMaterial, into);
  if (Array.isArray(material)) for (const each of material) collectMaterial(each, into);
  else if (material) collectMaterial(material, into);
  for (const child of root.children) collectResources(child, into, except);
  return into;
}

/** `app.unload` disposes what it meets without asking who shares it. This runs it with `kept` made immune. */
export function sparing(kept: Disposable[], unload: () => void): void {
  const immune = { dispose() {}, disposeBoundsTree() {} };
  const before = kept.map((resource) => Object.getOwnPropertyDescriptor(resource, 'dispose'));
  for (const resource of kept) Object.assign(resource, immune);
  try {
    unload();
  } finally {
    kept.forEach((resource, i) => {
      for (const key of Object.keys(immune).reverse()) Reflect.deleteProperty(resource, key);
      if (before[i]) Object.defineProperty(resource, 'dispose', before[i]);
    });
  }
}

export function bitmapOf(resource: unknown): ImageBitmap | undefined {
  const image = isTexture(resource) ? resource.image : undefined;
  return typeof ImageBitmap !== 'undefined' && image instanceof ImageBitmap ? image : undefined;
}

/** A closed bitmap must leave the engine's cache, or the next load of its file would get it back. */
export function closeBitmap(v3d: Engine, bitmap: ImageBitmap): void {
  for (const [url, cached] of Object.entries(v3d.Cache.files)) if (cached === bitmap) v3d.Cache.remove(url);
  bitmap.close();
}
