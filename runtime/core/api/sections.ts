/** The API by subject. A line here gives `v3d.prefab` and `app.pool` a subject's methods, and the package its types. */
export { animationApi, type AnimationOptions } from '../../features/animation/api.js';
export { archetypesApi } from './archetypes.js';
export { diagnosticsApi, type Report } from './diagnostics.js';
export { entitiesApi } from './entities.js';
export { type DragOptions, eventsApi, type Subject } from '../../features/touch/api.js';
export { instancingApi } from '../../features/instancing/api.js';
export { loadingApi } from '../../features/loading/api.js';
export { looksApi } from '../../features/tint/api.js';
export { type NearOptions, neighboursApi } from '../../features/spatial/api.js';
export { type Aim, type Pick, pickingApi } from '../../features/pointer/api.js';
export { placingApi } from '../../features/placing/api.js';
export { type PoolReport, poolsApi, type PoolStats } from './pools.js';
export { queriesApi } from './queries.js';
export { savingApi } from '../../features/saving/api.js';
export { scatteringApi, type ScatterOptions } from '../../features/scatter/api.js';
export { type ObtainOptions, spawningApi } from './spawning.js';
export { traitsApi } from './traits.js';
