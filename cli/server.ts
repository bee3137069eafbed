/** `verge3d-prefab server`. It imports nothing of the server until its packages are known to be there. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { DEFAULT_PORT } from '../sync/protocol.js';
import { isWildcard, withPort } from '../server/addresses.js';
import { importWithPackages } from './packages.js';
import type * as server from '../server/index.js';

export const SERVER_HELP = `  verge3d-prefab server [options]   Start the sync server.
      --port N                      ${DEFAULT_PORT} by default
      --data DIR                    The folder of the store; prefab-data by default
      --editors owner|anyone        Who may change an entity; owner by default
      --hooks FILE                  A module that exports authenticate, validate or editors
      --host ADDRESS                127.0.0.1 by default. Others need authenticate, or --insecure
      --origins URL,URL             The sites whose pages may join
      --max-rooms N                 Open rooms; 1000 by default
      --max-joins N                 Attempts to join from one address in a minute; 600 by default
      --max-store-mb N              The size of the store; 2000 by default
      --redis URL                   Share rooms with other processes, each with its own --public-address HOST:PORT`;

/** Most users need no server, so its packages are optional. The project's own are used, if it has them. */
async function loadServer(): Promise<typeof server> {
  try {
    return (await import(new URL('server.js', import.meta.url).href)) as typeof server;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error;
  }
  const { peerDependencies } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')) as {
    peerDependencies: object;
  };
  const packages = Object.keys(peerDependencies).filter((name) => name !== 'verge3d');
  return importWithPackages('server.js', packages, 'Colyseus and SQLite');
}

export async function runServer(args: string[]): Promise<void> {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({
    args,
    options: {
      port: text,
      data: text,
      host: text,
      editors: text,
      hooks: text,
      redis: text,
      'public-address': text,
      origins: text,
      'max-rooms': text,
      'max-joins': text,
      'max-store-mb': text,
      insecure: { type: 'boolean' },
    },
  });
  const { host = '127.0.0.1', editors, redis, insecure } = values;
  const port = Number(values.port ?? DEFAULT_PORT);
  if (!Number.isInteger(port) || port < 0 || port > 65535)
    throw new Error(`--port must be a number up to 65535, not "${values.port}".`);
  if (editors !== undefined && editors !== 'owner' && editors !== 'anyone')
    throw new Error(`--editors must be owner or anyone, not "${editors}".`);

  const limit = (flag: 'max-rooms' | 'max-joins' | 'max-store-mb') => {
    if (values[flag] === undefined) return undefined;
    if (Number(values[flag]) > 0) return Number(values[flag]);
    throw new Error(`--${flag} must be a number above 0, not "${values[flag]}".`);
  };
  const given = Object.entries({
    editors,
    origins: values.origins?.split(','),
    maxRooms: limit('max-rooms'),
    maxJoins: limit('max-joins'),
    maxStoreMegabytes: limit('max-store-mb'),
  }).filter(([, value]) => value !== undefined);
  const data = resolve(values.data ?? 'prefab-data');
  const hooks = values.hooks
    ? ((await import(pathToFileURL(resolve(values.hooks)).href)) as Partial<server.ServerOptions>)
    : {};
  const { startServer } = await loadServer();
  const running = await startServer({
    ...hooks,
    ...Object.fromEntries(given),
    data,
    port,
    host,
    insecure,
    redis,
    publicAddress: values['public-address'],
  });
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => void running.close().finally(() => process.exit(0)));
  const [shown, others] = isWildcard(host) ? ['localhost', " on all of this machine's addresses,"] : [host, ''];
  console.log(`The sync server is at ws://${withPort(shown, running.port)},${others} and stores in ${data}`);
}
