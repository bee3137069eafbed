/** A service: the mouse, fingers and XR controllers as one pointer, and what it points at. */
import { defineFeature } from '../../core/api/feature.js';
import { spatial } from '../spatial/index.js';
import { pickingApi } from './api.js';
import { Pointer } from './pointer.js';

export const pointer = defineFeature({ name: 'pointer', requires: [spatial], state: Pointer, api: pickingApi });

// What other features may use.
export { Pointer, type PointerChange } from './pointer.js';
export { beginCarry, type Carry } from './carrying.js';
