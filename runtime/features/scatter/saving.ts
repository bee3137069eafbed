import { checkName } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { savedNumbers, savedRecord } from '../../common/saved-values.js';
import type { SaveSection } from '../../core/scene/world.js';
import type { Scatter } from './scatter.js';
import { ScatterState } from './state.js';

function readScatters(value: unknown): Record<string, number[]> {
  const entries = Object.entries(savedRecord(value, 'scatters')).map(([name, list]) => {
    const path = `scatters.${checkName('A scatter', name)}`;
    if (!Array.isArray(list)) fail('bad-save', `${path} must be a list of numbers, not ${show(list)}.`);
    const ids = savedNumbers(list, path, list.length);
    if (!ids.every((id) => Number.isInteger(id) && id >= 0))
      fail('bad-save', `${path} must hold whole numbers from 0 up.`);
    return [name, ids];
  });
  return Object.fromEntries(entries) as Record<string, number[]>;
}

/** The copies that no longer sleep, by the name of their scatter. All others follow from the seed. */
export const scatterSection: SaveSection = {
  key: 'scatters',

  write(world) {
    const changed = world
      .get(ScatterState)
      .registry.all()
      .filter(({ taken }) => taken.size);
    const entries = changed.map(({ name, taken }) => [name, [...taken.keys()].sort((a, b) => a - b)]);
    return entries.length ? Object.fromEntries(entries) : undefined;
  },

  prepare(world, saved) {
    const { registry } = world.get(ScatterState);
    const wanted = new Map<Scatter, number[]>();
    for (const [name, ids] of Object.entries(readScatters(saved ?? {}))) {
      const scatter =
        registry.named(name) ?? fail('bad-save', `The scatter ${show(name)} is not in the scene. Scatter it first.`);
      const beyond = ids.find((id) => id >= scatter.count);
      if (beyond !== undefined)
        fail('bad-save', `It names copy ${beyond} of ${show(name)}, which has ${scatter.count}. Scatter it as it was.`);
      wanted.set(scatter, ids);
    }
    return () => registry.all().forEach((scatter) => scatter.setTaken(wanted.get(scatter) ?? []));
  },

  /** Links the entity with the copy that it woke from, if it did. */
  restored(world, entity) {
    const [scatter, id] = world.get(ScatterState).registry.copyOf(entity) ?? [];
    scatter?.adopt(id!, entity);
  },
};

declare module '../../core/scene/world.js' {
  interface SaveSections {
    /** By the name of a scatter, the copies that no longer sleep. */
    scatters?: Record<string, number[]>;
  }
}
