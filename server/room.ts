import { type AuthContext, type Client, type ClientPrivate, ErrorCode, Room, ServerError } from '@colyseus/core';
import { EXPELLED, type JoinOptions, type Refusal, SYNC_LIMITS, type Update } from '../sync/protocol.js';
import { Ledger, type Sender } from './ledger.js';
import { limitsOf, type ServerOptions } from './options.js';
import { Outlet } from './outlet.js';
import { rulesOf } from './rules.js';
import { causeOf, type Store } from './store.js';
import { readBatch } from './validation.js';
import { Writer } from './writer.js';

const TICK_MS = 20;
/** A client may be this many seconds ahead of its rate, as after a stall or a reconnection. */
const BURST_SECONDS = 2;
/** Our client waits at 32. This bounds what a room holds while it cannot be stored. */
const MOST_UNACKNOWLEDGED = 256;

interface Member extends Sender {
  client: Client | undefined;
  outlet?: Outlet;
  /** The last batch that the ledger has taken, the last that is stored, and how many lie between. */
  seq: number;
  applied: number;
  waiting: number;
  /** The time up to which its rate is used up, for messages and for changes. */
  spent: [number, number];
  /** The trouble with the store that it has been told of. */
  told?: string;
  leaveTimer?: ReturnType<typeof setTimeout>;
}

export interface OpenRoom extends Room {
  /** Why it cannot be stored. */
  readonly trouble: string | undefined;
}

/** What the rooms of a process share. */
export interface RoomHost {
  options: ServerOptions;
  store: Store;
  rooms: Set<OpenRoom>;
  admit(options: JoinOptions, context: AuthContext): Promise<Sender>;
}

/** Colyseus passes this kind on to the client, and does not log it. */
const unavailable = (message: string) => new ServerError(ErrorCode.APPLICATION_ERROR, message);

/** The Colyseus room: it stores what the ledger accepts, and only then tells anyone. */
export function defineRoom({ options, store, rooms, admit }: RoomHost): new () => Room {
  return class PrefabRoom extends Room implements OpenRoom {
    #name = '';
    /** Both are unset until someone enters. */
    #ledger!: Ledger;
    #writer: Writer | undefined;
    #members = new Map<string, Member>();
    #toAcknowledge = new Set<Member>();
    #closed = false;

    static override onAuth(_token: string, join: JoinOptions, context: AuthContext) {
      return admit(join, context);
    }

    get trouble(): string | undefined {
      return this.#writer?.trouble;
    }

    override onCreate({ room }: JoinOptions) {
      const { maxRooms } = limitsOf(options);
      if (rooms.size >= maxRooms)
        throw unavailable(`The server has ${maxRooms} open rooms, which is its limit. Try again later.`);
      rooms.add(this);
      this.#name = room;
      this.onMessage('changes', (client, text: unknown) => this.#receive(client, text));
    }

    #open(): void {
      const stored = store.read(this.#name);
      const writer = new Writer(store, this.#name, stored.epoch);
      this.#ledger = new Ledger(stored, rulesOf(options, store, this.#name));
      this.#writer = writer;
      this.setSimulationInterval(() => this.#tick(), TICK_MS);
      this.clock.setInterval(() => writer.isOutdated() && this.#close(), 2000);
    }

    /** Colyseus reads each frame here, and lets what a malformed one throws end the process. */
    override _onMessage(client: Client & ClientPrivate, frame: Buffer): void {
      try {
        this.#spend(client, 0, 1 / SYNC_LIMITS.messagesPerSecond);
        super._onMessage(client, frame);
      } catch (error) {
        client.ref.removeAllListeners('message');
        client.leave(EXPELLED, (error as Error).message.replace(/[^ -~]/g, '?').slice(0, 100));
      }
    }

    #spend(client: Client, budget: 0 | 1, seconds: number): void {
      const { spent } = client.userData as Member;
      const now = performance.now() / 1000;
      spent[budget] = Math.max(spent[budget], now) + seconds;
      if (spent[budget] > now + BURST_SECONDS) throw new Error('Too many messages.');
    }

    #memberFor(sender: Sender): Member {
      try {
        if (!this.#writer) this.#open();
        const seq = store.lastSeq(this.#name, sender.session);
        return { ...sender, client: undefined, seq, applied: seq, waiting: 0, spent: [0, 0] };
      } catch (error) {
        console.error(`The room ${JSON.stringify(this.#name)} cannot be read: ${causeOf(error)}.`);
        throw unavailable('The server cannot read the room at the moment. Try again later.');
      }
    }

    override onJoin(client: Client, { parts }: JoinOptions) {
      // `maxClients` would have Colyseus open a second room of the same name.
      if (this.#closed || this.clients.length > SYNC_LIMITS.clientsPerRoom)
        throw unavailable(this.#closed ? 'The room is closing.' : 'The room is full.');
      const sender = client.auth as Sender;
      const member =
        this.#members.get(sender.session) ??
        [...this.#toAcknowledge].find(({ session }) => session === sender.session) ??
        this.#memberFor(sender);
      const before = member.client;
      clearTimeout(member.leaveTimer);
      this.#members.set(
        sender.session,
        (client.userData = Object.assign(member, { client, outlet: undefined, told: undefined })),
      );
      before?.leave();
      this.#handOver();
      this.#publish();
      member.outlet = new Outlet(
        client,
        { user: member.user, applied: member.applied, ...this.#ledger.told() },
        parts === true,
      );
    }

    override onLeave(client: Client, consented: boolean) {
      const member = client.userData as Member | undefined;
      if (member?.client !== client) return;
      member.client = member.outlet = undefined;
      const forget = () => {
        this.#members.delete(member.session);
        this.#ledger.dropSession(member.session);
        this.#handOver();
      };
      if (consented) forget();
      else member.leaveTimer = setTimeout(forget, (options.graceSeconds ?? 10) * 1000).unref();
      this.#publish();
    }

    override onDispose() {
      this.#publish(true);
      this.#closed = true;
      rooms.delete(this);
      for (const { leaveTimer } of this.#members.values()) clearTimeout(leaveTimer);
    }

    #handOver(): void {
      this.#ledger.handOverMarkers([...this.#members.values()].map(({ user }) => user));
    }

    #receive(client: Client, text: unknown): void {
      const member = client.userData as Member;
      const { seq, changes } = readBatch(text);
      this.#spend(client, 1, changes.length / SYNC_LIMITS.changesPerSecond);
      if (this.#closed || member.client !== client) return;
      member.outlet?.heard();
      if (seq === 0) return member.outlet?.answer('update', { changes: [], acks: {} } satisfies Update);
      this.#toAcknowledge.add(member);
      if (seq <= member.seq) return;
      if (++member.waiting > MOST_UNACKNOWLEDGED) throw new Error('Too many messages.');
      member.seq = seq;
      const refusals = changes.flatMap((change): Refusal[] => {
        const reason = this.#ledger.submit(change, member);
        return reason === undefined ? [] : [{ id: change.id, reason }];
      });
      if (refusals.length) member.outlet?.answer('refused', refusals);
    }

    #tick(): void {
      this.#publish();
      const { trouble } = this;
      for (const member of this.#members.values()) {
        member.outlet?.flush();
        if (member.told === trouble || !member.outlet?.isCurrent) continue;
        member.told = trouble;
        const reason =
          'The server cannot store this room at the moment. Changes wait, and are shared as soon as it can.';
        if (trouble) member.outlet.answer('refused', [{ id: '', reason }] satisfies Refusal[]);
      }
    }

    /** Returns false while the changes must wait. */
    #store(now: boolean): boolean {
      const entities = this.#ledger.writes;
      if (!entities.size) return true;
      const sessions = new Map([...this.#toAcknowledge].map(({ session, seq }) => [session, seq]));
      const result = this.#writer!.write({ entities, sessions }, now);
      if (result === 'outdated') this.#close();
      // The last changes of those who have left wait here too.
      else this.autoDispose = result === 'stored';
      return result === 'stored';
    }

    #publish(now = false): void {
      if (this.#closed || !this.#writer || !this.#store(now)) return;
      const update: Update = { changes: this.#ledger.drain(), acks: {} };
      if (!update.changes.length && !this.#toAcknowledge.size) return;
      for (const member of this.#toAcknowledge) {
        Object.assign(member, { applied: member.seq, waiting: 0 });
        if (member.client) update.acks[member.client.sessionId] = member.seq;
      }
      this.#toAcknowledge.clear();
      const except = this.clients.filter((client) => {
        const { client: current, outlet } = (client.userData ?? {}) as Partial<Member>;
        if (current !== client || !outlet) return true;
        if (outlet.isCurrent) return false;
        outlet.hold(update.changes, update.acks);
        return true;
      });
      this.broadcast('update', JSON.stringify(update), { except });
    }

    /** Nothing since the last write has been acknowledged. Clients rejoin a room that is read from the store, and resend. */
    #close(): void {
      if (this.#closed) return;
      this.#closed = true;
      console.error(`The room ${JSON.stringify(this.#name)} is closed, as another process has written to it.`);
      this.disconnect().catch(console.error);
    }
  } as unknown as new () => Room;
}
