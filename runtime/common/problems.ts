import { type Fault, messageOf, PrefabError, type ProblemCode } from './errors.js';

export interface Problem {
  code: ProblemCode;
  /** The name of the object, archetype or puzzle at fault. */
  object: string;
  message: string;
}

const MOST = 1000;

/** Faults that must not stop a load or a frame. Each is logged and listed once. */
export class Problems {
  #seen = new Map<string, Problem>();
  #announce: (problem: Problem) => void;

  constructor(announce: (problem: Problem) => void) {
    this.#announce = announce;
  }

  add(code: ProblemCode, object: string, message: string, cause?: unknown): void {
    // Entity names end in a serial number; one fault in a thousand entities is one problem.
    const key = `${code}|${object}|${message}`.replace(/#\d+/g, '#');
    if (this.#seen.has(key) || this.#seen.size >= MOST) return;
    const problem = { code, object, message };
    this.#seen.set(key, problem);
    console.warn('%s', `prefab [${code}] ${object}: ${message}`, ...(cause ? [cause] : []));
    this.#announce(problem);
  }

  caught(object: string, error: unknown, where = 'A callback'): void {
    if (error instanceof PrefabError) this.add(error.code, object, error.message);
    else this.add('callback-error', object, `${where} threw: ${messageOf(error)}`, error);
  }

  /** Runs the user's code, or code that reads the user's data. */
  guard<T>(object: string, where: string, run: () => T): T | undefined {
    try {
      return run();
    } catch (error) {
      this.caught(object, error, where);
      return undefined;
    }
  }

  about(object: string): Fault {
    return (code, message) => this.add(code, object, message);
  }

  /** Drops problems that no longer hold. */
  forget(code?: ProblemCode, object?: string): void {
    for (const [key, problem] of this.#seen) {
      if ((code ?? problem.code) === problem.code && (object ?? problem.object) === problem.object)
        this.#seen.delete(key);
    }
  }

  list(): Problem[] {
    return [...this.#seen.values()].map((problem) => ({ ...problem }));
  }
}
