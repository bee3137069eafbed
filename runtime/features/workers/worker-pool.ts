import type { Reply } from '../../common/worker-protocol.js';
import { errorOfWorker, startWorker } from './blocking.js';
import { type DecoderName, downloadDecoder, type LocateFile, missingDecoder } from './decoder-files.js';

/** A decoder's memory never shrinks, so idle workers are ended. */
const IDLE_MS = 10_000;

/** Runs one decoder in a few workers, one job each at a time. */
export class WorkerPool {
  #name: DecoderName;
  #locate: LocateFile;
  #files: Promise<ArrayBuffer[]> | undefined;
  /** Each worker, and what ends its current job. */
  #workers = new Map<Worker, (error: Error) => void>();
  #idle: Worker[] = [];
  #waiting: (() => void)[] = [];
  #running = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #disposed = false;

  constructor(name: DecoderName, locate: LocateFile) {
    this.#name = name;
    this.#locate = locate;
  }

  /** Rejects if the decoder cannot be had. A later call tries again. */
  async ready(): Promise<void> {
    try {
      await this.#withWorker(async () => {});
    } catch (error) {
      this.#files = undefined;
      throw missingDecoder(this.#name, error);
    }
  }

  run<Job, Result>(job: Job, transfer: ArrayBuffer): Promise<Result> {
    return this.#withWorker((worker) => this.#ask<Result>(worker, job, [transfer]));
  }

  async #withWorker<T>(use: (worker: Worker) => Promise<T>): Promise<T> {
    clearTimeout(this.#timer);
    if (this.#running < Math.min(4, navigator.hardwareConcurrency || 2)) this.#running++;
    else await new Promise<void>((resume) => this.#waiting.push(resume));
    try {
      const worker = this.#idle.pop() ?? (await this.#start());
      const result = await use(worker);
      this.#idle.push(worker);
      return result;
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else if (--this.#running === 0) this.#timer = setTimeout(() => this.#endAll(), IDLE_MS);
    }
  }

  async #start(): Promise<Worker> {
    const [script, wasm] = await (this.#files ??= downloadDecoder(this.#name, this.#locate));
    if (this.#disposed) throw new Error('the app was disposed');
    // From a blob, as a worker's script must otherwise come from the page's own origin.
    const url = URL.createObjectURL(new Blob([script!], { type: 'text/javascript' }));
    try {
      const worker = startWorker(() => new Worker(url));
      await this.#ask(worker, wasm, []);
      return worker;
    } finally {
      URL.revokeObjectURL(url);
    }
  }

  #ask<Result>(worker: Worker, message: unknown, transfer: ArrayBuffer[]): Promise<Result> {
    return new Promise((resolve, reject) => {
      // After an error, the decoder's memory cannot be trusted.
      const end = (error: Error) => {
        worker.terminate();
        this.#workers.delete(worker);
        reject(error);
      };
      this.#workers.set(worker, end);
      worker.onerror = (event) => {
        // Otherwise the page would hear of it too, as an uncaught error.
        event.preventDefault();
        end(errorOfWorker(event));
      };
      worker.onmessage = ({ data }: MessageEvent<Reply<Result>>) =>
        'error' in data ? end(new Error(data.error)) : resolve(data.result);
      worker.postMessage(message, transfer);
    });
  }

  #endAll(): void {
    for (const end of this.#workers.values()) end(new Error('the app was disposed'));
    this.#idle = [];
  }

  dispose(): void {
    this.#disposed = true;
    clearTimeout(this.#timer);
    this.#endAll();
  }
}
