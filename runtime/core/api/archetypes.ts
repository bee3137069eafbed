import { checkName, type Data } from '../../common/data.js';
import { fail } from '../../common/errors.js';
import { checkData, checkOptions } from '../../common/options.js';
import type { Object3D } from '../../engine/types.js';
import { checkObject, sceneOf } from './arguments.js';
import type { Section } from './section.js';

export interface ArchetypesMethods {
  /** The archetypes that can spawn, or still have live entities. */
  archetypeNames(): string[];
  /** Makes a scene object a template, as the `prefab` key does. */
  define(archetype: string, template: Object3D, options?: { defaults?: Data; traits?: Data }): void;
  /** Reads the templates and markers below an object, by default the scene, that have not been read. */
  scan(root?: Object3D): void;
}

export const archetypesApi: Section<ArchetypesMethods> = {
  methods: {
    archetypeNames() {
      return this.store.archetypesInUse().map(({ name }) => name);
    },
    define(name, template, options = {}) {
      checkOptions('define', options, { defaults: checkData, traits: checkData });
      if (template === sceneOf(this))
        fail('bad-argument', 'define needs an object in the scene, not the scene itself.');
      this.staging.define(checkName('An archetype', name), checkObject('define', template), options);
      this.problems.forget('no-custom-props');
    },
    scan(root) {
      const whole = sceneOf(this);
      this.scan(checkObject('scan', root ?? whole));
    },
  },
  withoutApp: { archetypeNames: () => [] },
};
