import { Bucket } from '../../common/bucket.js';
import { checkFunction } from '../../common/options.js';
import type { Problems } from '../../common/problems.js';
import type { Object3D } from '../../engine/types.js';
import type { Filter, Queries } from './queries.js';

export type SystemFunction = (entity: Object3D, dt: number) => void;

interface System {
  matches: Bucket<Object3D>;
  visit: SystemFunction;
}

/** Functions that run each frame for each match of a query, in the order in which they were added. */
export class Systems {
  #systems = new Bucket<System>();
  #queries: Queries;
  #problems: Problems;

  constructor(queries: Queries, problems: Problems) {
    this.#queries = queries;
    this.#problems = problems;
  }

  add(filter: Filter, run: SystemFunction): () => void {
    checkFunction('A system', run);
    let stopped = false;
    let reported = false;
    const visit: SystemFunction = (entity, dt) => {
      try {
        if (!stopped) run(entity, dt);
      } catch (error) {
        if (!reported) this.#problems.caught(entity.name, error, `The system for ${JSON.stringify(filter)}`);
        reported = true;
      }
    };
    const system = { matches: this.#queries.get(filter), visit };
    this.#systems.add(system);
    return () => {
      stopped = true;
      this.#systems.delete(system);
    };
  }

  update(dt: number): void {
    this.#systems.each(runSystem, dt);
  }
}

function runSystem(system: System, dt: number): void {
  system.matches.each(system.visit, dt);
}
