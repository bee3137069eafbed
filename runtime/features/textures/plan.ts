/** Decides how often each image is halved. */
import type { Size } from '../../engine/textures/images.js';

export interface Limits {
  /** In pixels, and in bytes. Infinity for none. */
  size: number;
  bytes: number;
}

/** The width and height are those of the full image. */
export interface Planned extends Size {
  /** What the full image takes on the GPU. */
  fullBytes: number;
  /** How often it is halved, and how often it can be. */
  level: number;
  lastLevel: number;
}

/** To meet a budget, no image is made smaller than this. */
const SMALLEST = 64;

const sideOf = ({ width, height, level }: Planned) => Math.max(width, height) >> level;

export const bytesOf = ({ fullBytes, level }: Planned) => fullBytes / 4 ** level;

export function sizeAt({ width, height }: Size, level: number): Size {
  return { width: Math.max(1, width >> level), height: Math.max(1, height >> level) };
}

/** Raises the levels until the limits hold, the heaviest image first. Returns the bytes that the images then take. */
export function fitInto(limits: Limits, images: readonly Planned[]): number {
  for (const image of images) while (sideOf(image) > limits.size && image.level < image.lastLevel) image.level++;
  let total = images.reduce((sum, image) => sum + bytesOf(image), 0);
  while (total > limits.bytes) {
    let heaviest: Planned | undefined;
    for (const image of images) {
      const canHalve = image.level < image.lastLevel && sideOf(image) >= 2 * SMALLEST;
      if (canHalve && (!heaviest || bytesOf(image) > bytesOf(heaviest))) heaviest = image;
    }
    if (!heaviest) break;
    total -= (bytesOf(heaviest) * 3) / 4;
    heaviest.level++;
  }
  return total;
}
