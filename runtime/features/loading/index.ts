/** Draco, Meshopt, KTX2 and the other glTF extensions that the engine lacks, and one clear error for a file that fails. */
import { defineFeature } from '../../core/api/feature.js';
import { hookUvChannels } from '../../engine/shaders/uv-channels.js';
import { workers } from '../workers/index.js';
import { loadingApi } from './api.js';
import { Loading } from './loading.js';

export const loading = defineFeature({
  name: 'loading',
  requires: [workers],
  patches: [hookUvChannels],
  state: Loading,
  api: loadingApi,
});

// What other features may use.
export { claim, need, takeExtension } from './json.js';
