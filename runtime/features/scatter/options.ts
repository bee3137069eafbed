import { checkName, cleanName } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { checkCount, LIMITS } from '../../common/limits.js';
import { checkOptions, mustBe, numberIn, type OptionChecks } from '../../common/options.js';
import { checkLod, type Lod } from '../detail/index.js';

/** How copies are spread over a surface. The keys `scatter.*` and `prefab.scatter` share these. */
export interface SpreadOptions {
  count?: number;
  /** The same seed gives the same places. */
  seed?: number;
  /** The least distance between two copies. */
  spacing?: number;
  /** One factor, or the least and the greatest. */
  scale?: number | readonly number[];
  /** Degrees of random turn about the up axis. */
  turn?: number;
  /** 0 stands upright, 1 follows the surface. */
  align?: number;
  /** Degrees from level. Nothing stands where it is steeper. */
  maxSlope?: number;
  /** The name of a colour attribute or a texture of the surface. Black has no copies, white the most. */
  density?: string;
  lod?: Lod;
}

const SPREAD_DEFAULTS = { count: 100, seed: 1, spacing: 0, scale: [1, 1], turn: 360, align: 0, maxSlope: 90 };
export type Spread = typeof SPREAD_DEFAULTS & Pick<SpreadOptions, 'density' | 'lod'>;

function checkScale(name: string, value: unknown): void {
  const scales = [value].flat();
  if (!scales.length || scales.length > 2 || !scales.every((each) => Number.isFinite(each) && Number(each) > 0))
    fail('bad-value', `${name} must be one or two numbers above 0, not ${show(scales.join(' '))}.`);
}

export const SPREAD_OPTIONS: OptionChecks = {
  count: (name, count) => checkCount(name, count, LIMITS.instances),
  seed: mustBe('a whole number', (seed) => Number.isInteger(seed) && Math.abs(Number(seed)) <= 2 ** 32, 'bad-value'),
  spacing: numberIn(0, Infinity, 'bad-value'),
  scale: checkScale,
  turn: numberIn(0, 360, 'bad-value'),
  align: numberIn(0, 1, 'bad-value'),
  maxSlope: numberIn(0, 180, 'bad-value'),
  density: checkName,
  lod: checkLod,
};

/** Checks the options that are given, and adds the defaults. */
export function checkSpread(options: { [K in keyof SpreadOptions]?: unknown }): Spread {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value != null));
  checkOptions('scatter', given, SPREAD_OPTIONS, '.');
  const spread = { ...SPREAD_DEFAULTS, ...given } as Spread;
  const scales = [spread.scale].flat();
  spread.scale = [Math.min(...scales), Math.max(...scales)];
  spread.density &&= cleanName(spread.density);
  return spread;
}
