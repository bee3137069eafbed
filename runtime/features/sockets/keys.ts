import { cleanName } from '../../common/data.js';
import type { KeyDefinition } from '../../core/markers/keys.js';

declare module '../../core/markers/keys.js' {
  interface Spec {
    /** The kinds of plug that it takes, and the kinds of socket that it fits. */
    socket?: string[];
    plug?: string[];
  }
}

/** Scenes may use these two words for data of their own, so a value that is no text is no mistake. */
export const SOCKET_KEYS = /* @__PURE__ */ (['socket', 'plug'] as const).map((name): KeyDefinition => ({
  name,
  isKeptOnCopies: true,
  claims: (words) => words.length === 0,
  read(spec, { value }) {
    const kinds = typeof value === 'string' ? value.split(',').map(cleanName).filter(Boolean) : [];
    if (kinds.length) spec[name] = kinds;
  },
}));
