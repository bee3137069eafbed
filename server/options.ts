import type { IncomingHttpHeaders, Server } from 'node:http';
import type { Change, SharedEntity } from '../sync/protocol.js';

export interface ServerOptions {
  /** The folder of the store. */
  data: string;
  /** 2567 by default; 0 for any free one. */
  port?: number;
  /** 127.0.0.1 by default. Any other than loopback needs `authenticate` or `insecure`. */
  host?: string;
  /** Allows listening beyond loopback without `authenticate`, so that anyone who can reach the port can join. */
  insecure?: boolean;
  /** Who may change an entity: its `'owner'` (the default) or `'anyone'`. A function decides for each room. */
  editors?: 'owner' | 'anyone' | ((room: string) => 'owner' | 'anyone');
  /** Checks a token. Return the user's id, or true to let the browser stand for the user. Anything else refuses. */
  authenticate?(
    token: string | undefined,
    request: { room: string; headers: IncomingHttpHeaders },
  ): string | boolean | undefined | Promise<string | boolean | undefined>;
  /** Checks a change before it takes effect. Return false or a reason to refuse it. It must not be async. */
  validate?(
    change: Readonly<Change>,
    context: { room: string; user: string; entity: Readonly<SharedEntity> | undefined },
  ): string | boolean | undefined | void;
  /** The sites whose pages may join, such as `'https://example.com'`, or `'*'`. By default any may. */
  origins?: string[];
  /** Rooms that are open in this process at once. 1,000 by default. */
  maxRooms?: number;
  /** Attempts to join from one address in a minute. 600 by default. */
  maxJoins?: number;
  /** The size past which the store takes nothing more. 2,000 by default. */
  maxStoreMegabytes?: number;
  /** How long what is not persistent waits for an owner whose connection has dropped. 10 by default. */
  graceSeconds?: number;
  /** The URL of a Redis through which several processes share rooms. */
  redis?: string;
  /** With `redis`: the host and port at which browsers reach this very process. */
  publicAddress?: string;
  /** An HTTP server of yours to share. It must not be listening yet. */
  server?: Server;
}

export function limitsOf({ maxRooms = 1000, maxJoins = 600, maxStoreMegabytes = 2000 }: ServerOptions) {
  const limits = { maxRooms, maxJoins, maxStoreMegabytes };
  for (const [name, value] of Object.entries(limits))
    if (!(value > 0)) throw new Error(`${name} must be a number above 0, not ${value}.`);
  return limits;
}
