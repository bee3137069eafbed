/** Finds out when the page itself, and not a missing or damaged file, is why a load failed. */
import { messageOf } from '../../common/errors.js';

/** How browsers word a refusal of `eval` or WebAssembly. Inside a worker, the message is the only sign of one. */
const REFUSED_CODE = /security.policy|\bCSP\b|unsafe-eval/i;
/** How Chromium, Firefox and Safari word a request that got no answer. */
const NO_ANSWER = /Failed to fetch|NetworkError|Load failed/i;
/** The event of a violation comes a moment after the failure that it causes. */
const EVENT_DELAY_MS = 30;

const DIRECTIVES = /^(connect|worker|child|img)-src/;

/** Notes what the page's Content-Security-Policy blocks, until `stop`. */
export class Blocking {
  #violations: SecurityPolicyViolationEvent[] = [];
  #note = (event: SecurityPolicyViolationEvent) => void this.#violations.push(event);

  constructor() {
    document.addEventListener('securitypolicyviolation', this.#note);
  }

  /** The true cause of a failure and its cure, if the page is at fault. `url` is what was being loaded. */
  async explain(error: unknown, url: string): Promise<string | undefined> {
    await new Promise((resolve) => setTimeout(resolve, EVENT_DELAY_MS));
    const messages = causesOf(error).map(messageOf).join(' ');
    if (REFUSED_CODE.test(messages)) {
      const source = /WebAssembly/i.test(messages) ? "'wasm-unsafe-eval'" : "'unsafe-eval'";
      return `The page's Content-Security-Policy does not let its decoder run. Add ${source} to script-src.`;
    }
    const hasNoReason = (cause: unknown) => cause instanceof WorkerStartError || cause instanceof UnreadImageError;
    if (!NO_ANSWER.test(messages) && !causesOf(error).some(hasNoReason)) return undefined;
    const violation = this.#violations.find(({ effectiveDirective }) => DIRECTIVES.test(effectiveDirective));
    if (violation) {
      const { effectiveDirective, blockedURI } = violation;
      const source = /^(blob|data)\b/.exec(blockedURI)?.[0].concat(':') ?? blockedURI;
      return `The page's Content-Security-Policy blocks ${source}. Add it to ${effectiveDirective}.`;
    }
    if (location.protocol !== 'file:' || !NO_ANSWER.test(messages) || /^https?:/.test(url)) return undefined;
    return 'The page was opened from file://, and this browser does not let it read files. Open it from a web server, such as the App Manager.';
  }

  stop(): void {
    document.removeEventListener('securitypolicyviolation', this.#note);
  }
}

/** A worker that the browser would not start. The browser gives no reason. */
export class WorkerStartError extends Error {
  constructor() {
    super('its worker did not start');
  }
}

/** An image that the browser would not show. The browser gives no reason. */
export class UnreadImageError extends Error {
  constructor() {
    super('It is not a whole PNG, JPEG, WebP or KTX2 image.');
  }
}

/** Some browsers refuse a worker by throwing, and others by an error event. */
export function startWorker(create: () => Worker): Worker {
  try {
    return create();
  } catch {
    throw new WorkerStartError();
  }
}

export function errorOfWorker({ message }: ErrorEvent): Error {
  return message ? new Error(message) : new WorkerStartError();
}

function causesOf(error: unknown): unknown[] {
  return error instanceof Error && error.cause ? [error, ...causesOf(error.cause)] : [error];
}
