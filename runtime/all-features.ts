import { animation } from './features/animation/index.js';
import { auto } from './features/auto/index.js';
import { catalogue } from './features/catalogue/index.js';
import { characters } from './features/characters/index.js';
import { detail } from './features/detail/index.js';
import { gpuInstances } from './features/gpu-instances/index.js';
import { history } from './features/history/index.js';
import { inspector } from './features/inspector/index.js';
import { instancing } from './features/instancing/index.js';
import { inventory } from './features/inventory/index.js';
import { links } from './features/links/index.js';
import { loading } from './features/loading/index.js';
import { motion } from './features/motion/index.js';
import { pausing } from './features/pausing/index.js';
import { placing } from './features/placing/index.js';
import { pointerEvents } from './features/pointer-events/index.js';
import { pointer } from './features/pointer/index.js';
import { rows } from './features/rows/index.js';
import { saving } from './features/saving/index.js';
import { scatter } from './features/scatter/index.js';
import { shapeKeys } from './features/shape-keys/index.js';
import { sockets } from './features/sockets/index.js';
import { spatial } from './features/spatial/index.js';
import { tally } from './features/tally/index.js';
import { textures } from './features/textures/index.js';
import { tint } from './features/tint/index.js';
import { touch } from './features/touch/index.js';
import { variants } from './features/variants/index.js';

/** Every feature. In a frame, their steps run in this order. */
export const ALL_FEATURES = [
  loading,
  textures,
  instancing,
  auto,
  gpuInstances,
  detail,
  characters,
  shapeKeys,
  scatter,
  spatial,
  pointer,
  animation,
  touch,
  pointerEvents,
  motion,
  pausing,
  tint,
  placing,
  inventory,
  saving,
  catalogue,
  variants,
  sockets,
  rows,
  history,
  links,
  tally,
  inspector,
] as const;

export type FeatureName = (typeof ALL_FEATURES)[number]['name'];
