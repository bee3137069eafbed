import { fail, messageOf, show } from '../../common/errors.js';
import { anyValue, checkOptions } from '../../common/options.js';
import { loaders } from '../../engine/gltf/download.js';
import { forgetBlob } from '../../engine/gltf/ktx2.js';
import type { Engine, Texture } from '../../engine/types.js';
import { Blocking, fetchBytes, UnreadImageError } from '../workers/index.js';
import type { Transcoder } from './ktx2.js';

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
  checkOptions('loadTexture', options, { color: anyValue });
  if (typeof url !== 'string' || !url) fail('bad-argument', `loadTexture needs a URL, not ${show(url)}.`);
  const blocking = new Blocking();
  let blobUrl = '';
  try {
    const bytes = await fetchBytes(url, (status) => `The server answered ${status}. Check the path.`);
    // A browser recognises all image formats by their content, but for SVG.
    const start = new TextDecoder().decode(bytes.slice(0, 7));
    const blob = new Blob([bytes], { type: start.includes('<') ? 'image/svg+xml' : '' });
    blobUrl = URL.createObjectURL(blob);
    const texture = start.includes('KTX 20')
      ? await transcoder.decode(bytes)
      : await new (loaders(v3d).TextureLoader)().loadAsync(blobUrl).catch(() => Promise.reject(new UnreadImageError()));
    texture.name = url.startsWith('data:') ? '' : url;
    texture.encoding = options.color === false ? v3d.LinearEncoding : v3d.sRGBEncoding;
    // glTF has the origin of texture coordinates at the top.
    texture.flipY = false;
    texture.wrapS = texture.wrapT = v3d.RepeatWrapping;
    texture.needsUpdate = true;
    return texture;
  } catch (error) {
    return fail(
      'load-failed',
      `Cannot load the texture ${show(url)}. ${(await blocking.explain(error, url)) ?? messageOf(error)}`,
    );
  } finally {
    blocking.stop();
    forgetBlob(v3d, blobUrl);
  }
}
