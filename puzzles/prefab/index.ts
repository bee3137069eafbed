/** The code that rides inside the Prefab plugin. */
import type { Feature } from '../../runtime/index.js';
import { type CarriedFiles, installForPuzzles } from '../glue/install.js';
import { createSession } from '../glue/session.js';
import type { Logic } from '../glue/stock/globals.js';
import { animations } from './animation.js';
import { connecting, rows } from './assembling.js';
import { catalogue } from './catalogue.js';
import { entities } from './entities.js';
import { lists } from './finding.js';
import { interaction } from './interaction.js';
import { looks } from './looks.js';
import { motion } from './motion.js';
import { events } from './events.js';
import { placement } from './placing.js';
import { rendering } from './rendering.js';
import { saving, undoing } from './saving.js';
import { scattering } from './scattering.js';
import { setup } from './setup.js';
import { pools, spawning } from './spawning.js';
import { inventory, traits } from './traits.js';

export const groups = {
  setup,
  spawning: [...spawning, ...scattering],
  pools,
  events,
  interaction,
  entities,
  motion,
  animations,
  looks,
  lists,
  traits,
  placement,
  inventory,
  saving,
  undoing,
  catalogue,
  connecting,
  rows,
  rendering,
};

export function start(v3d: object, logic: Logic, features: Feature[], files: CarriedFiles) {
  return createSession('Prefab', installForPuzzles(v3d, features, files), Object.values(groups).flat(), logic);
}
