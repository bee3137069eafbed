import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { freePort, newRig, spawnOf } from '../support/sync.js';

let rig;
beforeEach(() => void (rig = newRig()));
afterEach(() => rig.close());

const startRedis = (port) =>
  rig
    .run(
      'redis-server',
      ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--dir', rig.data],
      /Ready to accept/,
    )
    .catch((error) => {
      throw error.code === 'ENOENT' ? new Error('This test needs redis-server on PATH.') : error;
    });
const startServer = async (port) =>
  rig.server({ port: await freePort(), args: ['--redis', `redis://127.0.0.1:${port}`] });

test('two processes share rooms through Redis, and one takes over when the other is killed', async () => {
  const port = await freePort();
  await startRedis(port);
  const [first, second] = [await startServer(port), await startServer(port)];

  // Whichever process two clients ask, and even at the same moment, they meet in one room.
  const rooms = ['a', 'b', 'c', 'd', 'e', 'f'];
  const pairs = [];
  for (const room of rooms) {
    const [ann, bob] = await Promise.all([first, second].map(({ url }) => rig.join(url, { room })));
    ann.send(spawnOf(`${room}1`));
    bob.send(spawnOf(`${room}2`));
    for (const client of [ann, bob]) await expect.poll(client.ids).toEqual([`${room}1`, `${room}2`]);
    pairs.push(bob);
    // A new room goes to the process with the fewest, and each publishes its count once a second.
    await sleep(1500);
  }

  await first.kill('SIGKILL');
  for (const [i, bob] of pairs.entries()) bob.send(spawnOf(`${rooms[i]}3`));
  for (const [i, bob] of pairs.entries())
    await expect.poll(bob.ids, { timeout: 60_000 }).toEqual([1, 2, 3].map((n) => rooms[i] + n));
  // Only the rooms of the killed process were dropped, so both had some.
  expect(new Set(pairs.map(({ drops }) => drops > 0))).toEqual(new Set([true, false]));
}, 120_000);

test('a server waits for an absent Redis with one line, and starts when it comes', async () => {
  const port = await freePort();
  const starting = startServer(port);
  await sleep(4000);
  await startRedis(port);
  const server = await starting;
  expect(
    server
      .output()
      .split('\n')
      .filter((line) => !/^(Any web page|The sync server|$)/.test(line)),
  ).toEqual([expect.stringMatching(/^Redis at \S+ cannot be reached \(ECONNREFUSED\)/)]);
  expect((await rig.join(server.url)).ids()).toEqual([]);
});

test('while Redis is away open rooms go on; when it returns empty, joins find the same rooms', async () => {
  const port = await freePort();
  const redis = await startRedis(port);
  const servers = [await startServer(port), await startServer(port)];
  const ann = await rig.join(servers[0].url);
  await redis.kill('SIGKILL');
  const statusOf = async (server) => (await fetch(`http://127.0.0.1:${server.port}/health`)).status;
  await expect.poll(() => statusOf(servers[1])).toBe(503);
  await expect(rig.join(servers[1].url)).rejects.toThrow('cannot look up rooms at the moment');
  ann.send(spawnOf('cursor', { persistent: false }));
  await expect.poll(ann.ids).toEqual(['cursor']);
  // Longer than the Redis client would keep trying by itself.
  await sleep(12_000);

  await startRedis(port);
  for (const server of servers) {
    await expect.poll(() => statusOf(server)).toBe(200);
    expect((await rig.join(server.url)).ids()).toEqual(['cursor']);
    expect((await rig.join(server.url, { room: `${server.port}` })).ids()).toEqual([]);
    expect(server.output().match(/Redis at/g)).toHaveLength(2);
  }
  expect(ann.drops).toBe(0);
});

test.each(['SIGKILL', 'SIGSTOP'])(
  'SIGTERM ends a server whose Redis has had a %s, and its last change is stored',
  async (signal) => {
    const port = await freePort();
    const redis = await startRedis(port);
    const server = await startServer(port);
    const ann = await rig.join(server.url);
    redis.child.kill(signal);
    ann.send(spawnOf('chair'));
    await sleep(300);
    expect(await server.kill('SIGTERM')).toBe(0);
    expect(server.output()).not.toMatch(/error/i);
    expect((await rig.join((await rig.server()).url)).ids()).toEqual(['chair']);
  },
);
