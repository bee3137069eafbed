import { checkName, isData } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { checkCount, LIMITS } from '../../common/limits.js';
import { checkLod, type Lod } from '../detail/lod.js';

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

export const SPREAD_DEFAULTS = { count: 100, seed: 1, spacing: 0, scale: [1, 1], turn: 360, align: 0, maxSlope: 90 };
export const SPREAD_OPTIONS = [
  ...(Object.keys(SPREAD_DEFAULTS) as (keyof typeof SPREAD_DEFAULTS)[]),
  'density',
  'lod',
] as const;
export type Spread = typeof SPREAD_DEFAULTS & Pick<SpreadOptions, 'density' | 'lod'>;

const RANGES = {
  seed: [-(2 ** 32), 2 ** 32],
  spacing: [0, Infinity],
  turn: [0, 360],
  align: [0, 1],
  maxSlope: [0, 180],
};

/** Checks the options that are given, and adds the defaults. */
export function checkSpread(options: { [K in keyof SpreadOptions]?: unknown }): Spread {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value != null));
  const spread = { ...SPREAD_DEFAULTS, ...given } as Spread;
  checkCount('scatter.count', spread.count, LIMITS.instances);
  for (const [key, [least, most]] of Object.entries(RANGES) as [keyof typeof RANGES, [number, number]][]) {
    const value = spread[key];
    if (Number.isFinite(value) && value >= least && value <= most && (key !== 'seed' || Number.isInteger(value)))
      continue;
    const wanted =
      key === 'seed' ? 'a whole number' : `a number from ${least} ${most < Infinity ? `to ${most}` : 'up'}`;
    fail('bad-value', `scatter.${key} must be ${wanted}, not ${show(value)}.`);
  }
  const scales = [spread.scale].flat();
  if (!scales.length || scales.length > 2 || !scales.every((each) => Number.isFinite(each) && each > 0))
    fail('bad-value', `scatter.scale must be one or two numbers above 0, not ${show(scales.join(' '))}.`);
  spread.scale = [Math.min(...scales), Math.max(...scales)];
  if (spread.density !== undefined) spread.density = checkName('scatter.density', spread.density);
  if (spread.lod !== undefined) checkLod('scatter.lod', spread.lod);
  return spread;
}

/** From a name, a list of names, or weights by name. They are sorted, so that the order they came in changes no place. */
export function checkWeights(archetypes: unknown): [name: string, weight: number][] {
  const entries = isData(archetypes) ? Object.entries(archetypes) : [archetypes].flat().map((name) => [name, 1]);
  const weights = new Map<string, number>();
  for (const [given, weight] of entries) {
    const name = checkName('scatter: an archetype', given);
    if (typeof weight !== 'number' || !(weight >= 0 && weight < Infinity))
      fail('bad-value', `scatter: the weight of ${show(name)} must be a number from 0 up, not ${show(weight)}.`);
    if (weight) weights.set(name, (weights.get(name) ?? 0) + weight);
  }
  if (!weights.size) fail('bad-value', 'scatter needs an archetype with a weight above 0.');
  return [...weights].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Reads "tree", "tree, bush" or "tree: 3, bush: 1". */
export function parseWeights(text: string): Record<string, number> {
  const items = text.split(/[,;]/).filter((item) => item.trim());
  return Object.fromEntries(
    items.map((item) => {
      const [, name, weight] = /^(.*?)(?::\s*(\d*\.?\d+))?\s*$/s.exec(item)!;
      return [name!.trim(), Number(weight ?? 1)];
    }),
  );
}
