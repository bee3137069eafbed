/** The text of docs/puzzles.md, from the built definitions. */
import { notesOf } from '../.build/plugins/help.js';
import { headingOf, PLUGINS, sectionsOf } from '../.build/plugins/toolboxes.js';
import { RECIPES } from '../examples/recipes.js';

const INTRO = `<!-- Written by "npm run docs" from the definitions in puzzles/. -->

# Puzzles

These puzzles name objects and write vectors as Verge3D's own puzzles do, so you can plug them into each other. An empty
input does nothing. Inside a "when" or "for each" puzzle, **this entity** is the entity that the puzzle is running for.

Three puzzles hold a name, and each has its own colour and sign: ◆ is an archetype, ● a parameter, and ★ a trait. To see what
fits a socket, hold the mouse over its label. In the editor, right-click a puzzle and choose **Help** to open its entry.

The pictures here and in the [recipes](recipes.md) are from the demo. The Puzzles editor draws the same inputs in its own style.`;

export const pictureOf = (plugin, puzzle) => `images/puzzles/${plugin.name}-${puzzle.type}.png`;

export function puzzleReference() {
  const entry = (plugin, puzzle) => [
    `### ${headingOf(puzzle)}`,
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
