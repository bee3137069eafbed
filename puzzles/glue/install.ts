import { installCore } from '../../runtime/core/install.js';
import { decodersAt } from '../../runtime/features/workers/locating.js';
import type { Feature, Prefab } from '../../runtime/index.js';
import { PLACEHOLDERS } from '../../runtime/placeholders.js';

/** Data URLs by file name. */
export type CarriedFiles = Record<string, string>;

/** The editor's Run may bring a file that an earlier run did not. */
const carried: CarriedFiles = {};

/** Installs the runtime with the features and the files that were saved with the logic. Other decoders come from "include decoders". */
export function installForPuzzles(v3d: object, features: Feature[], files: CarriedFiles = {}): Prefab {
  Object.assign(carried, files);
  // Each puzzle's `needs` sees to it that the methods it calls are there.
  return installCore(v3d, [decodersAt((file) => carried[file]), ...PLACEHOLDERS, ...features]) as Prefab;
}
