import { reportOf } from '../../core/api/diagnostics.js';
import { statsOf } from '../../core/api/pools.js';
import type { Section } from '../../core/api/section.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { Row } from '../../core/scene/report.js';
import type { World } from '../../core/scene/world.js';
import { openPanel } from './panel.js';
import type { Table } from '../../core/scene/report.js';

export interface InspectorMethods {
  showInspector(show?: boolean): void;
}

function tablesOf(world: World): Table[] {
  const report = reportOf(world);
  const pools = Object.keys(report.archetypes).map((archetype): Row => {
    const { live, idle, peak, suggestedSize } = statsOf(world, archetype);
    return [[archetype, live, idle, peak, suggestedSize], { archetype }];
  });
  return [
    [['Pools', 'live', 'idle', 'peak', 'suggested'], pools],
    ...world.states.with('tables').flatMap((state) => state.tables(report)),
    [['Waiting markers'], report.pending.map((object) => [[object], { object }])],
    [['Problems'], report.problems.map(({ code, object, message }) => [[object, `${message} (${code})`], { object }])],
  ];
}

export class Inspector implements FeatureState {
  #world: World;
  #closePanel: (() => void) | undefined;

  constructor(world: World) {
    this.#world = world;
  }

  open(): void {
    const world = this.#world;
    const report = reportOf(world);
    if (!world.states.with('isInUse').some((state) => state.isInUse(report))) world.explainMissingProps();
    this.#closePanel = openPanel(world, () => tablesOf(world));
  }

  dispose(): void {
    this.#closePanel?.();
    this.#closePanel = undefined;
  }
}

export const inspectorApi: Section<InspectorMethods> = {
  methods: {
    showInspector(shown = true) {
      const inspector = this.get(Inspector);
      inspector.dispose();
      if (shown) inspector.open();
    },
  },
};
