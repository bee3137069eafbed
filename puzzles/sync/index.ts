/** The code that rides inside the PrefabSync plugin. It carries the runtime too, as it may be the only plugin in use. */
import type { Feature } from '../../runtime/index.js';
import { install } from '../../sync/index.js';
import { installForPuzzles } from '../glue/install.js';
import { createSession } from '../glue/session.js';
import type { Logic } from '../glue/stock/globals.js';
import { syncPuzzles } from './puzzles.js';

export function start(v3d: object, logic: Logic, features: Feature[]) {
  const prefab = installForPuzzles(v3d, features);
  install(prefab);
  return createSession('PrefabSync', prefab, syncPuzzles, logic);
}
