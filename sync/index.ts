import { Emitter } from '../runtime/common/emitter.js';
import { anyValue, checkOptions } from '../runtime/common/options.js';
import type { Object3D, Prefab, PrefabApp, PrefabWith } from '../runtime/index.js';
import { isRefusal } from './connection.js';
import { type Emit, startSession, type SyncEvents } from './session.js';
import { type Network, network, syncError } from './trait.js';

export type { SyncEvents } from './session.js';
export type { Network, NetworkOptions } from './trait.js';

export interface ConnectOptions {
  /** The server, such as `ws://localhost:2567`. By default, the one that served the page. */
  url?: string;
  room: string;
  /** For the server's `authenticate` hook. */
  token?: string;
  /** By default, the app that last loaded a scene. */
  app?: object;
}

/** `prefab.sync`. */
export interface Sync {
  readonly connected: boolean;
  /** Resolves once the room's entities have spawned. It leaves any earlier room. */
  connect(options: ConnectOptions): Promise<void>;
  disconnect(): void;
  /** Sends the changes of an entity, or of all, now. */
  flush(entity?: Object3D): void;
  /** True unless another user owns the entity. */
  isMine(entity: Object3D): boolean;
  on<K extends keyof SyncEvents>(event: K, listener: SyncEvents[K]): () => void;
}

// The same module that users augment: were it api.js, theirs could be lost, depending on the order of files.
declare module '../runtime/index.js' {
  interface Traits {
    network: Network;
  }
}

function createSync(root: Prefab): Sync {
  const events = new Emitter<SyncEvents>(['connected', 'disconnected', 'refused']);
  let session: (ReturnType<typeof startSession> & { prefab: PrefabApp }) | undefined;
  const emit: Emit = (type, ...args) =>
    events.emit(
      type,
      args,
      (error) => root.app && root.addProblem('callback-error', 'sync', `A "${type}" listener threw: ${String(error)}`),
    );

  const sync: Sync = {
    get connected() {
      return session?.connection.connected ?? false;
    },

    async connect(options) {
      checkOptions('connect', options, { url: anyValue, room: anyValue, token: anyValue, app: anyValue });
      const { room, app = root.app } = options;
      const url = options.url || location.origin;
      if (typeof room !== 'string' || !room.trim()) throw syncError('connect needs the name of a room.');
      if (!/^(ws|http)s?:\/\/./.test(url))
        throw syncError(`connect needs a URL such as "ws://localhost:2567", not ${JSON.stringify(url)}.`);
      if (!app) throw syncError('connect needs an app. Call it from the load callback, or on the "ready" event.');

      sync.disconnect();
      const prefab = root.of(app);
      const end = () => {
        if (session === started) sync.disconnect();
      };
      const started: NonNullable<typeof session> = (session = {
        ...startSession(prefab, url, { ...options, room: room.trim().normalize() }, emit, end),
        prefab,
      });
      try {
        await started.connection.open();
      } catch (error) {
        // Leaving on purpose before the room has answered is no failure.
        if (session !== started) return;
        end();
        const cause = (error as Error).message || 'It cannot be reached.';
        emit('refused', cause, undefined);
        throw syncError(
          `Cannot join the room ${JSON.stringify(room)} at ${url}. ${cause}${isRefusal(error) ? '' : ' Check that the server is running.'}`,
        );
      }
    },

    disconnect() {
      const ended = session;
      const wasConnected = sync.connected;
      session = undefined;
      ended?.stop();
      if (wasConnected) emit('disconnected');
    },

    flush(entity) {
      if (!session) return;
      // Read now, so that what the caller does next is not part of it.
      for (const each of entity ? [entity] : session.prefab.query({ with: ['network'] }))
        session.mirror.linkOf(each)?.collect();
      session.sendSoon();
    },

    isMine: (entity) => session?.mirror.isMine(entity) ?? true,
    on: (event, listener) => events.on(event, listener),
  };
  return sync;
}

/**
 * Defines the `network` trait, and adds `sync` to the API. Installing again returns the same one.
 *
 * @example
 * const sync = install(prefab);
 * await sync.connect({ url: 'ws://localhost:2567', room: 'kitchen' });
 */
export function install(prefab: PrefabWith): Sync {
  const holder = prefab as (Prefab & { sync?: Sync }) | undefined;
  if (!holder?.defineTrait)
    throw syncError(
      'The sync bundle needs the runtime. Load verge3d-prefab.js first, or pass what install(v3d) returns.',
    );
  if (!holder.saveTrait)
    throw syncError(
      'Sync needs the feature "saving". Import saving from "verge3d-prefab/features", and pass it to install.',
    );
  if (!holder.sync) holder.defineTrait('network', network);
  return (holder.sync ??= createSync(holder));
}
