/** The text of docs/puzzles.md, from the built definitions. */
import { notesOf } from '../.build/plugins/help.js';
import { PLUGINS, sectionsOf, sentenceOf } from '../.build/plugins/toolboxes.js';
import { RECIPES } from '../examples/recipes.js';

const INTRO = `<!-- Written by "npm run docs" from the definitions in puzzles/. -->

# Puzzles

Objects travel by name, and vectors in the scene's own coordinates, so these plug into stock puzzles. An empty input does
nothing. Inside a "when" or "for each" puzzle, **this entity** is the one at hand. The pictures are from the demo, as are those of the [recipes](recipes.md); the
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

export function recipesPage() {
  const intro = `<!-- Written by "npm run docs" from examples/recipes.js. -->

# Recipes

Small uses of the [puzzles](puzzles.md), with the names of the demo's yard. Purple puzzles are Verge3D's own. The demo's
planner, shooter and crowd are whole programs.`;
  const entries = RECIPES.flatMap(({ id, title, text }) => [
    `## ${title}`,
    text,
    `![${title}](images/recipes/${id}.png)`,
  ]);
  return [intro, ...entries].join('\n\n') + '\n';
}
