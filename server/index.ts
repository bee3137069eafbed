import { matchMaker, Server } from '@colyseus/core';
import { WebSocketTransport } from '@colyseus/ws-transport';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { DEFAULT_PORT, ROOM_TYPE, SYNC_LIMITS } from '../sync/protocol.js';
import type { ServerOptions } from './options.js';
import { defineRoom } from './room.js';
import { Store } from './store.js';

export type { Change, SharedEntity } from '../sync/protocol.js';
export type { ServerOptions } from './options.js';

export interface SyncServer {
  port: number;
  close(): Promise<void>;
}

const MOST_JOIN_BYTES = 16_000;

/**
 * Starts the sync server. Colyseus allows one in a process.
 *
 * @example
 * await startServer({ data: 'rooms', authenticate: (token) => users.get(token) });
 */
export async function startServer(options: ServerOptions): Promise<SyncServer> {
  const { port = DEFAULT_PORT, host = '127.0.0.1', redis } = options;
  if (!/^(127(\.\d{1,3}){3}|::1|localhost)$/.test(host) && !options.authenticate && !options.insecure) {
    throw new Error(
      `Anyone who can reach ${host} could join and change rooms. Give the server an authenticate hook, or pass --insecure (insecure: true) if that is meant.`,
    );
  }
  if (redis && !options.publicAddress && !port)
    throw new Error('With Redis, name the port or the public address, so that other processes can send clients here.');
  const store = new Store(options.data);
  const http =
    options.server ??
    createServer((_request, response) => response.writeHead(404).end('This is a verge3d-prefab sync server.\n'));

  const shared = redis && {
    presence: new (await import('@colyseus/redis-presence')).RedisPresence(redis),
    driver: new (await import('@colyseus/redis-driver')).RedisDriver(redis),
    publicAddress: options.publicAddress ?? `${host}:${port}`,
  };
  // A character may take three bytes.
  const transport = new WebSocketTransport({
    server: http,
    maxPayload: 3 * SYNC_LIMITS.messageSize + 100,
    pingInterval: 3000,
    pingMaxRetries: 4,
  });
  const server = new Server({ transport, greet: false, gracefullyShutdown: false, ...shared });
  server.define(ROOM_TYPE, defineRoom(options, store)).filterBy(['room']);
  // "create" would open a second room of the same name.
  matchMaker.controller.exposedMethods = ['joinOrCreate'];

  // Colyseus reads a request to join into memory whatever its size.
  const [handle] = http.listeners('request') as ((...args: unknown[]) => void)[];
  http.removeAllListeners('request').on('request', (request, response) => {
    const joining = request.method === 'POST' && request.url!.includes('/matchmake');
    if (joining && !(Number(request.headers['content-length']) <= MOST_JOIN_BYTES))
      response.writeHead(413, { Connection: 'close' }).end();
    else handle!(request, response);
  });

  const close = async () => {
    await server.gracefullyShutdown(false);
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
  return { port: (http.address() as AddressInfo).port, close };
}
