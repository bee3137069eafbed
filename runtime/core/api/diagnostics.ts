import type { ProblemCode } from '../../common/errors.js';
import type { Report } from '../scene/report.js';
import type { World } from '../scene/world.js';
import type { Section } from './section.js';

export interface DiagnosticsMethods {
  report(): Report;
  /** Lists a problem, for code that is built on this API. */
  addProblem(code: ProblemCode, object: string, message: string): void;
  /** Resolves once background work, such as making levels of detail, is done. */
  idle(): Promise<void>;
}

export function reportOf(world: World): Report {
  world.adopt();
  world.removals.settle();
  const pools = world.store
    .archetypesInUse()
    .map(({ name, pool: { live, idle, created } }) => [name, { live, idle, created }]);
  const report = {
    archetypes: Object.fromEntries(pools),
    pending: [...world.staging.spawner.waiting].map(({ name }) => name),
  } as Report;
  world.states.tell('report', report);
  report.problems = world.problems.list();
  return report;
}

export const diagnosticsApi: Section<DiagnosticsMethods> = {
  methods: {
    report() {
      return reportOf(this);
    },
    addProblem(code, object, message) {
      return this.problems.add(code, String(object), String(message));
    },
    async idle() {
      // The end of one feature's work may start another's.
      for (;;) {
        const work = this.states.with('pendingWork').flatMap((state) => state.pendingWork() ?? []);
        if (!work.length) return;
        await Promise.all(work);
      }
    },
  },
  withoutApp: { idle: () => Promise.resolve() },
};
