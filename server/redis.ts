/** The Redis through which processes share rooms, and what is done when it is away. */
import { matchMaker, type Room } from '@colyseus/core';
import { setTimeout as sleep } from 'node:timers/promises';

const RETRY_MS = 500;
/** After Redis returns, so long is left for all processes to list their rooms again, or a second of a name would open. */
const RELISTING_MS = 3 * RETRY_MS;

/** What is used of an ioredis client. Colyseus makes them, and takes options only in place of a URL. */
interface RedisClient {
  status: string;
  options: object;
  on(event: 'error' | 'ready' | 'close', listener: (error: Error) => void): void;
  resetOfflineQueue(): void;
  disconnect(): void;
}

export async function connectRedis(url: string, rooms: ReadonlySet<Room>) {
  // Both first, as a client that fails before it is listened to prints a stack.
  const { RedisPresence } = await import('@colyseus/redis-presence');
  const { RedisDriver } = await import('@colyseus/redis-driver');
  const presence = new RedisPresence(url);
  const driver = new RedisDriver(url);
  const clients = [
    Reflect.get(presence, 'sub'),
    Reflect.get(presence, 'pub'),
    Reflect.get(driver, '_client'),
  ] as RedisClient[];
  return { presence, driver, link: new RedisLink(url.replace(/\/\/.*@/, '//'), clients, rooms) };
}

export class RedisLink {
  /** Whether rooms can be looked up. */
  isUp = false;
  #name: string;
  #clients: RedisClient[];
  #rooms: ReadonlySet<Room>;
  #isStarted = false;
  #isClosed = false;
  #hasComplained = false;

  constructor(name: string, clients: RedisClient[], rooms: ReadonlySet<Room>) {
    this.#name = name;
    this.#clients = clients;
    this.#rooms = rooms;
    for (const client of clients) {
      // Commands wait for its return. Colyseus does not catch one that fails, and its driver keeps the failure for good.
      Object.assign(client.options, { maxRetriesPerRequest: null, retryStrategy: () => RETRY_MS });
      client.on('error', (error) => this.#lost((error as NodeJS.ErrnoException).code ?? error.message));
      client.on('close', () => this.#isStarted && this.#lost('the connection closed'));
      client.on('ready', () => this.#isStarted && this.#isReady && void this.#relist().catch(console.error));
    }
  }

  get #isReady(): boolean {
    return this.#clients.every(({ status }) => status === 'ready');
  }

  #lost(cause: string): void {
    this.isUp = this.#isReady && this.isUp;
    if (this.#hasComplained || this.#isClosed || this.#isReady) return;
    this.#hasComplained = true;
    const outcome = this.#isStarted
      ? 'Open rooms go on, and nobody can join until it is back.'
      : 'The server starts when it can be: start Redis, or correct --redis.';
    console.error(`Redis at ${this.#name} cannot be reached (${cause}). ${outcome}`);
  }

  async waitUntilUp(): Promise<void> {
    while (!this.#isReady) await sleep(20);
    this.isUp = this.#isStarted = true;
    this.#hasComplained = false;
  }

  /** It may have come back empty, or with what it had long ago. */
  async #relist(): Promise<void> {
    const { processId, stats } = matchMaker;
    await Promise.all([stats.persist(true), ...[...this.#rooms].map(({ listing }) => listing.save())]);
    for (const listing of await matchMaker.query({ processId }))
      if (!matchMaker.getLocalRoomById(listing.roomId)) listing.remove();
    await sleep(RELISTING_MS, undefined, { ref: false });
    if (!this.#isReady || this.isUp) return;
    this.isUp = true;
    this.#hasComplained = false;
    console.log(`Redis at ${this.#name} is back.`);
  }

  /** The server is ending, and its own goodbye to Redis is no news. */
  quiet(): void {
    this.#isClosed = true;
  }

  /** Lets go of a Redis that does not answer. What waits for it is forgotten, as nothing would catch its failure. */
  abandon(): void {
    matchMaker.stats.clearAutoPersistInterval();
    for (const client of this.#clients) {
      client.resetOfflineQueue();
      client.disconnect();
    }
  }
}
