/** Stands between the glTF parser and its loader of PNG, JPEG and WebP images. */
import type { ImageLoader, Parser } from '../gltf/parser.js';
import type { Engine, Texture } from '../types.js';

interface BrowserImageLoader extends ImageLoader {
  /** False in Safari, where the engine loads image elements. */
  isImageBitmapLoader?: boolean;
  crossOrigin: string;
  requestHeader: Record<string, string>;
  manager: { resolveURL(url: string): string };
}

export interface ImageRequest {
  /** The image's number in the file. */
  index: number;
  wantsBitmap: boolean;
  download(): Promise<Blob>;
}

/** `load` gives the image, or nothing for one that the engine should load as usual. `loaded` is given every texture. */
export function loadImagesWith(
  v3d: Engine,
  parser: Parser,
  load: (request: ImageRequest) => Promise<unknown> | undefined,
  loaded: (texture: Texture) => void,
): void {
  const { loadImageSource, textureLoader } = parser as Parser & { textureLoader: BrowserImageLoader };
  const { Texture } = v3d as Engine & { Texture: new (image: unknown) => Texture };
  const wantsBitmap = textureLoader.isImageBitmapLoader === true;

  const download = async (url: string) => {
    const { manager, crossOrigin, requestHeader: headers } = textureLoader;
    const credentials = crossOrigin === 'anonymous' ? 'same-origin' : 'include';
    const response = await fetch(manager.resolveURL(url), { credentials, headers });
    return response.blob();
  };

  const loaderFor = (index: number): ImageLoader => ({
    async load(url, onLoad, onProgress, onError) {
      const onImage = (image: unknown) => onLoad(Object.assign(new Texture(image), { needsUpdate: true }));
      // After a failure the engine tries too, and reports it in its own way.
      const image = await load({ index, wantsBitmap, download: () => download(url) })?.catch(() => undefined);
      if (image) onImage(image);
      else textureLoader.load(url, wantsBitmap ? onImage : onLoad, onProgress, onError);
    },
  });

  parser.loadImageSource = async (index, loader) => {
    const texture = await loadImageSource.call(parser, index, loader === textureLoader ? loaderFor(index) : loader);
    loaded(texture);
    return texture;
  };
}
