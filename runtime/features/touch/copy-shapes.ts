import type { Blueprint } from '../../core/entities/blueprint.js';
import type { World } from '../../core/scene/world.js';
import { emptyBoxes, encloseSweep } from '../spatial/index.js';
import { meshesOf } from './colliders.js';
import { Shape } from './shape.js';

/** The shape that a sleeping copy's entity would have, and how far that reaches from its origin. */
export interface CopyShape {
  shape: Shape;
  reach: number;
}

const shapes = new WeakMap<Blueprint, CopyShape>();

export function copyShapeOf({ v3d, definitions, store }: World, archetype: string): CopyShape | undefined {
  const blueprint = store.archetypes.get(archetype)?.template?.blueprint;
  if (!blueprint || shapes.has(blueprint)) return blueprint && shapes.get(blueprint);
  const shape = new Shape(v3d, blueprint.root, meshesOf(definitions.keys, blueprint.root));
  const bounds = emptyBoxes(1);
  shape.standAt(new v3d.Matrix4());
  for (const box of shape.boxes) encloseSweep(box, bounds, 0);
  const reach = Math.hypot(...[0, 1, 2].map((axis) => Math.max(-bounds[axis]!, bounds[axis + 3]!)));
  shapes.set(blueprint, { shape, reach });
  return shapes.get(blueprint);
}
