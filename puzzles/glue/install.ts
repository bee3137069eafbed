import { installCore } from '../../runtime/core/install.js';
import type { Feature, Prefab } from '../../runtime/index.js';
import { PLACEHOLDERS } from '../../runtime/placeholders.js';

/** Installs the runtime with the features that were saved with the logic. Decoders come from "include decoders". */
export function installForPuzzles(v3d: object, features: Feature[]): Prefab {
  // Each puzzle's `needs` sees to it that the methods it calls are there.
  return installCore(v3d, [...PLACEHOLDERS, ...features]) as Prefab;
}
