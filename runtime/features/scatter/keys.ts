import { fail, show } from '../../common/errors.js';
import { readFlag, readNumber } from '../../common/text.js';
import type { AuthoredKey, KeyDefinition, Spec } from '../../core/markers/keys.js';
import { isBlank } from '../../core/markers/spec.js';
import { checkSpread, SPREAD_OPTIONS, type SpreadOptions } from './options.js';
import { parseWeights } from './weights.js';

declare module '../../core/markers/keys.js' {
  interface Spec {
    /** The archetypes to scatter over this surface, with their weights. */
    scatter?: Record<string, number>;
    /** Null if one of its options is wrong: the others would give other places than were meant. */
    spread?: SpreadOptions | null;
    /** What the Blender add-on has written of the instances in the viewport. */
    instanceTable?: string;
  }
}

function readText({ key, value }: AuthoredKey, wanted: string): string {
  if (typeof value === 'string' && value.trim()) return value;
  return fail('bad-value', `${key} must be ${wanted}, not ${show(value)}. Make it a text property.`);
}

function applySpread(spec: Spec, key: string, option: keyof SpreadOptions, value: unknown): void {
  const before = spec.spread;
  spec.spread = null;
  if (option === 'lod') value = isBlank(value) || (readFlag(value) ?? value);
  if (typeof value === 'string' && option !== 'density') {
    const numbers = (
      option === 'scale'
        ? value
            .replace(/[[\]()]/g, '')
            .trim()
            // A comma after a decimal point separates two numbers. Any other may be a decimal comma.
            .replace(/(\.\d+),(?!\s)/g, '$1;')
            .split(/\s*;\s*|,?\s+/)
        : [value]
    ).map((each) => readNumber(each, key, fail));
    value = option === 'scale' ? numbers : numbers[0];
  }
  if (option === 'density' && isBlank(value)) value = undefined;
  checkSpread({ [option]: value });
  if (before !== null) spec.spread = { ...before, [option]: value };
}

export const SCATTER_KEYS: KeyDefinition[] = [
  {
    name: 'scatter',
    options: Object.keys(SPREAD_OPTIONS),
    read(spec, authored) {
      const { key, option, value } = authored;
      if (option) applySpread(spec, key, option as keyof SpreadOptions, value);
      else spec.scatter = parseWeights(readText(authored, 'the names of archetypes'));
    },
  },
  {
    name: 'instanceTable',
    read(spec, authored) {
      spec.instanceTable = readText(authored, 'text');
    },
  },
];
