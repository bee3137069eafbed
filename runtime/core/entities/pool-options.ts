import { checkOptions, fail, show } from '../../common/errors.js';
import { checkCount, LIMITS } from '../../common/limits.js';

export interface PoolOptions {
  /** How many idle entities to build ahead. */
  size?: number;
  /** The most entities that may be live at once. No limit by default. */
  max?: number;
  /** What a spawn does at `max`: give `null` (the default), or release the oldest entity first. */
  whenFull?: 'refuse' | 'recycle-oldest';
}

export function checkPoolOptions(pool: PoolOptions): PoolOptions {
  checkOptions('pool', pool, ['size', 'max', 'whenFull']);
  const { size, max, whenFull } = pool;
  const checked: PoolOptions = {};
  if (size !== undefined) checked.size = checkCount('pool.size', size, LIMITS.poolSize);
  if (max !== undefined) checked.max = max === Infinity ? max : checkCount('pool.max', max, LIMITS.entities);
  if (whenFull === 'refuse' || whenFull === 'recycle-oldest') checked.whenFull = whenFull;
  else if (whenFull !== undefined)
    fail('bad-value', `pool.whenFull must be "refuse" or "recycle-oldest", not ${show(whenFull)}.`);
  return checked;
}
