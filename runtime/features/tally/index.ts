/** A bill of materials: the live entities, counted by archetype and by some of their parameters. */
import { checkName, copyData, type Data, valueAt } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { anyValue, checkOptions } from '../../common/options.js';
import { readNumber } from '../../common/text.js';
import { defineFeature } from '../../core/api/feature.js';
import type { Section } from '../../core/api/section.js';
import { checkNames } from '../../core/entities/definitions.js';
import type { Entity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import { toCsv } from './csv.js';

export interface TallyOptions {
  /** The parameters whose values get lines of their own. */
  by?: string | readonly string[];
  /** The parameter to add up. An entity without it counts as 0. */
  sum?: string;
  /** Only entities that have these traits count. */
  with?: readonly string[];
}

export interface TallyLine {
  archetype: string;
  /** The values of those parameters in `by` that its entities have. */
  params: Data;
  count: number;
  total: number;
}

export interface TallyMethods {
  /**
   * Sorted by archetype and values.
   *
   * @example
   * prefab.tally({ by: ['fabric'], sum: 'price' });
   */
  tally(options?: TallyOptions): TallyLine[];
  /** The same as CSV text with a heading. No text in it can become a formula in a spreadsheet. */
  tallyCsv(options?: TallyOptions): string;
}

const paramsOf = (entity: Entity) => entity.params ?? entity.archetype.defaults;
const columnsOf = ({ by = [] }: TallyOptions) =>
  [by].flat().map((name) => checkName('tally: a parameter in "by"', name));

function amountOf(entity: Entity, parameter: string | undefined): number {
  const value = (parameter && valueAt(paramsOf(entity), parameter)) ?? 0;
  const what = `The parameter ${parameter} of ${entity.object.name}`;
  if (typeof value === 'string') return value.trim() ? readNumber(value, what, fail)! : 0;
  return Number.isFinite(value)
    ? (value as number)
    : fail('bad-value', `${what} must be a number, not ${show(value)}.`);
}

function tallyOf(world: World, options: TallyOptions): TallyLine[] {
  checkOptions('tally', options, { by: anyValue, sum: checkName, with: anyValue });
  const columns = columnsOf(options);
  const traits = checkNames('tally: with', options.with);
  const lines = new Map<string, TallyLine>();
  world.removals.settle();
  for (const entity of world.store.entities()) {
    if (entity.isPreview || !traits.every((trait) => entity.has(trait))) continue;
    const archetype = entity.archetype.name;
    const entries = columns
      .map((name) => [name, valueAt(paramsOf(entity), name)])
      .filter(([, value]) => value !== undefined);
    const key = JSON.stringify([archetype, entries]);
    const line = lines.get(key) ?? {
      archetype,
      params: copyData(Object.fromEntries(entries) as Data),
      count: 0,
      total: 0,
    };
    lines.set(key, line);
    line.count++;
    // Rounded, so that three times 0.1 is 0.3.
    line.total = Number((line.total + amountOf(entity, options.sum)).toPrecision(14));
  }
  return [...lines].sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true })).map(([, line]) => line);
}

const tallyApi: Section<TallyMethods> = {
  methods: {
    tally(options = {}) {
      return tallyOf(this, options);
    },

    tallyCsv(options = {}) {
      const lines = tallyOf(this, options);
      const columns = columnsOf(options);
      const rows = [
        ['archetype', ...columns, 'count', options.sum],
        ...lines.map(({ archetype, params, count, total }) => [
          archetype,
          ...columns.map((name) => params[name]),
          count,
          total,
        ]),
      ];
      return toCsv(options.sum ? rows : rows.map((row) => row.slice(0, -1)));
    },
  },
  withoutApp: { tally: () => [] },
};

export const tally = defineFeature({ name: 'tally', api: tallyApi });
