/** The API by subject. A line here gives `v3d.prefab` and `app.pool` a subject's methods, and the package its types. */
export { animationApi, type AnimationOptions } from './animation.js';
export { archetypesApi } from './archetypes.js';
export { diagnosticsApi, type Report } from './diagnostics.js';
export { entitiesApi } from './entities.js';
export { type DragOptions, eventsApi, type Subject } from './events.js';
export { instancingApi } from './instancing.js';
export { loadingApi } from './loading.js';
export { looksApi } from './looks.js';
export { type NearOptions, neighboursApi } from './neighbours.js';
export { type Aim, type Pick, pickingApi } from './picking.js';
export { placingApi } from './placing.js';
export { type PoolReport, poolsApi, type PoolStats } from './pools.js';
export { queriesApi } from './queries.js';
export { savingApi } from './saving.js';
export { scatteringApi, type ScatterOptions } from './scattering.js';
export { type ObtainOptions, spawningApi } from './spawning.js';
export { traitsApi } from './traits.js';
