/** The entry of `verge3d-prefab.js`, which installs itself as `v3d.prefab`, with every feature. */
import { ALL_FEATURES } from './all-features.js';
import { installCore } from './core/install.js';
import { decodersAt } from './features/workers/index.js';

const base = (document.currentScript as HTMLScriptElement | null)?.src || document.baseURI;
const besideScript = decodersAt((file) => new URL(`decoders/${file}`, base).href);
installCore((globalThis as { v3d?: object }).v3d!, [besideScript, ...ALL_FEATURES]);
