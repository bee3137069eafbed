/** The text of docs/puzzles.md, from the built definitions. */
import { notesOf } from '../.build/plugins/pack.js';
import { PLUGINS, sectionsOf, sentenceOf } from '../.build/plugins/toolboxes.js';

const INTRO = `<!-- Written by "npm run docs" from the definitions in puzzles/. -->

# Puzzles

Objects travel by name, and vectors in the scene's own coordinates, so these plug into stock puzzles. An empty input does
nothing. Inside a "when" or "for each" puzzle, **this entity** is the one at hand. The pictures are from the demo; the
Puzzles editor draws the same inputs in its own style.`;

export const pictureOf = (plugin, puzzle) => `images/puzzles/${plugin.name}-${puzzle.type}.png`;

export function puzzleReference() {
  const entry = (plugin, puzzle) => [
    `### ${sentenceOf(puzzle)}`,
    `![${plugin.name}/${puzzle.type}](${pictureOf(plugin, puzzle)})`,
    puzzle.tooltip,
    notesOf(puzzle)
      .map((note) => `- ${note}`)
      .join('\n'),
  ];
  const sections = PLUGINS.flatMap((plugin) =>
    sectionsOf(plugin).flatMap(([name, puzzles]) => [
      `## ${name}`,
      ...puzzles.flatMap((puzzle) => entry(plugin, puzzle)),
    ]),
  );
  return [INTRO, ...sections].filter(Boolean).join('\n\n') + '\n';
}
