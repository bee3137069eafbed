import { checkPoolOptions, type PoolOptions } from '../markers/pool-options.js';
import type { PoolReport } from '../scene/report.js';
import type { World } from '../scene/world.js';
import { availableArchetype, poolOf } from './arguments.js';
import type { Section } from './section.js';
import type { ArchetypeName } from './types.js';

export interface PoolStats extends PoolReport {
  /** The most that have been live at once. */
  peak: number;
  /** A `pool.size` that would have covered the peak, with a quarter to spare. */
  suggestedSize: number;
}

export interface PoolsMethods {
  /** Builds entities until at least `count` are idle. */
  prewarm(archetype: ArchetypeName, count: number): void;
  setPool(archetype: ArchetypeName, options: PoolOptions): void;
  stats(archetype: ArchetypeName): PoolStats;
}

export function statsOf(world: World, name: string): PoolStats {
  world.removals.settle();
  const { live, previews, idle, created, peak } = poolOf(world, name);
  return { live: live - previews, idle, created, peak, suggestedSize: Math.ceil(peak * 1.25) };
}

export const poolsApi: Section<PoolsMethods> = {
  methods: {
    prewarm(name, count) {
      return availableArchetype(this, name).prewarm(count);
    },
    setPool(name, options) {
      const known = this.store.archetypes.get(name);
      const target = known?.absence ? known : availableArchetype(this, name);
      target.poolOverrides = { ...target.poolOverrides, ...checkPoolOptions(options) };
      target.compose();
      if (options.size && target.available) target.prewarm(options.size);
    },
    stats(name) {
      return statsOf(this, name);
    },
  },
};
