/** Decodes an image file at a planned size, so that its full pixels are never kept. */
import { scaleOnGpu } from './gpu-scaler.js';
import { noteScaled } from './images.js';
import { sizeAt } from './plan.js';

export interface ImageFile {
  blob: Blob;
  /** It knows the image's size, and is not decoded until something draws it. */
  element: HTMLImageElement;
}

/** The engine's own options for a bitmap. */
const AS_STORED: ImageBitmapOptions = { premultiplyAlpha: 'none', colorSpaceConversion: 'none' };
/** A decoder holds the full pixels for a moment, so only this many run at once. */
const DECODERS = 3;

export async function openImage(blob: Blob): Promise<ImageFile> {
  const element = new Image();
  const url = URL.createObjectURL(blob);
  try {
    await new Promise((onload, onerror) => Object.assign(element, { onload, onerror, src: url }));
    return { blob, element };
  } finally {
    URL.revokeObjectURL(url);
  }
}

/** False for any file whose first bytes do not show that it has no alpha. */
async function isOpaque(blob: Blob): Promise<boolean> {
  const bytes = new Uint8Array(await blob.slice(0, 1 << 14).arrayBuffer());
  const text = String.fromCharCode(...bytes);
  if (text.startsWith('\xff\xd8') || text.startsWith('WEBPVP8 ', 8)) return true;
  const hasAlphaChannel = (bytes[25]! & 4) !== 0;
  return text.startsWith('\x89PNG') && !hasAlphaChannel && text.includes('IDAT') && !text.includes('tRNS');
}

let resizesWell: Promise<boolean> | undefined;

/** A browser that does not read `resizeQuality` skips pixels as it scales, which breaks thin lines. */
async function probeResizing(): Promise<boolean> {
  let isRead = false;
  const options = {
    get resizeQuality() {
      isRead = true;
      return 'high' as const;
    },
  };
  (await createImageBitmap(new ImageData(1, 1), options)).close();
  return isRead;
}

async function scaleFile({ blob, element }: ImageFile, level: number, wantsBitmap: boolean): Promise<object> {
  if (!wantsBitmap) return scaleOnGpu(element, level);
  if ((await isOpaque(blob)) && (await (resizesWell ??= probeResizing()))) {
    const { width: resizeWidth, height: resizeHeight } = sizeAt(element, level);
    return createImageBitmap(blob, { ...AS_STORED, resizeWidth, resizeHeight, resizeQuality: 'high' });
  }
  const full = await createImageBitmap(blob, AS_STORED);
  try {
    return scaleOnGpu(full, level);
  } finally {
    full.close();
  }
}

const lanes: Promise<unknown>[] = [];

/** Gives the kind of image that the engine would have made, unless it is scaled. */
export async function decode(file: ImageFile, level: number, wantsBitmap: boolean): Promise<object> {
  if (level === 0) return wantsBitmap ? createImageBitmap(file.blob, AS_STORED) : file.element;
  const turn = lanes.length < DECODERS ? undefined : lanes.shift();
  const scaling = Promise.resolve(turn).then(() => scaleFile(file, level, wantsBitmap));
  lanes.push(scaling.then(Boolean, Boolean));
  const image = await scaling;
  noteScaled(image, { kind: 'browser', image: file.element, standsForBitmap: wantsBitmap }, level);
  return image;
}
