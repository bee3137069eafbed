import type { App } from '../../engine/types.js';
import { archetypesApi, type ArchetypesMethods } from './archetypes.js';
import { diagnosticsApi, type DiagnosticsMethods } from './diagnostics.js';
import { entitiesApi, type EntitiesMethods } from './entities.js';
import { poolsApi, type PoolsMethods } from './pools.js';
import { queriesApi, type QueriesMethods } from './queries.js';
import { spawningApi, type SpawningMethods } from './spawning.js';
import { traitsApi, type TraitsMethods } from './traits.js';

/** The methods that act on one app, whichever features are in use. docs/api.md describes each. */
export interface CoreApp
  extends
    ArchetypesMethods,
    DiagnosticsMethods,
    EntitiesMethods,
    PoolsMethods,
    QueriesMethods,
    SpawningMethods,
    TraitsMethods {
  readonly app: App;
}

export const CORE_SECTIONS = [archetypesApi, diagnosticsApi, entitiesApi, poolsApi, queriesApi, spawningApi, traitsApi];
