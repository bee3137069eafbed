/** The images that an app's textures show, and how each kind is scaled. */
import {
  fullImages,
  type FullTexture,
  gpuBytesOf,
  NEAREST,
  type Pixels,
  replaceImage,
  type Size,
  sizeOf,
  uploadKeyOf,
} from '../../engine/textures/images.js';
import type { Engine } from '../../engine/types.js';
import { type BrowserImage, LAST_LEVEL, scaleOnGpu } from './gpu-scaler.js';
import { scaleHdr } from './hdr.js';
import { type Planned, sizeAt } from './plan.js';

/** An image at its full size. An image element holds only the bytes of its file until something draws it. */
export type Original =
  | { kind: 'browser'; image: BrowserImage; standsForBitmap?: boolean }
  | { kind: 'compressed'; image: Size; mipmaps: Pixels[] }
  | { kind: 'hdr'; image: Pixels };

export interface ImageInUse extends Planned {
  textures: FullTexture[];
  /** Nothing, for an image that is left alone. */
  original: Original | undefined;
  /** The level that the textures show now. */
  shownLevel: number;
}

const scaled = new WeakMap<object, { original: Original; level: number }>();
const unreadable = new WeakSet<object>();
/** The sources of textures that came from files. Float pixels from a file are an HDR image, and others are a table. */
export const sourcesFromFiles = new WeakSet<object>();

const isBitmap = (image: unknown): image is ImageBitmap =>
  typeof ImageBitmap !== 'undefined' && image instanceof ImageBitmap;

/** An element applies its colour profile when it is drawn, and the engine's bitmap of the same file would not. */
function drawableOf(original: Original): unknown {
  if (original.kind !== 'browser' || !original.standsForBitmap) return original.image;
  const pixels = scaleOnGpu(original.image, 0);
  const canvas = Object.assign(document.createElement('canvas'), sizeOf(pixels));
  canvas.getContext('2d', { willReadFrequently: true })!.putImageData(pixels, 0, 0);
  return canvas;
}

export function noteScaled(image: object, original: Original, level: number): void {
  scaled.set(image, { original, level });
  fullImages.set(image, () => drawableOf(original));
}

function originalOf(textures: FullTexture[]): Original | undefined {
  const { image, mipmaps, isCompressedTexture, source } = textures[0]!;
  if (isCompressedTexture)
    return Array.isArray(image) ? undefined : { kind: 'compressed', image: image as Size, mipmaps };
  if (mipmaps.length) return undefined;
  if (image instanceof HTMLImageElement) return image.complete ? { kind: 'browser', image } : undefined;
  // WebGL ignores these two settings for a bitmap, and would apply them to its scaled pixels.
  if (isBitmap(image))
    return textures.some((each) => each.flipY || each.premultiplyAlpha) ? undefined : { kind: 'browser', image };
  const { data, width, height } = image as Pixels;
  const isHdr = (data instanceof Uint16Array || data instanceof Float32Array) && data.length === 4 * width * height;
  return isHdr && sourcesFromFiles.has(source) ? { kind: 'hdr', image: image as Pixels } : undefined;
}

/** The first level of a compressed texture must be whole blocks of 4 by 4 pixels. */
function lastLevelOf(original: Original): number {
  if (original.kind !== 'compressed') return LAST_LEVEL;
  const broken = original.mipmaps.findIndex(({ width, height }) => width % 4 !== 0 || height % 4 !== 0);
  return Math.max(0, (broken < 0 ? original.mipmaps.length : broken) - 1);
}

function describe(image: object, textures: FullTexture[]): ImageInUse {
  const { original = originalOf(textures), level = 0 } = scaled.get(image) ?? {};
  const uploads = new Map(textures.map((texture) => [uploadKeyOf(texture), gpuBytesOf(texture)]));
  const bytes = [...uploads.values()].reduce((sum, each) => sum + each, 0);
  const isPixelArt = textures.some(({ magFilter }) => magFilter === NEAREST);
  const canScale = original && !isPixelArt && !unreadable.has(original.image);
  return {
    ...sizeOf(original?.image ?? image),
    textures,
    original,
    fullBytes: bytes * 4 ** level,
    level,
    shownLevel: level,
    lastLevel: canScale ? lastLevelOf(original) : 0,
  };
}

export function imagesAmong(resources: Iterable<object>): ImageInUse[] {
  const byImage = new Map<object, FullTexture[]>();
  for (const resource of resources) {
    const texture = resource as FullTexture;
    if (!texture.isTexture || texture.isRenderTargetTexture || !sizeOf(texture.image).width) continue;
    const image = texture.image as object;
    byImage.set(image, [...(byImage.get(image) ?? []), texture]);
  }
  return [...byImage].map(([image, textures]) => describe(image, textures));
}

function scale(v3d: Engine, original: Original, level: number): Size {
  if (original.kind === 'compressed') return sizeAt(original.image, level);
  if (level === 0) return original.image;
  return original.kind === 'hdr' ? scaleHdr(v3d, original.image, level) : scaleOnGpu(original.image, level);
}

/** Has the textures show the image at its planned level. If that throws, the image is left alone from then on. */
export function showLevel(v3d: Engine, { textures, original, level, shownLevel }: ImageInUse): void {
  if (!original || level === shownLevel) return;
  try {
    const image = scale(v3d, original, level);
    if (level > 0) noteScaled(image, original, level);
    replaceImage(textures, image, original.kind === 'compressed' ? original.mipmaps.slice(level) : undefined);
  } catch (error) {
    unreadable.add(original.image);
    throw error;
  }
}
