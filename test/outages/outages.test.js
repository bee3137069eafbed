/** Dead lines, huge rooms, a store that fails, and the limits of a public server. */
import { Client } from 'colyseus.js';
import Database from 'libsql';
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test as base } from 'vitest';
import { addressOf } from '../../server/addresses.ts';
import { PROTOCOL, ROOM_TYPE, SYNC_LIMITS } from '../../sync/protocol.js';
import { freePort, newRig, spawnOf, transformAt } from '../support/sync.js';

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern
  rig: async ({}, use) => {
    const rig = newRig();
    await use(rig);
    await rig.close();
  },
});

const move = (id, x) => ({ id, set: { transform: transformAt(x) } });
const pathOf = ({ data }) => join(data, 'prefab-sync.sqlite');
const joining = (room) => ({ protocol: PROTOCOL, room, key: 'k', session: 's' });
const health = async ({ port }) => {
  const response = await fetch(`http://127.0.0.1:${port}/health`);
  return { status: response.status, ...(await response.json()) };
};

/** Asks for a seat, and never takes it. */
async function ask({ port }, room, headers) {
  const body = JSON.stringify(joining(room));
  const response = await fetch(`http://127.0.0.1:${port}/matchmake/joinOrCreate/${ROOM_TYPE}`, {
    method: 'POST',
    headers,
    body,
  });
  return (await response.json()).error ?? 'seat';
}

/** Writes a room straight into the store of a running server. */
function fillRoom(rig, count, length) {
  const store = new Database(pathOf(rig));
  const insert = store.prepare("INSERT INTO entities VALUES ('kitchen', ?, ?)");
  store.transaction(() => {
    for (let i = 0; i < count; i++) {
      const { id, spawn, set } = spawnOf(`e${i}`, { params: { text: 'x'.repeat(length) } });
      insert.run(id, JSON.stringify({ ...spawn, id, owner: '', fields: set }));
    }
  })();
  store.close();
}

/** Sends what `next` gives 20 times a second, until the result is called. */
function keepSending(client, next) {
  let i = 0;
  const timer = setInterval(() => client.connection.canSend && client.send(...next(i++)), 50);
  return () => clearInterval(timer);
}

describe.concurrent('connections', () => {
  test('a silent line is noticed by both ends, and what was sent into it arrives; a quiet room drops nobody', async ({
    rig,
    expect,
  }) => {
    const server = await rig.server({ hooks: 'export const graceSeconds = 0;' });
    const [annLine, cidLine] = [await rig.line(server.port), await rig.line(server.port)];
    const [ann, cid] = [await rig.join(annLine.url), await rig.join(cidLine.url)];
    const [bob, alone] = [await rig.join(server.url), await rig.join(server.url, { room: 'hall' })];
    cid.send(spawnOf('cursor', { persistent: false }));
    await expect.poll(bob.ids).toEqual(['cursor']);
    for (const line of [annLine, cidLine]) line.silence();
    // The server never hears of this.
    cid.connection.close();
    ann.send(spawnOf('chair'));
    await expect.poll(bob.ids, { timeout: 30_000 }).toEqual(['chair']);
    await sleep(2000);
    expect([ann.drops, ann.acknowledged.length, bob.drops, alone.drops]).toEqual([1, 1, 0, 0]);
  });

  test('a line too slow for the room in one go gets it in parts, with what happened meanwhile', async ({
    rig,
    expect,
  }) => {
    const server = await rig.server({ args: ['--editors', 'anyone'] });
    fillRoom(rig, 1500, 4000);
    const ann = await rig.join(server.url);
    const stop = keepSending(ann, (i) => [
      move('e0', i),
      move('e1499', i),
      { id: `e${i + 1}`, release: true },
      spawnOf(`new${i}`),
    ]);
    const bob = await rig.join((await rig.line(server.port, { bytesPerSecond: 300_000 })).url);
    stop();
    await sleep(500);
    await expect
      .poll(() => JSON.stringify([...bob.entities].sort()) === JSON.stringify([...ann.entities].sort()))
      .toBe(true);
    expect([bob.entities.size, bob.xOf('e0') > 20, ann.drops, bob.drops]).toEqual([1500, true, 0, 0]);
  });
});

test('the largest room can be joined while it is edited', async ({ rig, expect }) => {
  const server = await rig.server({ args: ['--editors', 'anyone'] });
  fillRoom(rig, SYNC_LIMITS.entitiesPerRoom, SYNC_LIMITS.entitySize - 200);
  const ann = await rig.join(server.url);
  const stop = keepSending(ann, (i) => [move('e0', i)]);
  const bob = await rig.join(server.url);
  stop();
  ann.send(move('e0', -1));
  await expect.poll(() => bob.xOf('e0')).toBe(-1);
  expect([bob.entities.size, ann.drops, bob.drops]).toEqual([SYNC_LIMITS.entitiesPerRoom, 0, 0]);
}, 120_000);

test('a client of the first release gets a large room in one message, and no kind that it does not know', async ({
  rig,
  expect,
}) => {
  const server = await rig.server({ args: ['--editors', 'anyone'] });
  fillRoom(rig, 2000, 15_000);
  const stop = keepSending(await rig.join(server.url), (i) => [move('e0', i)]);
  const room = await new Client(server.url).joinOrCreate(ROOM_TYPE, joining('kitchen'));
  const heard = [];
  room.onMessage('*', (type, text) => heard.push([type, JSON.parse(text)]));
  await expect.poll(() => heard.length).toBeGreaterThan(5);
  stop();
  await room.leave();
  expect([...new Set(heard.map(([type]) => type))]).toEqual(['state', 'update']);
  expect(heard[0][1].entities).toHaveLength(2000);
});

describe.concurrent('the store', () => {
  const FAULTS = {
    locked(rig) {
      const store = new Database(pathOf(rig));
      store.exec('PRAGMA busy_timeout = 5000; BEGIN IMMEDIATE');
      return () => (store.exec('ROLLBACK'), store.close());
    },
    full(rig, { child }) {
      const limit = (bytes) => execFileSync('prlimit', [`--pid=${child.pid}`, `--fsize=${bytes}:`]);
      limit(statSync(`${pathOf(rig)}-wal`).size);
      return () => limit('unlimited');
    },
  };
  for (const [fault, cause] of Object.entries(FAULTS)) {
    test.skipIf(fault === 'full' && process.platform !== 'linux')(
      `while it is ${fault}, only what must be stored waits, and all recovers`,
      async ({ rig, expect }) => {
        const server = await rig.server();
        const [ann, cid] = [await rig.join(server.url), await rig.join(server.url, { room: 'shed' })];
        ann.send(spawnOf('table'), spawnOf('lamp'));
        await expect.poll(ann.ids).toEqual(['lamp', 'table']);
        const mend = cause(rig, server);
        ann.send(spawnOf('chair'), move('table', 5), { id: 'lamp', release: true });
        cid.send(spawnOf('spade'));
        cid.connection.close();
        await expect
          .poll(() => ann.refusals)
          .toEqual([expect.stringContaining('cannot store this room at the moment')]);

        const [bob, other] = [await rig.join(server.url), await rig.join(server.url, { room: 'hall' })];
        other.send(spawnOf('cursor', { persistent: false }));
        await expect.poll(other.ids).toEqual(['cursor']);
        expect([bob.ids(), bob.xOf('table'), ann.acknowledged.length]).toEqual([['lamp', 'table'], 0, 2]);
        expect(await health(server)).toMatchObject({ status: 503, problems: [expect.stringContaining(fault)] });

        mend();
        await expect
          .poll(() => [bob.ids(), bob.xOf('table'), ann.acknowledged.length])
          .toEqual([['chair', 'table'], 5, 5]);
        await expect.poll(() => health(server)).toMatchObject({ status: 200, ok: true, rooms: 2 });
        expect([ann.drops, bob.drops, other.drops]).toEqual([0, 0, 0]);
        await server.kill('SIGKILL');
        const { url } = await rig.server();
        expect([(await rig.join(url)).ids(), (await rig.join(url, { room: 'shed' })).ids()]).toEqual([
          ['chair', 'table'],
          ['spade'],
        ]);
      },
    );
  }

  test('a server starts on a locked one, and ends on SIGTERM with changes waiting and a dead line', async ({
    rig,
    expect,
  }) => {
    await (await rig.server()).kill('SIGTERM');
    const mend = FAULTS.locked(rig);
    const server = await rig.server();
    const line = await rig.line(server.port);
    const ann = await rig.join(line.url);
    ann.send(spawnOf('chair'));
    await expect.poll(() => ann.refusals.length).toBe(1);
    line.silence();
    expect(await server.kill('SIGTERM')).toBe(0);
    mend();
  });

  test('of two processes that have one room, the one that is behind loses no write of the other', async ({
    rig,
    expect,
  }) => {
    const [first, second] = [await rig.server(), await rig.server()];
    const [ann, bob] = [await rig.join(first.url), await rig.join(second.url)];
    ann.send(spawnOf('chair'));
    await expect.poll(ann.ids).toEqual(['chair']);
    bob.send(spawnOf('table'));
    for (const client of [bob, ann]) await expect.poll(client.ids).toEqual(['chair', 'table']);
  });

  test('one that is past its limit opens whole, and takes moves and releases but nothing more', async ({
    rig,
    expect,
  }) => {
    const server = await rig.server({ args: ['--editors', 'anyone', '--max-store-mb', '1'] });
    fillRoom(rig, 100, 15_000);
    const ann = await rig.join(server.url);
    ann.send(
      spawnOf('chair'),
      { id: 'e0', set: { note: { value: 'more' } } },
      move('e1', 4),
      spawnOf('cursor', { persistent: false }),
    );
    await expect.poll(() => [ann.entities.size, ann.xOf('e1')]).toEqual([101, 4]);
    expect(ann.refusals).toEqual(Array(2).fill(expect.stringContaining('stores 1 MB, which is its limit')));
    ann.send(...Array.from({ length: 60 }, (_, i) => ({ id: `e${i}`, release: true })));
    await expect.poll(() => ann.entities.size).toBe(41);
    ann.send(spawnOf('chair'));
    await expect.poll(ann.ids).toContain('chair');
  });
});

describe.concurrent('a public server', () => {
  test('rooms and attempts are limited, and rooms that store nothing leave no row', async ({ rig, expect }) => {
    const server = await rig.server({ args: ['--max-rooms', '3', '--max-joins', '6'] });
    const ann = await rig.join(server.url);
    ann.send(spawnOf('cursor', { persistent: false }));
    const answers = [];
    for (const room of ['a', 'b', 'c', 'a', 'kitchen', 'a']) answers.push(await ask(server, room));
    answers.push(await ask(server, 'a', { 'X-Forwarded-For': '192.0.2.1' }));
    const [rooms, attempts] = ['3 open rooms', 'too many attempts'].map((each) => expect.stringContaining(each));
    expect(answers).toEqual(['seat', 'seat', rooms, 'seat', 'seat', attempts, 'seat']);
    await expect.poll(async () => (await health(server)).rooms, { timeout: 30_000 }).toBe(1);
    const store = new Database(pathOf(rig));
    expect([ann.ids(), store.prepare('SELECT room FROM rooms').all()]).toEqual([['cursor'], []]);
    store.close();
    expect(server.output()).not.toMatch(/error/i);
  });

  test('a forwarded address counts only from this machine, and an IPv6 network is one user', ({ expect }) => {
    const from = (remoteAddress, forwarded) =>
      addressOf({ socket: { remoteAddress }, headers: { 'x-forwarded-for': forwarded } });
    expect([
      from('192.0.2.1', '192.0.2.9'),
      from('::1', '192.0.2.8, 192.0.2.9'),
      from('2001:db8::5'),
      from('2001:db8:0:0:1:2:3:4'),
    ]).toEqual(['192.0.2.1', '192.0.2.9', '2001:db8:0:0', '2001:db8:0:0']);
  });

  test('--origins keeps other sites out, and a server with no guard says so', async ({ rig, expect }) => {
    const guarded = await rig.server({ args: ['--origins', 'https://Shop.example/app/, http://localhost:8668'] });
    const origins = ['https://shop.example', 'http://localhost:8668', 'https://shop.example.org', 'null'];
    const refused = expect.stringContaining('Add that to its --origins');
    expect(await Promise.all(origins.map((Origin) => ask(guarded, 'a', { Origin })))).toEqual([
      'seat',
      'seat',
      refused,
      refused,
    ]);
    const [open, hooked] = [await rig.server(), await rig.server({ hooks: 'export const authenticate = () => true;' })];
    await expect
      .poll(() => [guarded, open, hooked].map((each) => each.output().includes('Any web page')))
      .toEqual([false, true, false]);
  });

  test('flags that cannot work are refused with the cure', async ({ rig, expect }) => {
    const port = await freePort();
    const redis = ['--redis', `redis://127.0.0.1:${port}`];
    for (const [args, cure] of [
      [['--origins', 'shop.example'], 'Write it as https://example.com'],
      [['--max-rooms', 'many'], '--max-rooms must be a number'],
      [[...redis, '--host', '0.0.0.0', '--insecure'], 'Give --public-address'],
      [[...redis, '--host', '::', '--insecure'], 'Give --public-address'],
      [[...redis, '--public-address', '0.0.0.0:80'], 'Give --public-address'],
      [[...redis, '--public-address', 'ws://sync.example'], 'is not a host and a port'],
    ])
      await expect(rig.server({ port, args })).rejects.toThrow(cure);
  });
});
