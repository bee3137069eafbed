import { messageOf } from '../../common/errors.js';
import { fetchBytes } from './fetching.js';

export const DECODER_FILES = {
  Draco: ['draco.js', 'draco.wasm'],
  Meshopt: ['meshopt.js'],
  Simplifier: ['simplifier.js'],
  KTX2: ['basis_transcoder.js', 'basis_transcoder.wasm'],
} as const;

export type DecoderName = keyof typeof DECODER_FILES;
export type DecoderFile = (typeof DECODER_FILES)[DecoderName][number];
/** Where a decoder's file is, if anywhere. */
export type LocateFile = (file: DecoderFile) => string | undefined;

async function download(file: DecoderFile, url: string | undefined): Promise<ArrayBuffer> {
  if (url === undefined) throw new Error('it is not included');
  const data = await fetchBytes(url, (status) => `${url} answered ${status}`);
  // Development servers answer an unknown path with a page.
  const start = new TextDecoder().decode(data.slice(0, 4));
  if (file.endsWith('.wasm') ? start !== '\0asm' : start.startsWith('<')) throw new Error(`${url} is not the decoder`);
  return data;
}

export function downloadDecoder(name: DecoderName, locate: LocateFile): Promise<ArrayBuffer[]> {
  return Promise.all(DECODER_FILES[name].map((file) => download(file, locate(file))));
}

export function missingDecoder(name: DecoderName, cause: unknown): Error {
  return new Error(
    `It needs the ${name === 'Simplifier' ? 'simplifier' : `${name} decoder`}, which could not be loaded (${messageOf(cause)}). In Puzzles, put "include decoders" in the init tab ` +
      `and tick ${name}. In a script, keep the "decoders" folder beside verge3d-prefab.js, or set decoderPath.`,
    { cause },
  );
}
