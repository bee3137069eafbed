/** Keeps one app's images within `maxTextureSize` and `textureBudget`. */
import { messageOf } from '../../common/errors.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { Report, Table } from '../../core/scene/report.js';
import type { World } from '../../core/scene/world.js';
import type { Parser } from '../../engine/gltf/parser.js';
import { countImageChanges, type FullTexture, imageChanges } from '../../engine/textures/images.js';
import { loadImagesWith } from '../../engine/textures/loading.js';
import { FileImages } from './file-images.js';
import { type ImageInUse, imagesAmong, showLevel, sourcesFromFiles } from './images.js';
import { fitInto, type Limits, type Planned } from './plan.js';
import { nameOf, reportOn, type TexturesReport, texturesTable, toMegabytes } from './report.js';

declare module '../../core/scene/settings.js' {
  interface Settings {
    /** Images are halved until neither side has more pixels than this. Null, the default, is no limit. */
    maxTextureSize?: number | null;
    /** The megabytes that all images of an app may take on the GPU. The heaviest are halved first. */
    textureBudget?: number | null;
  }
}

export class TextureBudget implements FeatureState {
  #world: World;
  #limits: Limits = { size: Infinity, bytes: Infinity };
  #isWatching = false;
  /** What `#changes` was when the images last fitted. */
  #fitted = '';

  constructor(world: World) {
    this.#world = world;
  }

  get #isOn(): boolean {
    return this.#limits.size < Infinity || this.#limits.bytes < Infinity;
  }

  /** The count of uploads shows a texture that a script has loaded earlier, and puts to use only now. */
  get #changes(): string {
    return `${imageChanges.count},${this.#world.app.renderer?.info.memory.textures}`;
  }

  #images(): ImageInUse[] {
    return imagesAmong(this.#world.resourcesInUse());
  }

  settingsChanged(): void {
    const { v3d, app, settings } = this.#world;
    const limits = { size: settings.maxTextureSize ?? Infinity, bytes: 1e6 * (settings.textureBudget ?? Infinity) };
    if (limits.size === this.#limits.size && limits.bytes === this.#limits.bytes) return;
    this.#limits = limits;
    if (!this.#isWatching) {
      this.#isWatching = true;
      countImageChanges(v3d);
      app.addEventListener('beforeRender', () => this.#isOn && this.#fitted !== this.#changes && this.#fit());
    }
    // Only new limits let an image grow again. If an unload did, a catalogue would scale images at each change of product.
    this.#fit(this.#images().map((image) => ({ ...image, level: 0 })));
  }

  extendParser(parser: Parser): void {
    this.settingsChanged();
    const file = new FileImages(parser.json, (arriving) => this.#fit(this.#images(), arriving));
    loadImagesWith(
      this.#world.v3d,
      parser,
      (request) => (this.#isOn ? file.load(request) : undefined),
      (texture) => sourcesFromFiles.add((texture as FullTexture).source),
    );
  }

  sceneLoaded(): void {
    if (this.#isOn) this.#fit();
  }

  #fit(images = this.#images(), arriving: Planned[] = []): void {
    const { v3d, problems } = this.#world;
    const bytes = fitInto(this.#limits, [...images, ...arriving]);
    let hasFailed = false;
    for (const image of images) {
      try {
        showLevel(v3d, image);
      } catch (error) {
        hasFailed = true;
        const cure = 'If it comes from another site, that site must allow it with a CORS header.';
        problems.add('over-budget', nameOf(image), `This image could not be scaled (${messageOf(error)}). ${cure}`);
      }
    }
    // The other images then make room for the one that failed.
    if (hasFailed) return this.#fit(this.#images(), arriving);
    this.#fitted = this.#changes;
    if (bytes <= this.#limits.bytes || arriving.length) return;
    problems.add(
      'over-budget',
      'textureBudget',
      `The images still take ${toMegabytes(bytes)} MB, and the budget is ${toMegabytes(this.#limits.bytes)} MB. Videos, canvases, pixel art and KTX2 images without mipmaps are never scaled. Make those smaller, or raise the budget.`,
    );
  }

  /** It walks all materials, so it is made only when it is read. */
  report(report: Report): void {
    let textures: TexturesReport | undefined;
    Object.defineProperty(report, 'textures', { enumerable: true, get: () => (textures ??= reportOn(this.#images())) });
  }

  tables({ textures }: Report): Table[] {
    return [texturesTable(textures)];
  }

  isInUse(): boolean {
    return this.#isOn;
  }
}
