/** The `verge3d-prefab` command. */
import { fileURLToPath } from 'node:url';
import { VERSION } from '../runtime/common/version.js';
import { COMPRESS_HELP, runCompress } from './compress.js';
import { installPlugins } from './install.js';
import { OPTIMIZE_HELP, runOptimize } from './optimize.js';
import { runServer, SERVER_HELP } from './server.js';
import { UsageError } from './usage.js';

const HELP = `Usage:
  verge3d-prefab install [folder]   Copy the Puzzles plugins into a Verge3D installation, or upgrade them.
                                    Without a folder: VERGE3D_HOME, else each one in the usual places.
${OPTIMIZE_HELP}
${COMPRESS_HELP}
${SERVER_HELP}
  verge3d-prefab --help
  verge3d-prefab --version`;

const COMMANDS = new Map([
  ['optimize', runOptimize],
  ['compress', runCompress],
  ['server', runServer],
]);

async function main([command, ...rest]: string[]): Promise<void> {
  if (command === '--version' || command === '-v') return console.log(VERSION);
  if (command === undefined || [command, ...rest].some((word) => word === '--help' || word === '-h'))
    return console.log(HELP);
  const run = COMMANDS.get(command);
  if (run) return run(rest).catch((error: Error) => Promise.reject(new UsageError(error.message)));
  if (command !== 'install') throw new UsageError(`Unknown command "${command}".\n\n${HELP}`);
  const unknown = rest.find((word, i) => i > 0 || word.startsWith('-'));
  if (unknown !== undefined)
    throw new UsageError(`Unexpected "${unknown}". Put a folder with spaces in quotes.\n\n${HELP}`);
  const { done, failures } = installPlugins(fileURLToPath(new URL('plugins', import.meta.url)), rest[0]);
  if (done.length)
    console.log(`${done.join('\n')}\nReload the Puzzles editor, and save each project once to give it this version.`);
  if (failures.length) throw new UsageError(failures.join('\n'));
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof UsageError ? error.message : error);
  process.exit(1);
});
