import type { Engine } from '../../engine/types.js';
import type { Definitions, TraitDefinition } from '../entities/definitions.js';
import { Container } from './container.js';
import { lifetime } from './lifetime.js';
import { Transform } from './transform.js';

/** The traits that need no feature. */
export function defineCoreTraits(v3d: Engine, definitions: Definitions): void {
  definitions.intrinsic.set('transform', (entity) => new Transform(v3d, entity));
  definitions.intrinsic.set('container', (entity) => new Container(entity));
  definitions.defineTrait('lifetime', lifetime as TraitDefinition<never> as TraitDefinition);
}
