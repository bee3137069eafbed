/** After this much silence the server is asked for a sign of life, and it has this long to give one. */
const QUIET_MS = 4000;
const ANSWER_MS = 7000;

/**
 * Notices a connection that has gone silent. It gives up only on a question that went unanswered, so a timer that a
 * background tab runs late drops nothing. Each message starts a new timer, as browsers slow down only long chains of them.
 */
export class Watchdog {
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isAsking = false;

  constructor(
    readonly probe: () => void,
    readonly giveUp: () => void,
  ) {}

  heard(): void {
    this.stop();
    this.#timer = setTimeout(() => this.ask(), QUIET_MS);
  }

  ask(): void {
    if (this.#isAsking) return;
    this.stop();
    this.#isAsking = true;
    this.#timer = setTimeout(this.giveUp, ANSWER_MS);
    this.probe();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#isAsking = false;
  }
}
