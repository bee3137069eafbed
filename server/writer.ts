import { causeOf, OutdatedError, type Store, type Writes } from './store.js';

/** Another of our processes holds the lock for a moment only. A failure that lasts this long is told. */
const NOTICE_MS = 1000;
const MOST_WAIT_MS = 1000;

/** Writes one room to the store, and tries again ever more slowly while it is locked or full. */
export class Writer {
  /** Why nothing can be stored, once that has lasted. */
  trouble: string | undefined;
  #store: Store;
  #room: string;
  #epoch: number;
  #failedAt: number | undefined;
  #notBefore = 0;

  constructor(store: Store, room: string, epoch: number) {
    this.#store = store;
    this.#room = room;
    this.#epoch = epoch;
  }

  /** Whether another process has written to the room. */
  isOutdated(): boolean {
    try {
      return this.#store.epochOf(this.#room) !== this.#epoch;
    } catch {
      return false;
    }
  }

  /** `now` tries even if the last try was a moment ago. */
  write(writes: Writes, now: boolean): 'stored' | 'waiting' | 'outdated' {
    const time = performance.now();
    if (!now && time < this.#notBefore) return 'waiting';
    try {
      this.#store.write(this.#room, this.#epoch, writes);
    } catch (error) {
      if (error instanceof OutdatedError) return 'outdated';
      const lasted = time - (this.#failedAt ??= time);
      this.#notBefore = time + Math.min(lasted / 4, MOST_WAIT_MS);
      if (lasted >= NOTICE_MS && !this.trouble)
        console.error(
          `The store cannot take the room ${JSON.stringify(this.#room)}: ${(this.trouble = causeOf(error))}. Its changes wait.`,
        );
      return 'waiting';
    }
    if (this.trouble) console.log(`The store has taken the room ${JSON.stringify(this.#room)} again.`);
    this.#epoch++;
    this.#notBefore = 0;
    this.trouble = this.#failedAt = undefined;
    return 'stored';
  }
}
