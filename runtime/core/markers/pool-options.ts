import { checkCount, LIMITS } from '../../common/limits.js';
import { checkOptions, oneOf, type OptionChecks } from '../../common/options.js';

export interface PoolOptions {
  /** How many idle entities to build ahead. */
  size?: number;
  /** The most entities that may be live at once. No limit by default. */
  max?: number;
  /** What a spawn does at `max`: give `null` (the default), or release the oldest entity first. */
  whenFull?: 'refuse' | 'recycle-oldest';
}

const POOL_OPTIONS: OptionChecks = {
  size: (name, size) => checkCount(name, size, LIMITS.poolSize),
  max: (name, max) => max === Infinity || checkCount(name, max, LIMITS.entities),
  whenFull: oneOf(['refuse', 'recycle-oldest'], 'bad-value'),
};

/** Returns a copy without the options that are `undefined`, so that it can be laid over others. */
export function checkPoolOptions(pool: PoolOptions): PoolOptions {
  checkOptions('pool', pool, POOL_OPTIONS, '.');
  return Object.fromEntries(Object.entries(pool).filter(([, value]) => value !== undefined));
}
