import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect, test } from 'vitest';
import { freePort, newRig, spawnOf } from '../support/sync.js';

const rig = newRig();
afterEach(() => rig.close());

test('two processes share rooms through Redis, and one takes over when the other is killed', async () => {
  const port = await freePort();
  await rig
    .run(
      'redis-server',
      ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--dir', rig.data],
      /Ready to accept/,
    )
    .catch((error) => {
      throw error.code === 'ENOENT' ? new Error('This test needs redis-server on PATH.') : error;
    });
  const start = async () => rig.server({ port: await freePort(), args: ['--redis', `redis://127.0.0.1:${port}`] });
  const [first, second] = [await start(), await start()];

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
