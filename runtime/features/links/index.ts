/** A save as a short text that is safe in a URL. */
import { checkDepth, type Data } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { defineFeature } from '../../core/api/feature.js';
import type { Section } from '../../core/api/section.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { readSave, type SaveData, type SavedEntity, saving } from '../saving/index.js';
import { boundParameters } from '../variants/index.js';
import { pack, unpack } from './columns.js';

export interface LinksMethods {
  /**
   * A save as short text for a URL. `restore` and `load` take it, or a whole URL that has it after `#design=`.
   *
   * @example
   * location.hash = 'design=' + prefab.pack(prefab.save());
   */
  pack(save: SaveData | string): string;
}

/** A browser ignores spaces and control characters in a URL, and reads a backslash as a slash. */
const isUrl = (text: string) =>
  /^(https?|wss?|ftp|data|blob|file|javascript|vbscript):|^[\\/]{2}|:[\\/]{2}/i.test(text.replace(/[\0- ]/g, ''));

/** A link comes from a stranger, and an app may fetch or show what a parameter says. */
function refuseUrls(value: unknown, path: string, depth = 0): void {
  checkDepth(depth);
  if (typeof value === 'string' && isUrl(value))
    fail(
      'bad-save',
      `${path} is ${show(value)}, and a link never holds a URL. Store a name, and let the app look the URL up.`,
    );
  if (typeof value !== 'object' || !value) return;
  for (const [key, item] of Object.entries(value)) {
    refuseUrls(key, `A key in ${path}`);
    refuseUrls(item, `${path}.${key}`, depth + 1);
  }
}

/** What is left out follows the app, so an old link shows today's price. A variant is always kept. */
function withoutDefaults({ store }: World, entity: SavedEntity): SavedEntity {
  const { defaults = {}, template } = store.archetypes.get(entity.archetype) ?? {};
  const bound = boundParameters(template?.partSpecs ?? []).map((path) => path.split('.')[0]);
  const isKept = ([key, value]: [string, unknown]) =>
    bound.includes(key) || JSON.stringify(value) !== JSON.stringify((defaults as Data)[key]);
  return { ...entity, params: Object.fromEntries(Object.entries(entity.params).filter(isKept)) };
}

class Links implements FeatureState {
  unpack(text: string): object {
    const save = unpack(text);
    refuseUrls(save, 'link');
    return save;
  }
}

const linksApi: Section<LinksMethods> = {
  methods: {
    pack(save) {
      const read = readSave(save);
      const entities = read.entities.map((entity) => withoutDefaults(this, entity));
      const sections = Object.fromEntries([...this.shared.saveSections.keys()].map((key) => [key, read.sections[key]]));
      refuseUrls({ ...sections, entities }, 'save');
      return pack(entities, sections);
    },
  },
};

export const links = defineFeature({ name: 'links', requires: [saving], state: Links, api: linksApi });
