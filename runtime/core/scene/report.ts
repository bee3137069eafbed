import type { Problem } from '../../common/problems.js';

export interface PoolReport {
  live: number;
  idle: number;
  created: number;
}

/** A feature adds its own part here. */
export interface Report {
  archetypes: Record<string, PoolReport>;
  /** The names of the objects, such as markers, that wait for their archetype. */
  pending: string[];
  problems: Problem[];
}

/** One row of a report as it is shown to people: its cells, and what it is about. */
export type Row = [cells: (string | number)[], about?: { object: string } | { archetype: string }];
export type Table = [heading: string[], rows: Row[]];
