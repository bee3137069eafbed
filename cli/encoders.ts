/** Loads `compressor/`, with the packages that a command needs. */
import { fileURLToPath } from 'node:url';
import type { Format } from './compressor/images/convert.js';
import type * as compressor from './compressor/index.js';
import { importWithPackages } from './packages.js';

const FOR_GEOMETRY = ['draco3dgltf', 'meshoptimizer', '7z-wasm'];
const FOR_IMAGES = { webp: ['sharp'], ktx2: ['sharp', 'ktx2-encoder'] };

export function readFormat(value: string): Format {
  if (value === 'webp' || value === 'ktx2') return value;
  throw new Error(`--textures must be webp or ktx2, not "${value}".`);
}

export function loadEncoders(format: Format | undefined): Promise<typeof compressor> {
  return importWithPackages('compressor.js', [...FOR_GEOMETRY, ...(format ? FOR_IMAGES[format] : [])], 'the encoders');
}

/** What both commands pass on. Progress goes to the error stream, so that the output has only the result. */
export const SURROUNDINGS = {
  dist: fileURLToPath(new URL('.', import.meta.url)),
  progress: (text: string) => console.error(text),
};
