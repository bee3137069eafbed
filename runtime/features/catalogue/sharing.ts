/** Lets a new file use the images, textures and materials that earlier files have brought. */
import { collectResources, type Resources } from '../../engine/app/resources.js';
import { type ParsedFile, urlIn } from '../../engine/gltf/side-loading.js';
import { subtree } from '../../engine/graph/graph.js';
import { replaceTextures, sameMaterial, sameSampling } from '../../engine/textures/equal-textures.js';
import type { FullTexture } from '../../engine/textures/images.js';
import type { Disposable, Engine, Material, Object3D, Texture } from '../../engine/types.js';

/** The digest of each image's file, by the engine's record of that image. */
const digests = new WeakMap<object, string>();

/** The length, and two 32-bit hashes. `crypto.subtle` is missing on pages that are not served securely. */
function digestOf(buffer: ArrayBuffer): string {
  const bytes = new Uint8Array(buffer);
  let first = 0x811c9dc5;
  let second = 0;
  for (let i = 0; i < bytes.length; i++) {
    first = Math.imul(first ^ bytes[i]!, 0x01000193);
    second = Math.imul(((second << 5) | (second >>> 27)) ^ bytes[i]!, 0x9e3779b1);
  }
  return `${bytes.length} ${first} ${second}`;
}

/** Each product has its own copy of an image, so images are told apart by their bytes. */
export async function noteImages(v3d: Engine, { parser }: ParsedFile): Promise<void> {
  const bytesOf = async (index: number) => {
    const { bufferView, uri } = parser.json.images![index]!;
    if (bufferView !== undefined) return parser.getDependency('bufferView', bufferView);
    // The engine has just fetched it, so the browser's cache has it.
    const response = await fetch(urlIn(v3d, parser, uri!), { cache: 'force-cache' });
    return response.ok ? response.arrayBuffer() : undefined;
  };
  const noting = Object.entries(parser.sourceCache).map(async ([index, loading]) => {
    const [texture, bytes] = await Promise.all([loading, bytesOf(Number(index))]);
    if (bytes && texture.image) digests.set((texture as FullTexture).source, digestOf(bytes));
  });
  // An image that cannot be read again is only not shared.
  await Promise.allSettled(noting);
}

/** `roots` are the files that are there already. `letGo` is given what the new file has no more use for. */
export function shareResources(root: Object3D, roots: Object3D[], letGo: (unused: Disposable[]) => void): void {
  const known: Resources = new Set();
  for (const other of roots) collectResources(other, known);
  const textures = [...known].filter((each): each is FullTexture => 'isTexture' in each);
  const materials = [...known].filter((each): each is Material => 'isMaterial' in each);
  const unused: Disposable[] = [];

  const shareTexture = (texture: Texture): Texture => {
    const fresh = texture as FullTexture;
    const digest = digests.get(fresh.source);
    const ofImage = digest ? textures.filter(({ source }) => digests.get(source) === digest) : [];
    if (!ofImage.length || ofImage.includes(fresh)) return fresh;
    unused.push(fresh.clone());
    const equal = ofImage.find((other) => sameSampling(fresh, other));
    return equal ?? Object.assign(fresh, { source: ofImage[0]!.source, mipmaps: ofImage[0]!.mipmaps });
  };

  for (const mesh of subtree(root)) {
    const material = mesh.material;
    if (!material || Array.isArray(material)) continue;
    replaceTextures(material, shareTexture);
    const equal = materials.find((other) => sameMaterial(material, other));
    if (equal) mesh.material = equal;
    else materials.push(material);
  }
  letGo(unused);
}
