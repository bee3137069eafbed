import { type Client, ClientState } from '@colyseus/core';
import type { Change, Snapshot } from '../sync/protocol.js';
import { ChangeLog } from './change-log.js';

/** Characters of one part of a long message. */
const PART = 128_000;
/** Bytes that may wait in a socket. Pings queue behind them. */
const MOST_WAITING = 512_000;
/** Parts for one client in one tick, so that a quick one does not keep the others waiting. */
const MOST_PARTS = 16;
/** A client that falls this many changes behind, after merging, is dropped. It gets the state anew when it rejoins. */
const MOST_BEHIND = 200_000;

/** Bytes of answers that a client may leave unread. */
const MOST_UNREAD = 16 * 2 ** 20;

type Message = [type: string, text: string];

/** The socket of the `ws` package, with Colyseus's count of unanswered pings. */
interface Socket {
  bufferedAmount: number;
  pingCount: number;
  terminate(): void;
}

/** The JSON of lists that together hold the items. Each says whether it is the last. */
function* listsOf(items: unknown[], size: number): Generator<[list: string, isLast: boolean]> {
  let texts = [] as string[];
  let length = 0;
  for (const item of items) {
    if (length >= size) {
      yield [`[${texts.join()}]`, false];
      texts = [];
      length = 0;
    }
    length += texts[texts.push(JSON.stringify(item)) - 1]!.length;
  }
  yield [`[${texts.join()}]`, true];
}

function* stateOf({ user, applied, entities, gone }: Snapshot, inParts: boolean): Generator<Message> {
  let lastGone = '';
  for (const [list, isLast] of listsOf(gone, inParts ? PART : Infinity))
    if (isLast) lastGone = list;
    else yield ['part', `{"entities":[],"gone":${list}}`];
  for (const [list, isLast] of listsOf(entities, inParts ? PART : Infinity))
    yield isLast
      ? ['state', `{"user":${JSON.stringify(user)},"applied":${applied},"entities":${list},"gone":${lastGone}}`]
      : ['part', `{"entities":${list},"gone":[]}`];
}

function* updatesOf(changes: Change[], acks: Record<string, number>): Generator<Message> {
  for (const [list, isLast] of listsOf(changes, PART))
    yield ['update', `{"changes":${list},"acks":${JSON.stringify(isLast ? acks : {})}}`];
}

/** Sends a room to one client no faster than it reads. What happens meanwhile is merged, and follows. */
export class Outlet {
  #client: Client;
  #socket: Socket;
  #sending: Generator<Message> | undefined;
  #backlog = new ChangeLog();
  #acks: Record<string, number> | undefined;

  constructor(client: Client, snapshot: Snapshot, inParts: boolean) {
    this.#client = client;
    this.#socket = client.ref as unknown as Socket;
    this.#sending = stateOf(snapshot, inParts);
  }

  /** Whether it has been sent all so far, and can take the next update as it is. */
  get isCurrent(): boolean {
    return !this.#sending && !this.#acks && this.#socket.bufferedAmount < MOST_WAITING;
  }

  /** On a slow line the answer to a ping comes late. Any message is as good a sign of life. */
  heard(): void {
    this.#socket.pingCount = 0;
  }

  /** Sends a short message ahead of what waits. */
  answer(type: string, message: unknown): void {
    if (this.#socket.bufferedAmount > MOST_UNREAD) this.#socket.terminate();
    else if (this.#client.state === ClientState.JOINED) this.#client.send(type, JSON.stringify(message));
  }

  hold(changes: Change[], acks: Record<string, number>): void {
    const { sessionId } = this.#client;
    for (const change of changes) this.#backlog.add(change);
    this.#acks = sessionId in acks ? { [sessionId]: acks[sessionId]! } : (this.#acks ?? {});
    if (this.#backlog.length > MOST_BEHIND) this.#socket.terminate();
  }

  /** Sends what waits, as far as the socket has room. */
  flush(): void {
    if (this.#client.state !== ClientState.JOINED) return;
    for (let parts = 0; parts < MOST_PARTS && this.#socket.bufferedAmount < MOST_WAITING; parts++) {
      if (!this.#sending && this.#acks) {
        this.#sending = updatesOf(this.#backlog.take(), this.#acks);
        this.#acks = undefined;
      }
      if (!this.#sending) return;
      const { done, value } = this.#sending.next();
      if (done) this.#sending = undefined;
      else this.#client.send(...value);
    }
  }
}
