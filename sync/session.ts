import type { Object3D, PrefabApp } from '../runtime/index.js';
import { Connection, randomId } from './connection.js';
import type { Link } from './link.js';
import { Mirror } from './mirror.js';
import type { Refusal } from './protocol.js';

export interface SyncEvents {
  /** Also after each reconnection. */
  connected(): void;
  disconnected(): void;
  /** A change is refused and about to be rolled back; or, without an entity, the connection or a release is, or the server cannot store. */
  refused(reason: string, entity: Object3D | undefined): void;
}

export type Emit = <K extends keyof SyncEvents>(type: K, ...args: Parameters<SyncEvents[K]>) => void;

const BATCH_MS = 50;
/** Keeps a fast screen, or a flush in a loop, within the server's rate limits. */
const MIN_GAP_MS = 10;
const CHANGES_PER_MS = 5;
/** After these, timers may have slept and the network may be another. */
const WAKE_EVENTS = ['visibilitychange', 'resume', 'online'];

/** Kept in the browser, so that what a user made is still theirs tomorrow. */
function userKey(): string {
  const fresh = randomId() + randomId();
  try {
    return (localStorage['verge3d-prefab-sync'] ??= fresh) as string;
  } catch {
    return fresh;
  }
}

/** One stay in one room: when to look for changes, and when to send them. `end` is called when it cannot go on. */
export function startSession(
  prefab: PrefabApp,
  url: string,
  { room, token }: { room: string; token?: string },
  emit: Emit,
  end: () => void,
) {
  const mirror = new Mirror(prefab);
  const refused = ({ id, reason }: Refusal) => {
    const entity = mirror.entityOf(id);
    prefab.addProblem('sync', entity?.name ?? room, id ? `The server refused a change. ${reason}` : reason);
    emit('refused', reason, entity);
  };
  const connection = new Connection(
    url,
    { room, token, key: userKey() },
    {
      state(snapshot, settled) {
        mirror.load(snapshot, settled);
        emit('connected');
      },
      update: (changes, settled) => mirror.update(changes, settled),
      refused,
      dropped(refusal) {
        if (refusal === undefined) return emit('disconnected');
        end();
        emit('refused', refusal, undefined);
      },
    },
  );

  let notBefore = 0;
  const send = (isDue: (link: Link) => boolean, now = false) => {
    if (!prefab.app.renderer) return end();
    if (!mirror.user || (!now && performance.now() < notBefore)) return;
    mirror.collect(isDue);
    const changes = connection.canSend ? mirror.take(refused) : [];
    if (!changes.length) return;
    connection.send(changes);
    notBefore = performance.now() + Math.max(MIN_GAP_MS, changes.length / CHANGES_PER_MS);
  };
  const isAutomatic = (link: Link) => link.options.syncFrequency !== 'manual';
  const isImmediate = (link: Link) => link.options.syncFrequency === 'immediate';
  let queued = false;
  const sendSoon = () => {
    if (!queued)
      queueMicrotask(() => {
        queued = false;
        return send(isImmediate);
      });
    queued = true;
  };

  const timer = setInterval(() => send(isAutomatic), BATCH_MS);
  addEventListener('pagehide', end);
  const wake = () => connection.wake();
  for (const type of WAKE_EVENTS) addEventListener(type, wake, true);
  const stops = [
    // Undo takes back only what this user has done.
    'history' in prefab ? prefab.history.ignore((entity) => !mirror.isMine(entity)) : () => {},
    prefab.on('release', (entity) => mirror.leaving(entity)),
    prefab.on(
      'traitAdded',
      (entity, name) =>
        prefab.traitHooks().get(name)?.setRemote && mirror.linkOf(entity)?.setDriven(mirror.isMine(entity)),
    ),
    prefab.on('traitRemoved', (entity, name) => name === 'network' && mirror.leaving(entity)),
    prefab.system({ with: ['network'] }, (entity, dt) => {
      mirror.linkOf(entity)?.smooth(dt);
      mirror.linkOf(entity)?.setDriven(mirror.isMine(entity));
      if (prefab.getTrait(entity, 'network').syncFrequency === 'immediate') sendSoon();
    }),
  ];

  return {
    connection,
    mirror,
    sendSoon,
    stop() {
      clearInterval(timer);
      removeEventListener('pagehide', end);
      for (const type of WAKE_EVENTS) removeEventListener(type, wake, true);
      if (prefab.app.renderer) send(isAutomatic, true);
      for (const stop of stops) stop();
      connection.close();
      mirror.leave();
    },
  };
}
