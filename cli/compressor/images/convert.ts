/** Makes the lightest faithful form of one image. */
import { packXz, unpackXz } from '../xz.js';
import { readHdrHeader, shrinkHdr } from './hdr.js';
import { encodeKtx2, MOST_KTX2_PIXELS } from './ktx2.js';
import { decode, type Pixels, resize } from './pixels.js';
import type { Use } from './uses.js';
import { encodeWebp } from './webp.js';

export type Format = 'webp' | 'ktx2';

export interface Wanted {
  use: Use;
  /** Nothing, for an image that must stay as it is. */
  format: Format | undefined;
  maxSize: number;
  /** For an HDR image: how wide it need be, and whether the engine would unpack it from `.xz`. */
  hdrWidth: number;
  mayPackHdr: boolean;
}

export interface Converted {
  /** Nothing, if the original stays. */
  result?: { bytes: Uint8Array; extension: Format | 'hdr' | 'hdr.xz' };
  /** Bytes on the GPU, before and after. */
  memory: [number, number];
  /** What the user should know. It continues "The image … ". */
  note?: string;
}

/** Bytes for each pixel on the GPU, with mipmaps where the engine makes them. */
const MEMORY = { plain: 16 / 3, ktx2: 4 / 3, hdr: 8 };
/** A new file must save more than this share, as each lossy encoding adds its errors. */
const WORTH_IT = 0.05;
const NARROWEST_HDR = 64;

const startsWith = (bytes: Uint8Array, text: string) => Buffer.from(bytes.subarray(0, 8)).includes(text, 0, 'latin1');

async function convertHdr(file: Uint8Array, plain: Uint8Array, wanted: Wanted): Promise<Converted> {
  const { width, height } = readHdrHeader(plain)!;
  let factor = 1;
  const mayHalve = () => width / factor >= 2 * wanted.hdrWidth || width / factor > wanted.maxSize;
  while (mayHalve() && width / factor >= 2 * NARROWEST_HDR) factor *= 2;
  const before = width * height * MEMORY.hdr;
  const isPacked = file !== plain;
  const packs = isPacked || wanted.mayPackHdr;
  if (factor === 1 && packs === isPacked) return { memory: [before, before] };
  const small = factor > 1 ? shrinkHdr(plain, factor) : plain;
  return {
    result: packs ? { bytes: await packXz(small), extension: 'hdr.xz' } : { bytes: small, extension: 'hdr' },
    memory: [before, before / factor ** 2],
  };
}

async function convertPixels(full: Pixels, fileSize: number, { use, format, maxSize }: Wanted): Promise<Converted> {
  const before = full.width * full.height * MEMORY.plain;
  if (!format) return { memory: [before, before] };
  const scale = use === 'exact' ? 1 : Math.min(1, maxSize / Math.max(full.width, full.height));
  const inSteps = (step: number) => {
    const side = (length: number) => Math.max(step, step * Math.floor((length * scale) / step + 1e-6));
    return resize(full, side(full.width), side(full.height));
  };
  // A size that the user has asked for holds, even if its file is the larger one.
  const mostBytes = scale < 1 ? Infinity : fileSize * (1 - WORTH_IT);
  const converted = ({ width, height }: Pixels, bytes: Uint8Array, extension: Format): Converted => ({
    result: { bytes, extension },
    memory: [before, width * height * (extension === 'ktx2' ? MEMORY.ktx2 : MEMORY.plain)],
  });

  let note;
  if (format === 'ktx2' && use !== 'exact') {
    const pixels = await inSteps(4);
    const isTooLarge = pixels.width * pixels.height > MOST_KTX2_PIXELS;
    const bytes = isTooLarge ? undefined : await encodeKtx2(pixels, use, fileSize);
    if (bytes) return converted(pixels, bytes, 'ktx2');
    note = isTooLarge
      ? 'is too large for the KTX2 encoder. Add --max-texture-size 2048.'
      : 'is no KTX2, as a faithful one would be a larger download.';
  }
  const pixels = await inSteps(1);
  const bytes = await encodeWebp(pixels, use, mostBytes);
  return bytes ? { ...converted(pixels, bytes, 'webp'), note } : { memory: [before, before], note };
}

/** Throws for an image that cannot be read. */
export async function convertImage(file: Uint8Array, wanted: Wanted): Promise<Converted> {
  if (startsWith(file, 'KTX 20')) {
    const view = Buffer.from(file.subarray(0, 28));
    const memory = view.readUInt32LE(20) * view.readUInt32LE(24) * MEMORY.ktx2;
    return { memory: [memory, memory] };
  }
  const plain = startsWith(file, '\xfd7zXZ') ? await unpackXz(file) : file;
  if (readHdrHeader(plain)) return convertHdr(file, plain, wanted);
  return convertPixels(await decode(file), file.length, wanted);
}
