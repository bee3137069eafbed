import { Bucket } from '../../common/bucket.js';

export interface Step {
  /** In each frame, before and after traits and systems move things. */
  before?(): void;
  after?(): void;
  end?(): void;
}

const run = (step: Step, phase: 'before' | 'after') => step[phase]?.();

/** Work for each frame that lasts until it is stopped, or the app is disposed. */
export class Steps {
  #all = new Bucket<Step>();

  /** Returns a function that stops it. */
  add(step: Step): () => void {
    this.#all.add(step);
    return () => {
      this.#all.delete(step);
      step.end?.();
    };
  }

  run(phase: 'before' | 'after'): void {
    this.#all.each(run, phase);
  }

  dispose(): void {
    for (const step of this.#all) step.end?.();
  }
}
