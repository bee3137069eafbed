import type { ProblemCode } from '../../common/errors.js';
import type { Problem } from '../../common/problems.js';
import { emptyInstancingReport, type InstancingReport, reportDetail } from '../../features/instancing/report.js';
import type { World } from '../scene/world.js';
import { type Row, showInspector, type Table } from '../../features/inspector/panel.js';
import { type PoolReport, statsOf } from './pools.js';
import type { Section } from './section.js';

export interface Report {
  archetypes: Record<string, PoolReport>;
  /** The names of the markers, and the surfaces of scatters, that wait for their archetype. */
  pending: string[];
  instancing: InstancingReport;
  problems: Problem[];
}

export interface DiagnosticsMethods {
  report(): Report;
  /** Lists a problem, for code that is built on this API. */
  addProblem(code: ProblemCode, object: string, message: string): void;
  showInspector(show?: boolean): void;
}

function reportOf(world: World): Report {
  world.adopt();
  world.removals.settle();
  return {
    archetypes: Object.fromEntries(
      world.store.archetypesInUse().map(({ name, pool: { live, idle, created } }) => [name, { live, idle, created }]),
    ),
    pending: [
      ...[...world.staging.spawner.waiting].map(({ name }) => name),
      ...[...world.staging.scattering.waiting].map(({ object }) => object.name),
    ],
    instancing: reportDetail(
      world.instancing.report(),
      world.scatters.all().flatMap(({ meshes }) => meshes),
    ),
    problems: world.problems.list(),
  };
}

function tablesOf(world: World): Table[] {
  const { archetypes, pending, instancing, problems } = reportOf(world);
  const pools = Object.keys(archetypes).map((archetype): Row => {
    const { live, idle, peak, suggestedSize } = statsOf(world, archetype);
    return [[archetype, live, idle, peak, suggestedSize], { archetype }];
  });
  return [
    [['Pools', 'live', 'idle', 'peak', 'suggested'], pools],
    [
      ['Instancing'],
      [
        [
          [
            `Meshes: ${instancing.instanced}, batches: ${instancing.batches}, draw calls saved: ${instancing.drawCallsSaved}`,
          ],
        ],
        ...(instancing.trianglesSaved
          ? [[[`Triangles saved by level of detail: ${instancing.trianglesSaved.toLocaleString('en')}`]] as Row]
          : []),
      ],
    ],
    [['Not instanced'], instancing.skipped.map(({ object, reason }) => [[object, reason], { object }])],
    [['Not simplified'], instancing.unsimplified.map(({ object, reason }) => [[object, reason], { object }])],
    [['Waiting markers'], pending.map((object) => [[object], { object }])],
    [['Problems'], problems.map(({ code, object, message }) => [[object, `${message} (${code})`], { object }])],
  ];
}

export const diagnosticsApi: Section<DiagnosticsMethods> = {
  methods: {
    report() {
      return reportOf(this);
    },
    addProblem(code, object, message) {
      return this.problems.add(code, String(object), String(message));
    },
    showInspector(shown = true) {
      const expectsTags = shown && this.instancingMode === 'tagged' && reportOf(this).instancing.instanced === 0;
      if (expectsTags) this.explainMissingProps();
      showInspector(this, shown && (() => tablesOf(this)));
    },
  },
  withoutApp: { report: () => ({ archetypes: {}, pending: [], instancing: emptyInstancingReport(), problems: [] }) },
};
