/** The engine's classes in Node, for tests that draw nothing. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const source = readFileSync('node_modules/verge3d/build/v3d.js', 'utf8');
export const v3d = {};
new Function('exports', 'module', 'require', '__filename', source)(v3d, {}, createRequire(import.meta.url), 'v3d.js');
