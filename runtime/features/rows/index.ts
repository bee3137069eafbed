/** Copies of an archetype along a line or a curve, or in a grid, which follow a change without being built again. */
import { checkName, copyData } from '../../common/data.js';
import { checkData } from '../../common/options.js';
import { sceneOf } from '../../core/api/arguments.js';
import { defineFeature } from '../../core/api/feature.js';
import type { Section } from '../../core/api/section.js';
import type { ArchetypeName } from '../../core/api/types.js';
import { ROW_KEY } from './keys.js';
import type { RowOptions } from './options.js';
import type { Row } from './row.js';
import { Rows } from './rows.js';
import { rowsSection } from './saving.js';

export interface RowsMethods {
  /**
   * Makes a row. If one of that `name` is there, it is changed instead.
   *
   * @example
   * const fence = prefab.repeat('post', { along: 'Curve', spacing: 0.5 });
   * fence.set({ spacing: 0.4 });
   */
  repeat(archetype: ArchetypeName, options: RowOptions & { name?: string }): Row;
  /** The row of this name. One from `row.*` keys has the name of its object. */
  row(name: string): Row | undefined;
}

const rowsApi: Section<RowsMethods> = {
  methods: {
    repeat(archetype, given) {
      checkData('The options of repeat', given);
      sceneOf(this);
      const rows = this.get(Rows);
      const { name: chosen, ...options } = copyData(given ?? {});
      archetype = checkName('An archetype', archetype);
      let name = chosen ?? `${archetype}.row`;
      for (let number = 2; chosen === undefined && rows.byName.has(name); number++) name = `${archetype}.row.${number}`;
      return rows.repeat(checkName('A row', name), archetype, options);
    },

    row(name) {
      return this.get(Rows).byName.get(checkName('A row', name));
    },
  },
  withoutApp: { row: () => undefined },
};

export const rows = defineFeature({ name: 'rows', state: Rows, api: rowsApi, keys: [ROW_KEY], save: rowsSection });
