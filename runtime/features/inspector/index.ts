/** A panel over the scene that shows the report. */
import { defineFeature } from '../../core/api/feature.js';
import { Inspector, inspectorApi } from './inspector.js';

export const inspector = defineFeature({ name: 'inspector', state: Inspector, api: inspectorApi });
