/** `verge3d-prefab/features`: the features to pass to `install` of `verge3d-prefab/core`, or to `prefab.use`. */
import { catalogue as catalogueAlone } from './features/catalogue/index.js';
import { detail as detailAlone } from './features/detail/index.js';
import { gpuInstances as gpuInstancesAlone } from './features/gpu-instances/index.js';
import { loading as loadingAlone } from './features/loading/index.js';
import { scatter as scatterAlone } from './features/scatter/index.js';
import type { Feature } from './core/api/feature.js';
import { bundledDecoders } from './decoder-urls.js';

/** Only an app with such a feature has its bundler copy the decoders. */
/* @__NO_SIDE_EFFECTS__ */
function withDecoders<F extends Feature>(feature: F): F {
  return { ...feature, requires: [...feature.requires!, bundledDecoders] };
}

export const catalogue = /* @__PURE__ */ withDecoders(catalogueAlone);
export const detail = /* @__PURE__ */ withDecoders(detailAlone);
export const gpuInstances = /* @__PURE__ */ withDecoders(gpuInstancesAlone);
export const loading = /* @__PURE__ */ withDecoders(loadingAlone);
export const scatter = /* @__PURE__ */ withDecoders(scatterAlone);
export { animation } from './features/animation/index.js';
export { auto } from './features/auto/index.js';
export { characters } from './features/characters/index.js';
export { history } from './features/history/index.js';
export { inspector } from './features/inspector/index.js';
export { instancing } from './features/instancing/index.js';
export { inventory } from './features/inventory/index.js';
export { links } from './features/links/index.js';
export { motion } from './features/motion/index.js';
export { pausing } from './features/pausing/index.js';
export { placing } from './features/placing/index.js';
export { pointerEvents } from './features/pointer-events/index.js';
export { pointer } from './features/pointer/index.js';
export { rows } from './features/rows/index.js';
export { saving } from './features/saving/index.js';
export { shapeKeys } from './features/shape-keys/index.js';
export { sockets } from './features/sockets/index.js';
export { spatial } from './features/spatial/index.js';
export { tally } from './features/tally/index.js';
export { textures } from './features/textures/index.js';
export { tint } from './features/tint/index.js';
export { touch } from './features/touch/index.js';
export { variants } from './features/variants/index.js';
export type * from './feature-types.js';
