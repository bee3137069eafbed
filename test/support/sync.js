/** Sync servers as real processes on loopback, and clients without a browser. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Connection, randomId } from '../../.build/sync/connection.js';
import { applyChange } from '../../.build/sync/protocol.js';
import { ROOT } from '../../scripts/site.js';

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

export const transformAt = (x, y = 0, z = 0) => [x, y, z, 0, 0, 0, 1, 1, 1, 1, 1];

export const spawnOf = (id, { x = 0, persistent = true, params = {} } = {}) => ({
  id,
  spawn: { archetype: 'chair', params, network: {}, persistent },
  set: { transform: transformAt(x) },
});

/** Everything that one test starts, so that `close` can end it. */
export function newRig() {
  const data = mkdtempSync(join(tmpdir(), 'prefab-sync-'));
  const stops = [];

  /** Starts a program, and waits until it prints `ready`. */
  async function run(command, args, ready, options = {}) {
    const child = spawn(command, args, { cwd: ROOT, ...options });
    const exited = new Promise((resolve) => child.on('close', resolve));
    const kill = (signal = 'SIGKILL') => (child.kill(signal), exited);
    stops.push(kill);
    let output = '';
    const match = await new Promise((resolve, reject) => {
      const read = (text) => ready.test((output += text)) && resolve(ready.exec(output));
      child.stdout.on('data', read);
      child.stderr.on('data', read);
      child.on('error', reject);
      void exited.then(() => reject(new Error(output)));
    });
    return { child, kill, match, output: () => output };
  }

  return {
    data,
    run,

    /** A line to a server. `silence` cuts its open connections without a word, as a change of Wi-Fi does. */
    async line(port, { bytesPerSecond } = {}) {
      const pairs = [];
      const proxy = createServer((near) => {
        const far = connect(port, '127.0.0.1');
        for (const socket of [near, far]) socket.on('error', () => {});
        pairs.push([near, far]);
        near.pipe(far);
        if (!bytesPerSecond) return void far.pipe(near);
        far.on('end', () => near.end());
        far.on('data', (data) => {
          near.write(data);
          far.pause();
          setTimeout(() => far.resume(), (1000 * data.length) / bytesPerSecond);
        });
      }).listen(0, '127.0.0.1');
      await once(proxy, 'listening');
      stops.push(() => (pairs.flat().forEach((socket) => socket.destroy()), proxy.close()));
      return {
        url: `ws://127.0.0.1:${proxy.address().port}`,
        silence() {
          // An idle HTTP connection would only delay the next request.
          for (const [near, far] of pairs) {
            for (const socket of [near, far]) socket.unpipe().resume();
            near.on('data', (data) => String(data).startsWith('POST') && near.destroy());
          }
        },
      };
    },

    /** `hooks` is the text of a module. */
    async server({ port = 0, args = [], hooks, cli = 'dist/cli.js', ...options } = {}) {
      if (hooks) writeFileSync(join(data, 'hooks.mjs'), hooks);
      const flags = [
        '--port',
        `${port}`,
        '--data',
        data,
        ...args,
        ...(hooks ? ['--hooks', join(data, 'hooks.mjs')] : []),
      ];
      const started = await run(process.execPath, [cli, 'server', ...flags], /(ws:\/\/\S+:(\d+)),/, options);
      return { ...started, url: started.match[1], port: Number(started.match[2]) };
    },

    /** The product's own connection, with the room's state as the server has confirmed it. */
    async join(url, { room = 'kitchen', key = randomId(), token, onChange } = {}) {
      const client = { entities: new Map(), acknowledged: [], refusals: [], drops: 0 };
      const connection = new Connection(
        url,
        { room, key, token },
        {
          state({ user, entities, gone }, settled) {
            Object.assign(client, { user, gone, entities: new Map(entities.map((entity) => [entity.id, entity])) });
            client.acknowledged.push(...settled);
          },
          update(changes, settled) {
            for (const change of changes) (onChange ?? applyChange)(client.entities, change);
            if (!onChange) client.acknowledged.push(...settled);
          },
          refused: ({ reason }) => client.refusals.push(reason),
          dropped: () => client.drops++,
        },
      );
      stops.push(() => connection.close());
      await connection.open();
      return Object.assign(client, {
        connection,
        send: (...changes) => connection.send(changes),
        ids: () => [...client.entities.keys()].sort(),
        xOf: (id) => client.entities.get(id)?.fields.transform[0],
      });
    },

    async close() {
      for (const stop of stops.reverse()) await stop();
      rmSync(data, { recursive: true, force: true });
    },
  };
}
