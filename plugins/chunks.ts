/** The code that a plugin saves with the logic, cut into chunks so that a workspace can leave features out. */
import type { Puzzle } from '../puzzles/definition.js';

export interface Chunk {
  /** The chunks that must run before it. */
  imports: number[];
  /** A function's source. The function takes the exports of those chunks, and returns its own. */
  code: string;
}

/** What a plugin's `init.plug` writes its code from. */
export interface PluginCode {
  /** The variable that the code declares. */
  variable: string;
  /** Names this build. Logic of the same build shares the chunks that have run, and with them one runtime. */
  buildId: string;
  /** By their numbers, which count upwards from those that import nothing. */
  chunks: Record<number, Chunk>;
  /** The chunk that exports `start`. */
  entry: number;
  /** The chunk that exports each feature, in the order in which the features are added. */
  features: Record<string, number>;
  /** The simplifier as a data URL, by its file name. It is saved only where levels of detail are made. */
  simplifier: Record<string, string>;
  /** The features that the plugin cannot do without. */
  always: string[];
  /** By block type. */
  needs: Record<string, Pick<Puzzle, 'needs' | 'needsIf'>>;
}

/** The numbers of these chunks and of all that they import, in the order in which they run. */
export function withImports(chunks: Record<number, Chunk>, roots: number[]): number[] {
  const needed = new Set(roots);
  for (const number of needed) for (const imported of chunks[number]!.imports) needed.add(imported);
  return [...needed].sort((a, b) => a - b);
}
