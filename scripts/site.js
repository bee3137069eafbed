import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Folders by URL. The plugins are where Verge3D's App Manager has them, so that help links work. */
const FOLDERS = {
  '/dist': 'dist',
  '/puzzles/plugins': 'dist/plugins',
  '/bundles': '.build/bundles',
  '/examples': 'examples',
  '/fixtures': 'test/fixtures',
  '/blockly': 'node_modules/blockly',
  '/engine/4.12.0': 'node_modules/verge3d/build',
  '/engine/4.9.0': 'node_modules/verge3d-4.9.0/build',
  '/engine/4.5.0': 'node_modules/verge3d-4.5.0/build',
  '/engine/4.3.1': 'node_modules/verge3d-4.3.1/build',
  '': 'examples/demo',
};

/** A request handler for the demo's files. `folders` come first. */
export function site(folders = {}) {
  const mounts = [
    ...Object.entries(folders),
    ...(process.env.VERGE3D_BUILD ? [['/engine/other', process.env.VERGE3D_BUILD]] : []),
    ...Object.entries(FOLDERS).map(([prefix, folder]) => [prefix, join(ROOT, folder)]),
  ].map(([prefix, folder]) => [prefix, sirv(folder, { dev: true, etag: true })]);
  return (request, response) => {
    const [prefix, serve] = mounts.find(([each]) => request.url.startsWith(`${each}/`)) ?? mounts.at(-1);
    request.url = request.url.slice(prefix.length);
    serve(request, response);
  };
}
