import { Client } from 'colyseus.js';
import Database from 'libsql';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { EXPELLED, PROTOCOL, ROOM_TYPE } from '../../sync/protocol.js';
import { newRig, spawnOf, transformAt } from '../support/sync.js';

let rig;
beforeEach(() => void (rig = newRig()));
afterEach(() => rig.close());

const move = (id, x) => ({ id, set: { transform: transformAt(x) } });
const openStore = () => new Database(join(rig.data, 'prefab-sync.sqlite'));

describe('rules', () => {
  test('only the owner may change an entity, also after joining again; rooms are apart', async () => {
    const { url } = await rig.server();
    const [ann, bob, elsewhere] = [
      await rig.join(url, { key: 'ann' }),
      await rig.join(url),
      await rig.join(url, { room: 'hall' }),
    ];
    ann.send(spawnOf('chair'), spawnOf('cursor', { persistent: false }));
    await expect.poll(bob.ids).toEqual(['chair', 'cursor']);
    bob.send(move('chair', 5), { id: 'chair', release: true }, spawnOf('chair', { x: 6 }));
    await expect.poll(() => bob.refusals).toEqual(Array(3).fill('Only its owner may change it.'));

    ann.connection.close();
    await expect.poll(bob.ids).toEqual(['chair']);
    expect(bob.xOf('chair')).toBe(0);
    (await rig.join(url, { key: 'ann' })).send(move('chair', 7));
    await expect.poll(() => bob.xOf('chair')).toBe(7);
    expect(elsewhere.ids()).toEqual([]);
  });

  test('hooks check tokens and changes, and open a room to anyone', async () => {
    const { url } = await rig.server({
      hooks: `export const authenticate = async (token) => ({ a: 'ann', b: 'bob' })[token];
        export const editors = (room) => (room === 'kitchen' ? 'anyone' : 'owner');
        export function validate({ set }, { user }) {
          if (set?.transform[0] === 13) throw new Error('A fault in the hook');
          if (set?.transform[0] > 100) return user + ' is out of bounds';
        }`,
    });
    for (const token of [undefined, 'c', 'constructor'])
      await expect(rig.join(url, { token })).rejects.toThrow('The token was not accepted.');
    const [ann, bob] = [await rig.join(url, { token: 'a' }), await rig.join(url, { token: 'b' })];
    ann.send(spawnOf('chair'));
    await expect.poll(() => bob.entities.get('chair')?.owner).toBe('ann');
    bob.send(move('chair', 5), move('chair', 500), move('chair', 13));
    await expect
      .poll(() => [bob.refusals, ann.xOf('chair')])
      .toEqual([['bob is out of bounds', 'The server could not check it.'], 5]);
  });

  test('listening beyond loopback needs authenticate or a flag, and bad flags are explained', async () => {
    await expect(rig.server({ args: ['--host', '0.0.0.0'] })).rejects.toThrow(/authenticate hook, or pass --insecure/);
    await expect(rig.server({ port: 'eighty' })).rejects.toThrow('--port must be a number');
    const { port } = await rig.server();
    await expect(rig.server({ port })).rejects.toThrow(`Port ${port} is taken`);
  });

  test('a bad change is refused alone', async () => {
    const ann = await rig.join((await rig.server()).url);
    ann.send(
      { ...spawnOf('short'), set: { transform: [1, 2] } },
      spawnOf('polluting', { params: JSON.parse('{"__proto__":{"x":1}}') }),
      spawnOf('huge', { params: { text: 'x'.repeat(20_000) } }),
      { ...spawnOf('forged'), owner: 'bob' },
      spawnOf('good'),
    );
    await expect.poll(ann.ids).toEqual(['good']);
    expect(ann.refusals).toEqual(
      [/"transform" is malformed/, /reserved key/, /more than 16000/, /malformed/].map((each) =>
        expect.stringMatching(each),
      ),
    );
  });

  test('malformed, oversized and flooding clients are closed while others go on', async () => {
    const { url } = await rig.server();
    const [ann, bob] = [await rig.join(url), await rig.join(url)];
    ann.send(spawnOf('chair'));
    const batch = (seq, count = 0) => JSON.stringify({ seq, changes: Array(count).fill({ id: 'none' }) });
    const times = (count, send) => Array.from({ length: count }, (_, i) => send(i + 1));
    const offences = [
      [EXPELLED, (room) => room.send('changes', '{not JSON')],
      [EXPELLED, (room) => room.send('changes', { seq: 1 })],
      [EXPELLED, (room) => room.send('changes', batch(1, 201))],
      [EXPELLED, (room) => room.send('changes', ' '.repeat(70_000))],
      [expect.any(Number), (room) => room.connection.send(new Uint8Array([13, 0xdb, 0xff, 0xc1]))],
      [expect.any(Number), (room) => room.send('unknown', '')],
      [1009, (room) => room.connection.send(new Uint8Array(300_000))],
      [EXPELLED, (room) => times(2000, (seq) => room.send('changes', batch(seq)))],
      [EXPELLED, (room) => times(200, (seq) => room.send('changes', batch(seq, 200)))],
    ];
    for (const [i, [code, offend]] of offences.entries()) {
      const room = await new Client(url).joinOrCreate(ROOM_TYPE, {
        protocol: PROTOCOL,
        room: 'kitchen',
        key: 'k',
        session: `s${i}`,
      });
      room.onMessage('*', () => {});
      const closed = new Promise((resolve) => room.onLeave(resolve));
      offend(room);
      expect([i, await closed]).toEqual([i, code]);
      ann.send(move('chair', i + 1));
      await expect.poll(() => bob.xOf('chair')).toBe(i + 1);
    }
    await expect(new Client(url).joinOrCreate(ROOM_TYPE, { protocol: 99 })).rejects.toThrow('Use the same release');
    expect([ann.drops, bob.drops]).toEqual([0, 0]);
  });
});

describe('the store', () => {
  test('kill -9 in mid-traffic loses nothing acknowledged, and the rest is resent once', async () => {
    let server = await rig.server();
    const ann = await rig.join(server.url);
    let sent = 0;
    for (let round = 0; round < 3; round++) {
      // Each message adds one chair and moves the first, so a repeated or reordered one would show.
      const timer = setInterval(
        () => ann.connection.canSend && ann.send(spawnOf(`chair${sent}`), move('chair0', sent++)),
        10,
      );
      const before = ann.acknowledged.length;
      await expect.poll(() => ann.acknowledged.length, { interval: 7 }).toBeGreaterThan(before + 60);
      await server.kill('SIGKILL');
      await expect.poll(() => ann.connection.connected).toBe(false);
      clearInterval(timer);
      ann.send(spawnOf(`chair${sent}`), move('chair0', sent++));

      const store = openStore();
      const stored = store
        .prepare('SELECT id FROM entities')
        .all()
        .map(({ id }) => id);
      store.close();
      expect(ann.acknowledged.filter(({ id }) => !stored.includes(id))).toEqual([]);
      expect(stored.length).toBeLessThan(sent);
      server = await rig.server({ port: server.port });
    }
    await expect.poll(() => ann.acknowledged.length).toBe(2 * sent);
    const late = await rig.join(server.url);
    expect([late.entities.size, late.xOf('chair0'), ann.refusals]).toEqual([sent, sent - 1, []]);
  });

  test('a change is not acknowledged while it cannot be stored', async () => {
    const ann = await rig.join((await rig.server()).url);
    const store = openStore();
    store.exec('PRAGMA busy_timeout = 5000; BEGIN IMMEDIATE');
    ann.send(spawnOf('chair'));
    await sleep(500);
    expect([ann.acknowledged, ann.ids()]).toEqual([[], []]);
    store.exec('ROLLBACK');
    store.close();
    await expect.poll(() => ann.acknowledged.length).toBe(1);
  });

  test('a version 1 store opens whole, and a newer one is refused', async () => {
    const store = openStore();
    store.exec(readFileSync(new URL('../fixtures/sync-store.v1.sql', import.meta.url), 'utf8'));
    const server = await rig.server();
    const ann = await rig.join(server.url, { key: 'ann' });
    expect([[...ann.entities.values()], ann.gone]).toEqual([
      [
        {
          id: 'chair',
          owner: ann.user,
          ...spawnOf('chair', { params: { colour: 'écru' } }).spawn,
          fields: { transform: transformAt(3), worn: { value: 2 } },
        },
      ],
      ['@Spawn.A'],
    ]);
    await server.kill('SIGTERM');
    store.exec('PRAGMA user_version = 99');
    store.close();
    await expect(rig.server()).rejects.toThrow(/schema version 99.*Update verge3d-prefab/);
  });
});
