/** `instancing: 'auto'`: makes a scene faster that has no tags. */
import { defineFeature } from '../../core/api/feature.js';
import type { World } from '../../core/scene/world.js';
import { checkAnyMode, instancing, SceneInstancing } from '../instancing/index.js';
import { Repeats } from './repeats.js';

class AutoMode {
  constructor(world: World) {
    world.get(SceneInstancing).createCensus = (around, accept) => new Repeats(world.v3d, world.app, around, accept);
  }
}

export const auto = defineFeature({
  name: 'auto',
  requires: [instancing],
  state: AutoMode,
  settings: { instancing: checkAnyMode },
});
