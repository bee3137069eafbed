/** Modules that snap together: a `plug` of one entity goes into a `socket` of its kind. */
import { numberIn, orNull } from '../../common/options.js';
import { defineFeature } from '../../core/api/feature.js';
import type { Object3D } from '../../engine/types.js';
import { socketsApi } from './api.js';
import { SOCKET_KEYS } from './keys.js';
import { Sockets } from './sockets.js';

declare module '../../core/entities/trait-holder.js' {
  interface EntityEvents {
    /** An entity has been plugged into a socket. Not sent for a restore. */
    socketConnected(entity: Object3D, socket: Object3D): void;
    socketDisconnected(entity: Object3D, socket: Object3D): void;
  }
}

export const sockets = defineFeature({
  name: 'sockets',
  state: Sockets,
  api: socketsApi,
  keys: SOCKET_KEYS,
  events: ['socketConnected', 'socketDisconnected'],
  settings: { snapDistance: /* @__PURE__ */ orNull(/* @__PURE__ */ numberIn(0)) },
});
