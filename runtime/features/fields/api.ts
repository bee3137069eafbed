import { checkObject } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';
import type { Object3D } from '../../engine/types.js';
import { fieldOf } from './field.js';

export interface FieldsMethods {
  /** How many copies a scatter has, asleep or not, or a node of EXT_mesh_gpu_instancing. */
  instanceCount(object: Object3D): number;
  /** A custom attribute, such as `_ID`, of one such instance. */
  instanceAttribute(object: Object3D, instanceId: number, name: string): number | number[] | undefined;
}

export const fieldsApi: Section<FieldsMethods> = {
  methods: {
    instanceCount: (object) => fieldOf(checkObject('instanceCount', object))?.count ?? 0,
    instanceAttribute(object, instanceId, name) {
      const field = fieldOf(checkObject('instanceAttribute', object));
      const attribute = field?.custom.get(name);
      if (!attribute || !Number.isInteger(instanceId) || instanceId < 0 || instanceId >= field!.count) return undefined;
      const values = Array.from({ length: attribute.size }, (_, i) => attribute.read(instanceId, i));
      return values.length === 1 ? values[0] : values;
    },
  },
};
