/** The trait `inventory`: a list of items, up to a capacity. */
import { defineFeature } from '../../core/api/feature.js';
import { type Inventory, inventoryTrait } from './inventory.js';

declare module '../../core/api/types.js' {
  interface BuiltInTraits {
    inventory: Inventory;
  }
}

export const inventory = defineFeature({ name: 'inventory', traits: { inventory: { definition: inventoryTrait } } });
