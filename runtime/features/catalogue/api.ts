import { checkName, isData } from '../../common/data.js';
import { fail, needsFeature } from '../../common/errors.js';
import { checkFunction, checkOptions } from '../../common/options.js';
import { sceneOf } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';
import type { ArchetypeName } from '../../core/api/types.js';
import type { World } from '../../core/scene/world.js';
import { Catalogue } from './catalogue.js';

export interface LoadOptions {
  /** Is given the percent that has loaded, which never falls, and ends at 100. */
  onProgress?(percent: number): void;
}

export interface CatalogueMethods {
  /**
   * Fetches the files of archetypes, or of all that a save needs. Each file is fetched once.
   *
   * @example
   * prefab.register('sofa', { file: 'products/sofa.glb' });
   * await prefab.load('sofa');
   */
  load(what: ArchetypeName | readonly ArchetypeName[] | { save: unknown }, options?: LoadOptions): Promise<void>;
  /** Whether an archetype can spawn now. */
  isLoaded(archetype: ArchetypeName): boolean;
  /** Releases an archetype's entities, and frees what nothing else uses. Returns false if it was not loaded from a file. */
  unload(archetype: ArchetypeName): boolean;
  /** The URL of each archetype that is in a file, loaded or not. */
  archetypeFiles(): Record<string, string>;
}

function namesOf(world: World, what: unknown): string[] {
  if (!isData(what)) return [what].flat().map((name) => checkName('load: an archetype', name));
  const [saving] = world.states.with('archetypesIn');
  return saving?.archetypesIn(what.save) ?? fail('missing-feature', needsFeature('Loading for a save', 'saving'));
}

export const catalogueApi: Section<CatalogueMethods> = {
  methods: {
    async load(what, options = {}) {
      checkOptions('load', options, { onProgress: checkFunction });
      sceneOf(this);
      const catalogue = this.get(Catalogue);
      const names = [...new Set(namesOf(this, what))];
      // This throws for a name that is neither there nor in a file.
      for (const name of names) if (!catalogue.files.urlOf(name)) this.store.archetype(name);

      const percents = names.map(() => 0);
      let told = -1;
      const progressed = (index: number, percent: number) => {
        percents[index] = percent;
        const mean = percents.reduce((sum, each) => sum + each, 0) / percents.length;
        if (mean <= told) return;
        told = mean;
        this.problems.guard('load', 'onProgress', () => options.onProgress?.(mean));
      };
      await Promise.all(
        names.map(async (name, index) => {
          await catalogue.fetchArchetype(name, (percent) => progressed(index, percent));
          progressed(index, 100);
        }),
      );
    },

    isLoaded(name) {
      return this.store.archetypes.get(checkName('An archetype', name))?.available === true;
    },

    unload(name) {
      return this.get(Catalogue).unload(checkName('An archetype', name));
    },

    archetypeFiles() {
      const { files } = this.get(Catalogue);
      return Object.fromEntries(files.names().map((name) => [name, files.urlOf(name)!]));
    },
  },
  withoutApp: { isLoaded: () => false, unload: () => false, archetypeFiles: () => ({}) },
};
