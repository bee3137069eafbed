/** Holds back the images of one glTF file until all their sizes are known, as the largest are scaled first. */
import type { GltfJson } from '../../engine/gltf/parser.js';
import type { ImageRequest } from '../../engine/textures/loading.js';
import { decode, openImage } from './decoding.js';
import { LAST_LEVEL } from './gpu-scaler.js';
import type { Planned } from './plan.js';

const GL_NEAREST = 9728;
/** RGBA, and a third more for the mipmaps. */
const BYTES_IN_PIXEL = (4 * 4) / 3;

export class FileImages {
  #json: GltfJson;
  #fit: (images: Planned[]) => void;
  #images: Planned[] = [];
  #opening: Promise<unknown>[] = [];
  #planning: Promise<void> | undefined;

  /** `fit` sets the levels of the file's images. */
  constructor(json: GltfJson, fit: (images: Planned[]) => void) {
    this.#json = json;
    this.#fit = fit;
  }

  async load({ index, wantsBitmap, download }: ImageRequest): Promise<object> {
    const opening = download()
      .then(openImage)
      .then((file) => ({ file, planned: this.#add(index, file.element) }));
    this.#opening.push(opening);
    const { file, planned } = await opening;
    await (this.#planning ??= this.#plan());
    return decode(file, planned.level, wantsBitmap);
  }

  #add(index: number, { width, height }: HTMLImageElement): Planned {
    const { textures = [], samplers = [] } = this.#json;
    // The engine uploads an image once for each of its samplers.
    const used = new Set(
      textures.filter(({ source }) => source === index).map(({ sampler = -1 }) => samplers[sampler]),
    );
    const isPixelArt = [...used].some((sampler) => sampler?.magFilter === GL_NEAREST);
    const fullBytes = width * height * BYTES_IN_PIXEL * Math.max(1, used.size);
    const planned = { width, height, fullBytes, level: 0, lastLevel: isPixelArt ? 0 : LAST_LEVEL };
    this.#images.push(planned);
    return planned;
  }

  async #plan(): Promise<void> {
    while (this.#opening.length) await Promise.allSettled(this.#opening.splice(0));
    this.#planning = undefined;
    this.#fit(this.#images);
  }
}
