import type { Puzzle } from '../puzzles/definition.js';
import { groups } from '../puzzles/prefab/index.js';
import { syncPuzzles } from '../puzzles/sync/puzzles.js';
import type { FeatureName } from '../runtime/all-features.js';

export interface Plugin {
  /** The folder's name, and the first part of its block types. */
  name: string;
  label: string;
  colour: string;
  /** The variable in the generated logic. Blockly never gives a user's variable a dollar sign. */
  variable: string;
  /** The features that are saved whatever the workspace uses. Any file that is loaded later may be compressed. */
  always: FeatureName[];
  /** Puzzles that stand at the top of the plugin's category. */
  top: Puzzle[];
  /** No name repeats that of a stock category. */
  categories: [name: string, puzzles: Puzzle[]][];
}

export const PLUGINS: Plugin[] = [
  {
    name: 'Prefab',
    label: 'Prefab',
    colour: '#2a8f7f',
    variable: '$prefab',
    always: ['loading'],
    top: groups.setup,
    categories: [
      ['Spawning', groups.spawning],
      ['Pools', groups.pools],
      ['Entity events', groups.events],
      ['Touch and pointer', groups.interaction],
      ['Entities', groups.entities],
      ['Motion', groups.motion],
      ['Entity clips', groups.animations],
      ['Looks', groups.looks],
      ['Finding', groups.lists],
      ['Traits', groups.traits],
      ['Placing', groups.placement],
      ['Catalogue', groups.catalogue],
      ['Sockets', groups.connecting],
      ['Rows', groups.rows],
      ['Undo', groups.undoing],
      ['Inventory', groups.inventory],
      ['Saving', groups.saving],
      ['Instances and glTF', groups.rendering],
    ],
  },
  {
    name: 'PrefabSync',
    label: 'Prefab Sync',
    colour: '#3d78c2',
    variable: '$prefabSync',
    always: ['loading', 'saving'],
    top: syncPuzzles,
    categories: [],
  },
];

export function sectionsOf({ top, label, categories }: Plugin): Plugin['categories'] {
  return [[label, top], ...categories];
}

export function puzzlesOf(plugin: Plugin): Puzzle[] {
  return sectionsOf(plugin).flatMap(([, puzzles]) => puzzles);
}

/** What the help and the docs call a puzzle. */
export function headingOf({ heading, title, inputs }: Puzzle): string {
  return heading ?? title ?? inputs[0]!.label;
}
