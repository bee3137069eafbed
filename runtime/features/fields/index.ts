/** A service: draws copies that have no objects of their own, such as those of a scatter. */
import { defineFeature } from '../../core/api/feature.js';
import { hookExporters } from '../../engine/gltf/export.js';
import { hookBounds } from '../../engine/shaders/cell-mesh.js';
import type { Engine } from '../../engine/types.js';
import { instancing } from '../instancing/index.js';
import { spatial } from '../spatial/index.js';
import { fieldsApi } from './api.js';
import { fieldContents } from './field.js';
import { FieldsReport } from './report.js';

const exportFields = (v3d: Engine) => hookExporters(v3d, fieldContents);

export const fields = defineFeature({
  name: 'fields',
  requires: [instancing, spatial],
  patches: [hookBounds, exportFields],
  state: FieldsReport,
  api: fieldsApi,
});

// What other features may use.
export { type Field, FieldMesh, fieldMeshOf, type Primitive } from './field-mesh.js';
export { createField, createFieldMeshes, type Instances } from './field.js';
export { Placements } from './placements.js';
export { fromMatrices, multiplied, type Transforms } from './transforms.js';
