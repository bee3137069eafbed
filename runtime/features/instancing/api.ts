import { checkName } from '../../common/data.js';
import { concealmentOf } from '../../engine/graph/conceal.js';
import type { Object3D } from '../../engine/types.js';
import { fieldOf } from '../fields/field.js';
import { checkObject } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';

export interface InstancingMethods {
  /** Draws objects instanced, as the `instKey` key does. A template or marker stands for its archetype's entities. */
  instance(objects: Object3D | Object3D[], key?: string): void;
  /** Resolves once background work, such as making levels of detail, is done. */
  idle(): Promise<void>;
  /** How many copies a scatter has, asleep or not, or a node of EXT_mesh_gpu_instancing. */
  instanceCount(object: Object3D): number;
  /** A custom attribute, such as `_ID`, of one such instance. */
  instanceAttribute(object: Object3D, instanceId: number, name: string): number | number[] | undefined;
}

export const instancingApi: Section<InstancingMethods> = {
  methods: {
    instance(objects, key = 'instance') {
      const name = checkName('An instancing key', key);
      for (const object of [objects].flat()) {
        const hidden = concealmentOf(checkObject('instance', object));
        if (hidden) this.instanceArchetype(hidden.archetype, name);
        else this.instancing.tag(object, name);
      }
    },
    async idle() {
      this.instancing.update();
      if (this.characters.baking.size) {
        await this.characters.idle();
        // Their meshes now join batches, which may want levels.
        this.instancing.update();
      }
      await this.simplifier.idle();
    },
    instanceCount: (object) => fieldOf(checkObject('instanceCount', object))?.count ?? 0,
    instanceAttribute(object, instanceId, name) {
      const field = fieldOf(checkObject('instanceAttribute', object));
      const attribute = field?.custom.get(name);
      if (!attribute || !Number.isInteger(instanceId) || instanceId < 0 || instanceId >= field!.count) return undefined;
      const values = Array.from({ length: attribute.size }, (_, i) => attribute.read(instanceId, i));
      return values.length === 1 ? values[0] : values;
    },
  },
  withoutApp: { idle: () => Promise.resolve() },
};
