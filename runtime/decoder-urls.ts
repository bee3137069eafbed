import { decodersAt } from './features/workers/index.js';

// Written out, as bundlers follow only URLs that they can read in the source.
const DECODERS = {
  'draco.js': () => new URL('./decoders/draco.js', import.meta.url),
  'draco.wasm': () => new URL('./decoders/draco.wasm', import.meta.url),
  'meshopt.js': () => new URL('./decoders/meshopt.js', import.meta.url),
  'simplifier.js': () => new URL('./decoders/simplifier.js', import.meta.url),
  'basis_transcoder.js': () => new URL('./decoders/basis_transcoder.js', import.meta.url),
  'basis_transcoder.wasm': () => new URL('./decoders/basis_transcoder.wasm', import.meta.url),
};

/** For the module builds: the decoders are wherever the user's bundler has put them. */
export const bundledDecoders = decodersAt((file) => DECODERS[file]().href);
