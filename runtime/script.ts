/** The entry of `verge3d-prefab.js`, which installs itself as `v3d.prefab`. */
import { installWith } from './install.js';

const base = (document.currentScript as HTMLScriptElement | null)?.src || document.baseURI;
installWith((globalThis as { v3d?: object }).v3d!, (file) => new URL(`decoders/${file}`, base).href);
