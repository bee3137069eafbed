import { Client, type Room } from 'colyseus.js';
import {
  type Batch,
  type Change,
  type JoinOptions,
  PROTOCOL,
  type Refusal,
  ROOM_TYPE,
  type Snapshot,
  type Update,
} from './protocol.js';

export interface ConnectionEvents {
  /** Joined, or joined again. `settled` are the sent changes that had taken effect meanwhile. */
  state(snapshot: Snapshot, settled: Change[]): void;
  update(changes: Change[], settled: Change[]): void;
  refused(refusal: Refusal): void;
  /** With `refusal`, the server has turned this client away, and it will not try again. */
  dropped(refusal?: string): void;
}

/** Unacknowledged messages. Beyond this, changes wait, and are merged. */
const WINDOW = 32;
const JOIN_TIMEOUT_MS = 10_000;
/** Colyseus's code for a failed `onAuth`. */
const AUTH_FAILED = 4215;

export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => (byte % 36).toString(36)).join('');
}

export function isRefusal(error: unknown): boolean {
  return (error as { code?: number } | undefined)?.code === AUTH_FAILED;
}

/** A membership of a room that outlasts dropped sockets: it numbers what is sent, rejoins, and resends what was not acknowledged. */
export class Connection {
  #client: Client;
  #options: JoinOptions;
  #events: ConnectionEvents;
  #room: Room | undefined;
  #unacknowledged: Batch[] = [];
  #seq = 0;
  #closed = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(url: string, options: Pick<JoinOptions, 'room' | 'token' | 'key'>, events: ConnectionEvents) {
    this.#client = new Client(url);
    this.#options = { ...options, protocol: PROTOCOL, session: randomId() };
    this.#events = events;
  }

  get connected(): boolean {
    return this.#room !== undefined;
  }

  get canSend(): boolean {
    return this.connected && this.#unacknowledged.length < WINDOW;
  }

  /** Resolves once the room's state has arrived. */
  open(): Promise<void> {
    return new Promise((resolve, reject) => {
      let expired = false;
      let room: Room | undefined;
      const timeout = setTimeout(() => {
        expired = true;
        void room?.leave(false);
        reject(new Error('The server did not answer.'));
      }, JOIN_TIMEOUT_MS);
      const settle = (error?: unknown) => (clearTimeout(timeout), error ? reject(error) : resolve());
      this.#client.joinOrCreate(ROOM_TYPE, this.#options).then((joined) => {
        room = joined;
        this.#listen(joined, () => expired, settle);
      }, settle);
    });
  }

  #listen(room: Room, hasExpired: () => boolean, settle: (error?: unknown) => void): void {
    const on = <T>(type: string, handle: (message: T) => void) =>
      room.onMessage(
        type,
        (text: string) => (type === 'state' || this.#room === room) && handle(JSON.parse(text) as T),
      );

    on<Snapshot>('state', (snapshot) => {
      if (this.#closed || hasExpired()) return void room.leave();
      this.#room = room;
      const settled = this.#settle(snapshot.applied);
      for (const batch of this.#unacknowledged) room.send('changes', JSON.stringify(batch));
      this.#events.state(snapshot, settled);
      settle();
    });
    on<Update>('update', ({ changes, acks }) => this.#events.update(changes, this.#settle(acks[room.sessionId] ?? 0)));
    on<Refusal[]>('refused', (refusals) => refusals.forEach((refusal) => this.#events.refused(refusal)));
    room.onLeave(() => {
      settle(new Error('The connection was closed.'));
      if (this.#room !== room) return;
      this.#room = undefined;
      this.#events.dropped();
      this.#retry(0);
    });
  }

  #settle(seq: number): Change[] {
    const count = this.#unacknowledged.filter((batch) => batch.seq <= seq).length;
    return this.#unacknowledged.splice(0, count).flatMap(({ changes }) => changes);
  }

  #retry(attempt: number): void {
    if (this.#closed) return;
    // Spread out, so that a restarted server is not met by everyone at once.
    const wait = Math.min(200 * 2 ** attempt, 5000) * (0.75 + Math.random() / 2);
    const failed = (error: unknown) =>
      isRefusal(error) && !this.#closed ? this.#events.dropped((error as Error).message) : this.#retry(attempt + 1);
    this.#timer = setTimeout(() => this.open().catch(failed), wait);
  }

  send(changes: Change[]): void {
    const batch = { seq: ++this.#seq, changes };
    this.#unacknowledged.push(batch);
    this.#room?.send('changes', JSON.stringify(batch));
  }

  close(): void {
    const room = this.#room;
    this.#closed = true;
    this.#room = undefined;
    clearTimeout(this.#timer);
    void room?.leave();
  }
}
