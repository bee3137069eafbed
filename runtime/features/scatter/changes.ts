/** Whether a woken copy is still as it woke, and so can go back to sleep without any loss. */
import type { TraitInstance } from '../../core/entities/definitions.js';
import type { Entity } from '../../core/entities/entity.js';
import { subtree } from '../../engine/graph/graph.js';
import type { Matrix4, Object3D } from '../../engine/types.js';

/** How far each number of its matrix may be off, as a share of its size. Copies are stored as 32-bit floats. */
const ROUNDING = 1e-4;

/** All that can differ between two entities of an archetype, but for their places and what their clips move. */
export function fingerprintOf(entity: Entity): string | undefined {
  const { object, body, params, archetype, host } = entity;
  const traits = [...entity.traits.values()]
    .filter(({ name }) => !host.definitions.intrinsic.has(name))
    .map(({ name, value, isInstance }) => [name, (isInstance && (value as TraitInstance).save?.()) || value]);
  const looks = body.parts.map(({ visible, material }) => [visible, [material ?? []].flat().map(({ name }) => name)]);
  const playing = entity.actions.map((action) => action.isScheduled());
  const withoutObjects = (_key: string, value: unknown) => ((value as Object3D | null)?.isObject3D ? null : value);
  try {
    return JSON.stringify(
      [params ?? archetype.defaults, traits, looks, playing, subtree(object).length],
      withoutObjects,
    );
  } catch {
    // A trait refers to itself, so it cannot be compared.
    return undefined;
  }
}

export function standsAt(object: Object3D, { elements }: Matrix4): boolean {
  object.updateMatrix();
  return object.matrix.elements.every((value, i) => Math.abs(value - elements[i]!) <= ROUNDING * (1 + Math.abs(value)));
}
