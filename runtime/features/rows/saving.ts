import { checkName } from '../../common/data.js';
import { fail } from '../../common/errors.js';
import { checkCount, LIMITS } from '../../common/limits.js';
import { savedNumbers, savedRecord } from '../../common/saved-values.js';
import { owningEntity } from '../../core/entities/entity.js';
import type { SaveSection } from '../../core/scene/world.js';
import { isObject } from '../../engine/graph/graph.js';
import { worldPositionOf } from '../../engine/graph/world-pose.js';
import { layOut } from './layout.js';
import { changeOptions, type RowOptions } from './options.js';
import { Rows } from './rows.js';

interface SavedRow {
  archetype: string;
  options: RowOptions;
  /** For each place, the index of its entity in the save, or -1 if it is empty. */
  copies: number[];
}

declare module '../../core/scene/world.js' {
  interface SaveSections {
    /** By their names. */
    prefabRows?: Record<string, SavedRow>;
  }
}

/** An entity has another name in each life, so a row that follows one is saved with the point where that stands. */
function savedOptions(options: RowOptions): RowOptions {
  const save = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(save);
    if (!isObject(value)) return value;
    return owningEntity(value) || !value.name ? worldPositionOf(value).toArray() : value.name;
  };
  const { from, to, along } = options;
  return JSON.parse(JSON.stringify({ ...options, from: save(from), to: save(to), along: save(along) })) as RowOptions;
}

/** Its key is not "rows", as apps keep keys of their own beside those of a save. */
export const rowsSection: SaveSection = {
  key: 'prefabRows',

  write(world, indexOf) {
    const entries = [...world.get(Rows).byName].map(([name, { archetype, options, copies }]) => [
      name,
      { archetype, options: savedOptions(options), copies: copies.map((entity) => (entity && indexOf(entity)) ?? -1) },
    ]);
    return entries.length ? Object.fromEntries(entries) : undefined;
  },

  prepare(world, saved) {
    const rows = world.get(Rows);
    let total = 0;
    const wanted = Object.entries(savedRecord(saved ?? {}, 'prefabRows')).map(([name, value]) => {
      const path = `prefabRows.${checkName('A row', name)}`;
      const row = savedRecord(value, path, ['archetype', 'options', 'copies']);
      if (!Array.isArray(row.copies)) fail('bad-save', `${path}.copies must be a list of numbers.`);
      const options = changeOptions(name, {}, savedRecord(row.options, `${path}.options`));
      const copies = savedNumbers(row.copies, `${path}.copies`, row.copies.length);
      // This throws if a guide is not in the scene.
      const { spots } = layOut(world, name, options);
      checkCount('The number of copies in all rows', (total += spots.length), LIMITS.poolSize);
      return { name, archetype: checkName(`${path}.archetype`, row.archetype), options, copies };
    });
    return () => {
      for (const row of [...rows.byName.values()]) if (!wanted.some(({ name }) => name === row.name)) row.remove();
      rows.adoptions.clear();
      for (const { name, archetype, options, copies } of wanted) {
        const row = Object.assign(rows.keeperFor(name, archetype), { archetype });
        row.resume(options, copies.length);
        copies.forEach((index, place) => rows.adoptions.set(index, [row, place]));
      }
    };
  },

  restored(world, entity, index) {
    const [row, place] = world.get(Rows).adoptions.get(index) ?? [];
    row?.adopt(place!, entity);
  },
};
