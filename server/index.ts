import { matchMaker, Server } from '@colyseus/core';
import { WebSocketTransport } from '@colyseus/ws-transport';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_PORT, ROOM_TYPE, SYNC_LIMITS } from '../sync/protocol.js';
import { isLoopback, publicAddressOf } from './addresses.js';
import { Admission } from './admission.js';
import { createHttpServer, type Health, limitJoinRequests } from './http.js';
import { limitsOf, type ServerOptions } from './options.js';
import { connectRedis } from './redis.js';
import { defineRoom, type OpenRoom, type RoomHost } from './room.js';
import { Store } from './store.js';

export type { Health } from './http.js';
export type { Change, SharedEntity } from '../sync/protocol.js';
export type { ServerOptions } from './options.js';

export interface SyncServer {
  port: number;
  /** What `/health` answers, for a `server` of your own, which does not get that route. */
  health(): Health;
  close(): Promise<void>;
}

/** How long an orderly end may take, as Redis may not answer. */
const CLOSE_MS = 2000;

/**
 * Starts the sync server. Colyseus allows one in a process. With `redis`, it waits until that can be reached.
 *
 * @example
 * await startServer({ data: 'rooms', authenticate: (token) => users.get(token) });
 */
export async function startServer(options: ServerOptions): Promise<SyncServer> {
  const { port = DEFAULT_PORT, host = '127.0.0.1', redis } = options;
  if (!isLoopback(host) && !options.authenticate && !options.insecure) {
    throw new Error(
      `Anyone who can reach ${host} could join and change rooms. Give the server an authenticate hook, or pass --insecure (insecure: true) if that is meant.`,
    );
  }
  const { maxStoreMegabytes } = limitsOf(options);
  const publicAddress = redis ? publicAddressOf(options, host, port) : undefined;
  const admission = new Admission(options);
  const store = new Store(options.data);
  const rooms = new Set<OpenRoom>();
  const { link, ...shared } = redis ? await connectRedis(redis, rooms) : { link: undefined };
  await link?.waitUntilUp();

  const health = (): Health => {
    const trouble = [...rooms].find((room) => room.trouble)?.trouble;
    const problems = [
      ...(trouble ? [`The store cannot be written: ${trouble}.`] : []),
      ...(link?.isUp === false ? ['Redis cannot be reached.'] : []),
    ];
    return { ok: !problems.length, problems, rooms: rooms.size, storeMegabytes: store.bytes / 1e6, maxStoreMegabytes };
  };
  const admit: RoomHost['admit'] = async (join, context) => {
    if (link?.isUp === false) throw new Error('The server cannot look up rooms at the moment. Try again later.');
    return admission.identify(join, context);
  };

  const http = options.server ?? createHttpServer(health);
  // A character may take three bytes. A silent client is dropped within five pings.
  const transport = new WebSocketTransport({
    server: http,
    maxPayload: 3 * SYNC_LIMITS.messageSize + 100,
    pingInterval: 2500,
    pingMaxRetries: 4,
  });
  const server = new Server({ transport, greet: false, gracefullyShutdown: false, publicAddress, ...shared });
  server.define(ROOM_TYPE, defineRoom({ options, store, rooms, admit })).filterBy(['room']);
  // "create" would open a second room of the same name.
  matchMaker.controller.exposedMethods = ['joinOrCreate'];
  limitJoinRequests(http);

  const close = async () => {
    link?.quiet();
    const orderly = server.gracefullyShutdown(false).then(() => true);
    if (!(await Promise.race([orderly, sleep(CLOSE_MS, false, { ref: false })]))) {
      matchMaker.gracefullyShutdown().catch(() => {});
      await Promise.race([Promise.allSettled(matchMaker.disconnectAll()), sleep(CLOSE_MS / 4)]);
      transport.shutdown();
      link?.abandon();
    }
    for (const socket of (Reflect.get(transport, 'wss') as { clients: Set<{ terminate(): void }> }).clients)
      socket.terminate();
    http.closeAllConnections();
    store.close();
  };
  try {
    await server.listen(port, host);
  } catch (error) {
    await close();
    throw (error as NodeJS.ErrnoException).code === 'EADDRINUSE'
      ? new Error(`Port ${port} is taken. Choose another.`)
      : error;
  }
  if (!options.origins && !options.authenticate)
    console.warn(
      'Any web page that a visitor opens can join these rooms. Name your sites with --origins, or add an authenticate hook.',
    );
  return { port: (http.address() as AddressInfo).port, health, close };
}
