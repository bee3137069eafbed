/** Hovering and dragging. */
import { defineFeature } from '../../core/api/feature.js';
import { pointer } from '../pointer/index.js';
import { Hovers, pointerEventsApi } from './api.js';

export const pointerEvents = defineFeature({
  name: 'pointerEvents',
  requires: [pointer],
  state: Hovers,
  api: pointerEventsApi,
});
