/** The colours that the copies of a table have from their instancer. */
import type { Entity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import type { Field } from '../fields/index.js';

export interface CopyColors {
  /** Red, green, blue and alpha for each copy, or NaN for one that has no colour. */
  values: Float32Array;
  /** If not, they are Object Info's colour, which only node materials read. */
  areTints: boolean;
}

/** What a field needs to draw them. */
export function fieldColors(colors: CopyColors | undefined): Pick<Field, 'custom' | 'objectColors'> {
  if (!colors?.areTints) return { custom: new Map(), objectColors: colors?.values };
  const read = (id: number, component: number) => {
    const value = colors.values[id * 4 + component]!;
    return Number.isNaN(value) ? 1 : value;
  };
  return { custom: new Map([['_COLOR_0', { size: 3, read }]]), objectColors: undefined };
}

/** Gives an entity the colour of the copy that it has woken from. */
export function paint({ store }: World, entity: Entity, id: number, { values, areTints }: CopyColors): void {
  const [r = NaN, g = 1, b = 1, alpha = 1] = values.subarray(id * 4, id * 4 + 4);
  if (Number.isNaN(r)) return;
  if (areTints) store.traits.add(entity, 'tint', [r, g, b]);
  else
    for (const part of entity.body.parts) {
      part.objectColor.fromArray(values, id * 4);
      part.objectAlpha = alpha;
    }
}
