/** The build bundles this as `dist/compressor.js`, without the encoders' packages. */
export { optimizeApp } from './app/optimize.js';
export { compressFile } from './compress-file.js';
