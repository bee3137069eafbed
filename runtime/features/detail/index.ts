/** Level of detail: far copies are drawn with fewer triangles. */
import { numberIn, orNull } from '../../common/options.js';
import { defineFeature } from '../../core/api/feature.js';
import type { KeyDefinition } from '../../core/markers/keys.js';
import { fields } from '../fields/index.js';
import { workers } from '../workers/index.js';
import { Detail } from './detail.js';
import { checkLod, readLod } from './lod.js';

const LOD_KEY: KeyDefinition = {
  name: 'lod',
  isKeptOnCopies: true,
  read(spec, { key, value }) {
    spec.lod = readLod(key, value);
  },
};

export const detail = defineFeature({
  name: 'detail',
  requires: [fields, workers],
  state: Detail,
  keys: [LOD_KEY],
  settings: { lod: checkLod, maxTriangles: /* @__PURE__ */ orNull(/* @__PURE__ */ numberIn(0)) },
  defaultSettings: { lod: false },
  archetypeOptions: { lod: checkLod },
});

// What other features may use.
export { authoredLevelsOf, buildAuthored, layOut, matrixIn } from './authored.js';
export { Detail } from './detail.js';
export { checkLod, type DetailTag, type Lod, lodOfArchetype } from './lod.js';
export { neighboursOf } from './simplifier.js';
