/** KTX2, with Basis Universal's own encoder. */
import { isFaithful, type Pixels } from './pixels.js';
import type { Use } from './uses.js';

interface Ktx2File {
  startTranscoding(): boolean;
  transcodeImage(target: Uint8Array, ...numbers: number[]): number;
  close(): void;
  delete(): void;
}

/** The encoder takes no more. */
export const MOST_KTX2_PIXELS = 12 * 2 ** 20;
/** Blocks of 4 by 4 pixels have a fixed size, so they cannot be as true as a WebP. That is the price of the memory saved. */
const LENIENCY = 2;
const RGBA32 = 13;
const ETC1S = { isUASTC: false, needSupercompression: false, qualityLevel: 255, compressionLevel: 1 };
const UASTC = { isUASTC: true, needSupercompression: true, enableRDO: true, rdoQualityLevel: 1 };
/** UASTC is seldom smaller than this. */
const UASTC_BYTES_IN_PIXEL = 0.2;

/** The encoder describes each step of its work, to the `console.log` that it finds when it starts. */
async function load() {
  const encoder = new (await import('ktx2-encoder')).NodeBasisEncoder();
  const { log } = console;
  console.log = () => {};
  try {
    await encoder.init();
  } finally {
    console.log = log;
  }
  return encoder;
}

let loading: ReturnType<typeof load> | undefined;

/** The smaller of ETC1S and UASTC that is faithful. Nothing, if that would have `mostBytes` or more. */
export async function encodeKtx2(pixels: Pixels, use: Use, mostBytes: number): Promise<Uint8Array | undefined> {
  const encoder = await (loading ??= load());
  const { KTX2File } = (await encoder.init()) as unknown as { KTX2File: new (bytes: Uint8Array) => Ktx2File };
  const transcode = (bytes: Uint8Array) => {
    const file = new KTX2File(bytes);
    const result = new Uint8Array(pixels.data.length);
    file.startTranscoding();
    file.transcodeImage(result, 0, 0, 0, RGBA32, 0, -1, -1);
    file.close();
    file.delete();
    return result;
  };
  const isColour = use === 'colour';
  const mayUastcWin = mostBytes > pixels.width * pixels.height * UASTC_BYTES_IN_PIXEL;
  for (const options of [...(use === 'normals' ? [] : [ETC1S]), ...(mayUastcWin ? [UASTC] : [])]) {
    const bytes = await encoder.encode(pixels.data, {
      ...options,
      isPerceptual: isColour,
      isSetKTX2SRGBTransferFunc: isColour,
      generateMipmap: true,
      imageDecoder: async () => pixels,
    });
    if (bytes.length >= mostBytes) return undefined;
    if (isFaithful(pixels, transcode(bytes), use, LENIENCY)) return bytes;
  }
  return undefined;
}
