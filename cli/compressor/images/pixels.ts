/** Images as RGBA bytes, and how much two of them differ. */
import type { Sharp, SharpOptions } from 'sharp';
import type { Use } from './uses.js';

export interface Pixels {
  data: Uint8Array;
  width: number;
  height: number;
}

/** The most that the root mean square error of a channel may be, of 255: in the whole image, and in any one block. */
const LIMITS: Record<Use, { whole: number; block: number }> = {
  colour: { whole: 5, block: 14 },
  data: { whole: 5, block: 12 },
  normals: { whole: 4, block: 10 },
  exact: { whole: 0, block: 0 },
};
/** A block is about the size of a printed word, which a mean over the whole image would not notice. */
const BLOCK = 16;

/** It is loaded here, as only the commands for images have it installed. */
async function open(bytes: Uint8Array, options: SharpOptions): Promise<Sharp> {
  return (await import('sharp')).default(bytes, options);
}

export function openPixels({ data, width, height }: Pixels): Promise<Sharp> {
  return open(data, { raw: { width, height, channels: 4 } });
}

/** As the engine sees the image: turned as its EXIF says, and without its colour profile. */
export async function decode(bytes: Uint8Array): Promise<Pixels> {
  const image = await open(bytes, { ignoreIcc: true, autoOrient: true });
  const { format, space, pages = 1 } = await image.metadata();
  if (!['jpeg', 'png', 'webp'].includes(format) || space === 'cmyk' || pages > 1)
    throw new Error('it is not a still PNG, JPEG or WebP in RGB');
  const { data, info } = await image.toColourspace('srgb').ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

/** Each channel is scaled alone. Scaled together, the colour under transparent pixels would be lost. */
export async function resize(pixels: Pixels, width: number, height: number): Promise<Pixels> {
  if (width === pixels.width && height === pixels.height) return pixels;
  const data = new Uint8Array(4 * width * height);
  for (let channel = 0; channel < 4; channel++) {
    const plane = new Uint8Array(pixels.width * pixels.height);
    for (let i = 0; i < plane.length; i++) plane[i] = pixels.data[4 * i + channel]!;
    const image = await open(plane, { raw: { width: pixels.width, height: pixels.height, channels: 1 } });
    const scaled = await image.resize(width, height, { fit: 'fill' }).toColourspace('b-w').raw().toBuffer();
    for (let i = 0; i < scaled.length; i++) data[4 * i + channel] = scaled[i]!;
  }
  return { data, width, height };
}

export function isOpaque({ data }: Pixels): boolean {
  for (let i = 3; i < data.length; i += 4) if (data[i] !== 255) return false;
  return true;
}

/** Whether `result` is near enough to `source` for this use. `leniency` multiplies the limits. */
export function isFaithful(source: Pixels, result: Uint8Array, use: Use, leniency = 1): boolean {
  const { data, width, height } = source;
  const totals = [0, 0, 0, 0];
  for (let top = 0; top < height; top += BLOCK) {
    for (let left = 0; left < width; left += BLOCK) {
      const bottom = Math.min(top + BLOCK, height);
      const right = Math.min(left + BLOCK, width);
      const most = (leniency * LIMITS[use].block) ** 2 * (bottom - top) * (right - left);
      for (let channel = 0; channel < 4; channel++) {
        let sum = 0;
        for (let y = top; y < bottom; y++)
          for (let i = 4 * (y * width + left) + channel; i < 4 * (y * width + right); i += 4)
            sum += (data[i]! - result[i]!) ** 2;
        if (sum > most) return false;
        totals[channel]! += sum;
      }
    }
  }
  return Math.sqrt(Math.max(...totals) / (width * height)) <= leniency * LIMITS[use].whole;
}
