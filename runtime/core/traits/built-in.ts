import type { Engine } from '../../engine/types.js';
import { type Definitions, LATE_TRAITS, type TraitDefinition } from '../entities/definitions.js';
import { Container } from './container.js';
import { ghostable } from '../../features/placing/ghostable.js';
import { inventory } from '../../features/inventory/inventory.js';
import { lifetime } from './lifetime.js';
import { motion } from '../../features/motion/motion.js';
import { placeable } from '../../features/placing/placeable.js';
import { Transform } from './transform.js';

export function defineBuiltInTraits(v3d: Engine, definitions: Definitions): void {
  definitions.intrinsic.set('transform', (entity) => new Transform(v3d, entity));
  definitions.intrinsic.set('container', (entity) => new Container(entity));
  LATE_TRAITS.add(motion.create!);
  for (const [name, definition] of Object.entries({ ghostable, inventory, lifetime, motion, placeable })) {
    definitions.defineTrait(name, definition as TraitDefinition<never> as TraitDefinition);
  }
}
