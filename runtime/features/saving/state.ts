import { fail, needsFeature } from '../../common/errors.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { readSave } from './format.js';

declare module '../../core/scene/feature-state.js' {
  interface FeatureState {
    /** Turns a packed text into the save that it holds. */
    unpack?(text: string): object;
  }
}

/** A packed save, alone or in a link. The number is the version of the packing. */
const PACKED = /(?:^\s*|[#&?]design=)(p\d+-[\w-]*)/;

/** The save that a packed text holds. Anything else is given back. */
export function unpacked(world: World, input: unknown): unknown {
  const text = typeof input === 'string' && !/^\s*\{/.test(input) ? PACKED.exec(input)?.[1] : undefined;
  if (text === undefined) return input;
  return world.states.with('unpack')[0]?.unpack(text) ?? fail('missing-feature', needsFeature('A link', 'links'));
}

export class Saves implements FeatureState {
  #world: World;

  constructor(world: World) {
    this.#world = world;
  }

  archetypesIn(save: unknown): string[] {
    return readSave(unpacked(this.#world, save)).entities.map(({ archetype }) => archetype);
  }
}
