import type { WebpOptions } from 'sharp';
import { decode, isFaithful, isOpaque, openPixels, type Pixels } from './pixels.js';
import type { Use } from './uses.js';

/** From the smallest file to the truest. Lossy WebP halves the resolution of colour, which normal maps may not bear. */
const LOSSY: WebpOptions[] = [60, 70, 78, 85, 91, 96].map((quality) => ({ quality, smartSubsample: true }));
const NEAR_LOSSLESS: WebpOptions[] = [20, 40, 60].map((quality) => ({ quality, nearLossless: true }));
const LOSSLESS: WebpOptions = { lossless: true };

/** The smallest WebP that is faithful. Nothing, if that would have `mostBytes` or more. Alpha is always exact. */
export async function encodeWebp(pixels: Pixels, use: Use, mostBytes: number): Promise<Uint8Array | undefined> {
  const hasAlpha = !isOpaque(pixels);
  const encode = async (options: WebpOptions) => {
    const image = await openPixels(pixels);
    // `exact` keeps the colour under transparent pixels, which filtering brings out at the edge of a leaf.
    return (hasAlpha ? image : image.removeAlpha()).webp({ ...options, alphaQuality: 100, exact: true }).toBuffer();
  };
  const firstFaithful = async (ladder: WebpOptions[], limit: number) => {
    for (const options of ladder) {
      const bytes = await encode(options);
      if (bytes.length >= limit) return undefined;
      if (isFaithful(pixels, (await decode(bytes)).data, use)) return bytes;
    }
    return undefined;
  };
  if (use === 'exact') return firstFaithful([LOSSLESS], mostBytes);
  const lossy = await firstFaithful(LOSSY, mostBytes);
  // Lossless encoding is slow, and wins only for drawings, or where the original is far from small.
  const limit = lossy?.length ?? mostBytes;
  const isFlat = isDrawing(pixels);
  const mayWin = isFlat || (!lossy && mostBytes > pixels.width * pixels.height * 0.3);
  if (!mayWin) return lossy;
  return (await firstFaithful([...(isFlat ? [] : NEAR_LOSSLESS), LOSSLESS], limit)) ?? lossy;
}

/** Whether most pixels have the colour of the one before, as in a logo or in lettering. */
function isDrawing({ data }: Pixels): boolean {
  let changes = 0;
  for (let i = 4; i < data.length; i += 4)
    if (data[i] !== data[i - 4] || data[i + 1] !== data[i - 3] || data[i + 2] !== data[i - 2]) changes++;
  return changes < data.length / 4 / 10;
}
