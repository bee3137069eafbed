/** How the engine holds a texture's image, and what that takes on the GPU. */
import type { Engine, Texture } from '../types.js';

export interface Size {
  width: number;
  height: number;
}

/** One mipmap level of a compressed texture, or the image of a data texture. */
export interface Pixels extends Size {
  data: ArrayBufferView & ArrayLike<number>;
}

export interface FullTexture extends Texture {
  /** Clones of a texture share it, and with it the image. */
  source: { uuid: string };
  mipmaps: Pixels[];
  magFilter: number;
  minFilter: number;
  anisotropy: number;
  generateMipmaps: boolean;
  premultiplyAlpha: boolean;
  isCompressedTexture?: boolean;
  isRenderTargetTexture?: boolean;
}

export const NEAREST = 1003;
const LINEAR = 1006;

/** A video has its size in other fields, and a cube is a list of faces. */
export function sizeOf(image: unknown): Size {
  const face = Object([image].flat()[0]) as Partial<HTMLVideoElement>;
  return { width: face.videoWidth ?? face.width ?? 0, height: face.videoHeight ?? face.height ?? 0 };
}

export function gpuBytesOf({ image, mipmaps, generateMipmaps, minFilter }: FullTexture): number {
  if (mipmaps.length && mipmaps[0]!.data) return mipmaps.reduce((sum, { data }) => sum + data.byteLength, 0);
  const { width, height } = sizeOf(image);
  const bytes = (image as Partial<Pixels>).data?.byteLength ?? width * height * 4 * [image].flat().length;
  const hasMipmaps = generateMipmaps && minFilter !== NEAREST && minFilter !== LINEAR;
  return hasMipmaps ? (bytes * 4) / 3 : bytes;
}

/** Textures with the same text here are one texture on the GPU. */
export function uploadKeyOf(texture: FullTexture): string {
  const { source, wrapS, wrapT, magFilter, minFilter, anisotropy, flipY, encoding } = texture;
  return [source.uuid, wrapS, wrapT, magFilter, minFilter, anisotropy, flipY, encoding].join();
}

/** A texture on the GPU cannot change its size, so the old one is freed first. */
export function replaceImage(textures: readonly FullTexture[], image: Size, mipmaps?: Pixels[]): void {
  for (const texture of textures) {
    texture.dispose();
    texture.image = image;
    if (mipmaps) texture.mipmaps = mipmaps.slice();
    texture.needsUpdate = true;
  }
}

/** Grows whenever a texture is given an image, which is all that the puzzle "replace texture" does. */
export const imageChanges = { count: 0 };
const counted = new WeakSet<Engine>();

export function countImageChanges(v3d: Engine): void {
  if (counted.has(v3d)) return;
  counted.add(v3d);
  const { prototype } = (v3d as Engine & { Texture: { prototype: object } }).Texture;
  const { get, set } = Object.getOwnPropertyDescriptor(prototype, 'image')!;
  Object.defineProperty(prototype, 'image', {
    get,
    set(this: FullTexture, image: unknown) {
      if (!this.isRenderTargetTexture) imageChanges.count++;
      set!.call(this, image);
    },
  });
}

/** For an image that has been scaled down: gives it at its full size, for code that reads its pixels. */
export const fullImages = new WeakMap<object, () => unknown>();

export function fullImageOf({ image }: Texture): unknown {
  return fullImages.get(image as object)?.() ?? image;
}

interface HalfFloats {
  toHalfFloat(value: number): number;
  fromHalfFloat(bits: number): number;
}

export function halfFloatsOf(v3d: Engine): HalfFloats {
  return (v3d as Engine & { DataUtils: HalfFloats }).DataUtils;
}
