import { checkName } from '../../common/data.js';
import { checkObject } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';
import { concealmentOf } from '../../engine/graph/conceal.js';
import type { Object3D } from '../../engine/types.js';
import { SceneInstancing } from './scene-instancing.js';

export interface InstancingMethods {
  /** Draws objects instanced, as the `instKey` key does. A template or marker stands for its archetype's entities. */
  instance(objects: Object3D | Object3D[], key?: string): void;
}

export const instancingApi: Section<InstancingMethods> = {
  methods: {
    instance(objects, given = 'instance') {
      const key = checkName('An instancing key', given);
      const instancing = this.get(SceneInstancing);
      for (const object of [objects].flat()) {
        const hidden = concealmentOf(checkObject('instance', object));
        if (hidden) instancing.tagArchetype(hidden.archetype, key);
        else instancing.tagObject(object, { key });
      }
    },
  },
};
