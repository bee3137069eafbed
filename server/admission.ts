/** Who may join: the origin of the page, the rate of attempts, and the token. */
import { type AuthContext, ErrorCode, ServerError } from '@colyseus/core';
import { createHash } from 'node:crypto';
import type { JoinOptions } from '../sync/protocol.js';
import { addressOf } from './addresses.js';
import type { Sender } from './ledger.js';
import { limitsOf, type ServerOptions } from './options.js';
import { flawOfOptions } from './validation.js';

const MINUTE = 60_000;

function readOrigin(text: string): string {
  if (text === '*' || text === 'null') return text;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.host) throw new Error(`"${text}" is not an origin. Write it as https://example.com, or * for any.`);
  return `${url.protocol}//${url.host}`;
}

export class Admission {
  #options: ServerOptions;
  #origins: string[] | undefined;
  /** By address: the time up to which its attempts are used up. */
  #spent = new Map<string, number>();
  #sweptAt = 0;

  constructor(options: ServerOptions) {
    this.#options = options;
    this.#origins = options.origins?.map((each) => readOrigin(each.trim()));
  }

  #spend(address: string): boolean {
    const now = performance.now();
    if (now > this.#sweptAt + MINUTE) {
      for (const [each, until] of this.#spent) if (until < now) this.#spent.delete(each);
      this.#sweptAt = now;
    }
    const until = Math.max(this.#spent.get(address) ?? 0, now) + MINUTE / limitsOf(this.#options).maxJoins;
    if (until > now + MINUTE + 1) return false;
    this.#spent.set(address, until);
    return true;
  }

  /** Throws with the code AUTH_FAILED for a refusal. After any other error, a client that is reconnecting tries again. */
  async identify(options: JoinOptions, { headers, req }: AuthContext): Promise<Sender> {
    const refuse = (reason: string) => new ServerError(ErrorCode.AUTH_FAILED, reason);
    const { origin } = headers;
    // Only browsers send one, and only they cannot forge it.
    if (origin && this.#origins && !this.#origins.some((each) => each === '*' || each === origin))
      throw refuse(`This server does not serve pages from ${origin}. Add that to its --origins.`);
    if (!this.#spend(addressOf(req!)))
      throw new Error('There have been too many attempts to join from this address. Wait a minute.');
    const flaw = flawOfOptions(options);
    if (flaw) throw refuse(flaw);

    const { authenticate } = this.#options;
    let verdict;
    try {
      verdict = authenticate ? await authenticate(options.token, { room: options.room, headers }) : true;
    } catch (error) {
      console.error(error);
      throw new Error('The server could not check the token.', { cause: error });
    }
    if (!verdict || (verdict !== true && typeof verdict !== 'string')) throw refuse('The token was not accepted.');
    // Everyone in the room sees the owner, so it must not give the key away.
    const user = verdict === true ? createHash('sha256').update(options.key).digest('base64url').slice(0, 16) : verdict;
    return { user, session: JSON.stringify([user, options.session]) };
  }
}
