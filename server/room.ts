import { type AuthContext, type Client, type ClientPrivate, ErrorCode, Room, ServerError } from '@colyseus/core';
import { createHash } from 'node:crypto';
import { EXPELLED, type JoinOptions, type Refusal, type Snapshot, SYNC_LIMITS, type Update } from '../sync/protocol.js';
import { Ledger, type Rules, type Sender } from './ledger.js';
import type { ServerOptions } from './options.js';
import type { Store } from './store.js';
import { flawOfOptions, readBatch } from './validation.js';

const TICK_MS = 20;
/** A client may be this many seconds ahead of its rate, as after a stall or a reconnection. */
const BURST_SECONDS = 2;
/** A client that leaves this much unread is dropped, and gets the state anew when it rejoins. */
const MOST_UNREAD = 16 * 2 ** 20;

interface Member extends Sender {
  client: Client | undefined;
  seq: number;
  /** The time up to which its rate is used up, for messages and for changes. */
  spent: [number, number];
  leaveTimer?: ReturnType<typeof setTimeout>;
}

function rulesOf({ editors, validate }: ServerOptions, room: string): Rules {
  return {
    anyoneMayEdit: (typeof editors === 'function' ? editors(room) : editors) === 'anyone',
    check(change, entity, user) {
      try {
        const verdict: unknown = validate?.(change, { room, user, entity });
        if (verdict instanceof Promise) throw (verdict.catch(() => {}), new Error('validate must not be async.'));
        return typeof verdict === 'string' ? verdict : verdict === false ? 'The server does not allow it.' : undefined;
      } catch (error) {
        console.error(error);
        return 'The server could not check it.';
      }
    },
  };
}

async function identify(
  { authenticate }: ServerOptions,
  options: JoinOptions,
  { headers }: AuthContext,
): Promise<Sender> {
  const flaw = flawOfOptions(options);
  if (flaw) throw new ServerError(ErrorCode.AUTH_FAILED, flaw);
  let verdict;
  try {
    verdict = authenticate ? await authenticate(options.token, { room: options.room, headers }) : true;
  } catch (error) {
    // Not a refusal, so a client that is reconnecting tries again.
    console.error(error);
    throw new Error('The server could not check the token.', { cause: error });
  }
  if (!verdict || (verdict !== true && typeof verdict !== 'string'))
    throw new ServerError(ErrorCode.AUTH_FAILED, 'The token was not accepted.');
  // Everyone in the room sees the owner, so it must not give the key away.
  const user = verdict === true ? createHash('sha256').update(options.key).digest('base64url').slice(0, 16) : verdict;
  return { user, session: JSON.stringify([user, options.session]) };
}

/** The Colyseus room: it stores what the ledger accepts, and only then tells anyone. */
export function defineRoom(options: ServerOptions, store: Store): new () => Room {
  return class PrefabRoom extends Room {
    #name = '';
    #epoch = 0;
    #ledger!: Ledger;
    #members = new Map<string, Member>();
    #toAcknowledge = new Set<Member>();
    #closed = false;

    static override onAuth(_token: string, join: JoinOptions, context: AuthContext) {
      return identify(options, join, context);
    }

    override onCreate({ room }: JoinOptions) {
      const stored = store.open(room);
      this.#name = room;
      this.#epoch = stored.epoch;
      this.#ledger = new Ledger(stored, rulesOf(options, room));
      this.onMessage('changes', (client, text: unknown) => this.#receive(client, text));
      this.setSimulationInterval(() => this.#publish(), TICK_MS);
      this.clock.setInterval(
        () => store.epochOf(room) !== this.#epoch && this.#close('it has been opened by another process'),
        2000,
      );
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

    override onJoin(client: Client) {
      const sender = client.auth as Sender;
      const member = this.#members.get(sender.session) ?? {
        ...sender,
        client,
        seq: store.lastSeq(this.#name, sender.session),
        spent: [0, 0],
      };
      // `maxClients` would have Colyseus open a second room of the same name.
      if (this.#closed || this.clients.length > SYNC_LIMITS.clientsPerRoom)
        throw new Error(this.#closed ? 'The room is closing.' : 'The room is full.');
      const before = member.client;
      clearTimeout(member.leaveTimer);
      this.#members.set(sender.session, (client.userData = Object.assign(member, { client })));
      if (before !== client) before?.leave();

      this.#handOver();
      // So that the state holds nothing that is not stored.
      this.#publish(client);
      const { entities, gone } = this.#ledger;
      const snapshot: Snapshot = {
        user: member.user,
        applied: member.seq,
        entities: [...entities.values()],
        gone: [...gone],
      };
      if (!this.#closed) client.send('state', JSON.stringify(snapshot));
    }

    override onLeave(client: Client, consented: boolean) {
      const member = client.userData as Member | undefined;
      if (member?.client !== client) return;
      member.client = undefined;
      const forget = () => {
        this.#members.delete(member.session);
        this.#ledger.dropSession(member.session);
        this.#handOver();
      };
      if (consented) forget();
      else member.leaveTimer = setTimeout(forget, (options.graceSeconds ?? 10) * 1000).unref();
    }

    override onDispose() {
      this.#publish();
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
      this.#toAcknowledge.add(member);
      if (seq <= member.seq) return;
      member.seq = seq;
      const refusals = changes.flatMap((change): Refusal[] => {
        const reason = this.#ledger.submit(change, member);
        return reason === undefined ? [] : [{ id: change.id, reason }];
      });
      if (refusals.length) client.send('refused', JSON.stringify(refusals));
    }

    #publish(except?: Client): void {
      const { changes, writes } = this.#ledger.drain();
      const senders = [...this.#toAcknowledge];
      this.#toAcknowledge.clear();
      if (this.#closed || (!changes.length && !senders.length)) return;
      try {
        if (writes.size)
          store.write(this.#name, this.#epoch, {
            entities: writes,
            sessions: new Map(senders.map(({ session, seq }) => [session, seq])),
          });
      } catch (error) {
        return this.#close(`it could not be stored: ${(error as Error).message}`);
      }
      const update: Update = {
        changes,
        acks: Object.fromEntries(senders.flatMap(({ client, seq }) => (client ? [[client.sessionId, seq]] : []))),
      };
      this.broadcast('update', JSON.stringify(update), { except });
      for (const { ref } of this.clients) {
        const socket = ref as unknown as { bufferedAmount: number; terminate(): void };
        if (socket.bufferedAmount > MOST_UNREAD) socket.terminate();
      }
    }

    /** Nothing since the last write has been acknowledged. Clients rejoin a room that is read from the store, and resend. */
    #close(why: string): void {
      if (this.#closed) return;
      this.#closed = true;
      console.error(`The room ${JSON.stringify(this.#name)} is closed, as ${why}.`);
      this.disconnect().catch(console.error);
    }
  } as unknown as new () => Room;
}
