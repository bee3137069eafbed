/** `verge3d-prefab server`. It imports nothing of the server until its packages are known to be there. */
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { DEFAULT_PORT } from '../sync/protocol.js';
import type * as server from '../server/index.js';

export const SERVER_HELP = `  verge3d-prefab server [options]   Start the sync server.
      --port N                      ${DEFAULT_PORT} by default
      --data DIR                    The folder of the store; prefab-data by default
      --editors owner|anyone        Who may change an entity; owner by default
      --hooks FILE                  A module that exports authenticate, validate or editors
      --host ADDRESS                127.0.0.1 by default. Others need authenticate, or --insecure
      --redis URL                   Share rooms with other processes, each with its own --public-address HOST:PORT`;

/** Most users need no server, so its packages are optional. Where they are missing, they go beside the store, not into the user's project. */
async function loadServer(data: string): Promise<typeof server> {
  const bundle = new URL('server.js', import.meta.url);
  try {
    return (await import(bundle.href)) as typeof server;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error;
  }
  const folder = join(data, 'server-packages');
  const { peerDependencies } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')) as {
    peerDependencies: object;
  };
  const manifest = JSON.stringify({
    private: true,
    type: 'module',
    dependencies: { ...peerDependencies, verge3d: undefined },
  });
  const stamp = join(folder, 'installed.json');
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== manifest) {
    console.log(`Installing Colyseus and SQLite into ${folder}. This happens once.`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), manifest);
    if (
      spawnSync('npm install --no-audit --no-fund --loglevel=error', { cwd: folder, shell: true, stdio: 'inherit' })
        .status !== 0
    )
      throw new Error('npm could not install them.');
    writeFileSync(stamp, manifest);
  }
  copyFileSync(bundle, join(folder, 'server.js'));
  return (await import(pathToFileURL(join(folder, 'server.js')).href)) as typeof server;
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
      insecure: { type: 'boolean' },
    },
  });
  const { host = '127.0.0.1', editors, redis, insecure } = values;
  const port = Number(values.port ?? DEFAULT_PORT);
  if (!Number.isInteger(port) || port < 0 || port > 65535)
    throw new Error(`--port must be a number up to 65535, not "${values.port}".`);
  if (editors !== undefined && editors !== 'owner' && editors !== 'anyone')
    throw new Error(`--editors must be owner or anyone, not "${editors}".`);

  const data = resolve(values.data ?? 'prefab-data');
  const hooks = values.hooks
    ? ((await import(pathToFileURL(resolve(values.hooks)).href)) as Partial<server.ServerOptions>)
    : {};
  const { startServer } = await loadServer(data);
  const running = await startServer({
    ...hooks,
    ...(editors && { editors }),
    data,
    port,
    host,
    insecure,
    redis,
    publicAddress: values['public-address'],
  });
  console.log(
    `The sync server is at ws://${host.includes(':') ? `[${host}]` : host}:${running.port}, and stores in ${data}`,
  );
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => void running.close().finally(() => process.exit(0)));
}
