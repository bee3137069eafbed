/** Runs the scripts of test/blender in Blender, and serves what they export. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { blenderVersion, runBlender } from '../../scripts/blender.js';
import { ROOT } from '../../scripts/site.js';
import { inFolder } from './tools.js';

export const EXPORTERS = ['blender', ...(process.env.VERGE3D_ADDON ? ['verge3d'] : [])];
export const script = (name) => join(ROOT, 'test/blender', name);
export const hasExtensions = () => blenderVersion() >= 4.2;

/** Serves the files that a script exports. Gives what it wrote beside them, and the warnings of the export. */
export const exportWith = (server, name, exporter, ...files) =>
  inFolder((folder) => {
    const log = runBlender(script(name), [folder, exporter], { withVerge3D: exporter === 'verge3d' });
    for (const file of files) server.serve(`/${file}`, readFileSync(join(folder, file)));
    const warnings = [...log.matchAll(/^Warning: (The .*|Only .*|".*)$/gm)].map(([, text]) => text);
    return { ...JSON.parse(readFileSync(join(folder, 'expected.json'))), warnings };
  });
