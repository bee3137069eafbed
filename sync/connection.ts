import { Client, type Room } from 'colyseus.js';
import {
  type Batch,
  type Change,
  type JoinOptions,
  type Part,
  PROTOCOL,
  type Refusal,
  ROOM_TYPE,
  type Snapshot,
  type Update,
} from './protocol.js';
import { Watchdog } from './watchdog.js';

export interface ConnectionEvents {
  /** Joined, or joined again. `settled` are the sent changes that had taken effect meanwhile. */
  state(snapshot: Snapshot, settled: Change[]): void;
  update(changes: Change[], settled: Change[]): void;
  refused(refusal: Refusal): void;
  /** With `refusal`, the server has turned this client away, and it will not try again. */
  dropped(refusal?: string): void;
}

/** One try to join. */
interface Attempt {
  expired: boolean;
  progressed(): void;
  settle(error?: unknown): void;
}

/** Unacknowledged messages. Beyond this, changes wait, and are merged. */
const WINDOW = 32;
/** For an answer, and then for each part of the room. */
const JOIN_TIMEOUT_MS = 10_000;
const PROBE = JSON.stringify({ seq: 0, changes: [] } satisfies Batch);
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
  /** Set while it waits to try again. */
  #timer: ReturnType<typeof setTimeout> | undefined;
  #watchdog = new Watchdog(
    () => this.#room?.send('changes', PROBE),
    () => this.#drop(),
  );

  constructor(url: string, options: Pick<JoinOptions, 'room' | 'token' | 'key'>, events: ConnectionEvents) {
    this.#client = new Client(url);
    this.#options = { ...options, protocol: PROTOCOL, session: randomId(), parts: true };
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
      let room: Room | undefined;
      let timeout: ReturnType<typeof setTimeout> | undefined;
      const attempt: Attempt = {
        expired: false,
        progressed() {
          clearTimeout(timeout);
          timeout = setTimeout(() => {
            attempt.expired = true;
            void room?.leave(false);
            reject(new Error('The server did not answer.'));
          }, JOIN_TIMEOUT_MS);
        },
        settle: (error) => {
          clearTimeout(timeout);
          return error ? reject(error) : resolve();
        },
      };
      attempt.progressed();
      this.#client
        .joinOrCreate(ROOM_TYPE, this.#options)
        .then((joined) => this.#listen((room = joined), attempt), attempt.settle);
    });
  }

  #listen(room: Room, attempt: Attempt): void {
    const parts: Part[] = [];
    const on = <T>(type: string, handle: (message: T) => void) =>
      room.onMessage(type, (text: string) => {
        if (this.#room !== room) return;
        this.#watchdog.heard();
        handle(JSON.parse(text) as T);
      });
    const whileJoining = <T>(type: string, handle: (message: T) => void) =>
      room.onMessage(type, (text: string) =>
        this.#closed || attempt.expired ? void room.leave(this.#closed) : handle(JSON.parse(text) as T),
      );
    let answeredAt = performance.now();
    whileJoining<Part>('part', (part) => {
      parts.push(part);
      attempt.progressed();
      // The server's pings queue behind the parts, and it would take this client for dead.
      if (performance.now() < answeredAt + 1000) return;
      answeredAt = performance.now();
      room.send('changes', PROBE);
    });
    whileJoining<Snapshot>('state', (last) => {
      const all = [...parts.splice(0), last];
      const snapshot = {
        ...last,
        entities: all.flatMap(({ entities }) => entities),
        gone: all.flatMap(({ gone }) => gone),
      };
      this.#room = room;
      const settled = this.#settle(snapshot.applied);
      for (const batch of this.#unacknowledged) room.send('changes', JSON.stringify(batch));
      this.#watchdog.heard();
      this.#events.state(snapshot, settled);
      attempt.settle();
    });
    on<Update>('update', ({ changes, acks }) => this.#events.update(changes, this.#settle(acks[room.sessionId] ?? 0)));
    on<Refusal[]>('refused', (refusals) => refusals.forEach((refusal) => this.#events.refused(refusal)));
    room.onLeave(() => {
      attempt.settle(new Error('The connection was closed.'));
      if (this.#room === room) this.#drop();
    });
  }

  /** It does not wait for the socket to close, which on a dead path takes minutes. */
  #drop(): void {
    void this.#room?.leave(false);
    this.#room = undefined;
    this.#watchdog.stop();
    this.#events.dropped();
    this.#retry(0);
  }

  /** Checks the connection now, or tries again now. */
  wake(): void {
    if (this.#room) this.#watchdog.ask();
    else if (this.#timer !== undefined) this.#retry(0);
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
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.open().catch(failed);
    }, wait);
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
    this.#timer = undefined;
    this.#watchdog.stop();
    void room?.leave();
  }
}
