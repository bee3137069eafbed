import { checkOptions, fail, messageOf, show } from '../common/errors.js';
import { loaders } from '../engine/gltf/download.js';
import { forgetBlob } from '../engine/gltf/ktx2.js';
import type { Engine, Texture } from '../engine/types.js';
import { decodeKtx2, type Transcoder } from './ktx2.js';

export interface TextureOptions {
  /** True (the default) for base colour and emission, which are sRGB; false for normals, roughness and other data. */
  color?: boolean;
}

/** Loads a PNG, JPEG, WebP or KTX2 as the glTF loader would have. */
export async function loadTexture(
  v3d: Engine,
  transcoder: Transcoder,
  url: string,
  options: TextureOptions = {},
): Promise<Texture> {
  checkOptions('loadTexture', options, ['color']);
  if (typeof url !== 'string' || !url) fail('bad-argument', `loadTexture needs a URL, not ${show(url)}.`);
  let blobUrl = '';
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`The server answered ${response.status}. Check the path.`);
    const blob = await response.blob();
    blobUrl = URL.createObjectURL(blob);
    const texture =
      (await blob.slice(1, 7).text()) === 'KTX 20'
        ? await decodeKtx2(v3d, await transcoder.ready(), await blob.arrayBuffer())
        : await new (loaders(v3d).TextureLoader)()
            .loadAsync(blobUrl)
            .catch(() => Promise.reject(new Error('It is not a whole PNG, JPEG, WebP or KTX2 image.')));
    texture.name = url.startsWith('data:') ? '' : url;
    texture.encoding = options.color === false ? v3d.LinearEncoding : v3d.sRGBEncoding;
    // glTF has the origin of texture coordinates at the top.
    texture.flipY = false;
    texture.wrapS = texture.wrapT = v3d.RepeatWrapping;
    texture.needsUpdate = true;
    return texture;
  } catch (error) {
    return fail('load-failed', `Cannot load the texture ${show(url)}. ${messageOf(error)}`);
  } finally {
    forgetBlob(v3d, blobUrl);
  }
}
