/** A service: finds the files of decoders, and runs them in workers. */
import { isData } from '../../common/data.js';
import { mustBe } from '../../common/options.js';
import { defineFeature } from '../../core/api/feature.js';
import type { DecoderFile } from './decoder-files.js';

declare module '../../core/scene/settings.js' {
  interface Settings {
    /** The URL of the folder that holds the decoders. */
    decoderPath?: string;
    /** The URLs of single decoder files. They win over `decoderPath`. */
    decoderFiles?: Partial<Record<DecoderFile, string>>;
  }
}

export const workers = defineFeature({
  name: 'workers',
  settings: {
    decoderPath: mustBe('a URL', (value) => typeof value === 'string'),
    decoderFiles: mustBe('an object of URLs', isData),
  },
});

// What other features may use.
export { Blocking, errorOfWorker, startWorker, UnreadImageError } from './blocking.js';
export { downloadDecoder, type LocateFile, missingDecoder } from './decoder-files.js';
export { fetchBytes } from './fetching.js';
export { decoderLocator, decodersAt } from './locating.js';
export { WorkerPool } from './worker-pool.js';
