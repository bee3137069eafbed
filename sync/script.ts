/** The entry of `verge3d-prefab-sync.js`, which adds `v3d.prefab.sync`. */
import type { Prefab } from '../runtime/index.js';
import { install } from './index.js';

install((globalThis as { v3d?: { prefab?: Prefab } }).v3d?.prefab as Prefab);
