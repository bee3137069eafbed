/** Archetypes that lie in files of their own, and are fetched when they are first needed. */
import { mustBe } from '../../common/options.js';
import { defineFeature } from '../../core/api/feature.js';
import { loading } from '../loading/index.js';
import { catalogueApi } from './api.js';
import { Catalogue } from './catalogue.js';
import { FILE_KEY } from './files.js';

export const catalogue = defineFeature({
  name: 'catalogue',
  requires: [loading],
  state: Catalogue,
  api: catalogueApi,
  keys: [FILE_KEY],
  archetypeOptions: {
    file: mustBe('the URL of a glTF file', (value) => typeof value === 'string' && value.trim() !== ''),
  },
});
