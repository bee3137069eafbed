import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { puzzleReference, recipesPage } from '../../scripts/puzzle-reference.js';
import { hintOf } from '../../.build/plugins/sockets.js';
import { headingOf, PLUGINS, puzzlesOf } from '../../.build/plugins/toolboxes.js';
import { ROOT } from '../../scripts/site.js';
import { PAGES, readPage } from '../support/samples.js';

const anchorsOf = (page) =>
  [...readPage(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title.toLowerCase().replaceAll("'", '').replaceAll(' ', '-'),
  );

test('the puzzle reference is up to date; if not, run "npm run docs"', () => {
  expect(readPage('docs/puzzles.md')).toBe(puzzleReference());
  expect(readPage('docs/recipes.md')).toBe(recipesPage());
});

test.each(PLUGINS)('$name has a hint in each socket, and two pictures of each puzzle on its help page', (plugin) => {
  const inputs = puzzlesOf(plugin).flatMap((puzzle) => puzzle.inputs);
  expect(inputs.filter(({ kind, shadow }) => kind === 'value' && !shadow)).toEqual([]);
  expect(inputs.filter((input) => input.kind === 'value' && !hintOf(input))).toEqual([]);
  const folder = `dist/plugins/${plugin.name}`;
  const pictures = [...readPage(`${folder}/help.html`).matchAll(/src="([^"]+)"/g)].map(([, path]) => path);
  expect(pictures.filter((path) => existsSync(join(ROOT, folder, path)))).toHaveLength(2 * puzzlesOf(plugin).length);
});

test('each puzzle has a heading of its own, in which no word is doubled', () => {
  const headings = PLUGINS.flatMap(puzzlesOf).map(headingOf);
  expect(headings.filter((each, i) => !each || headings.indexOf(each) !== i || /\b(\w+) \1\b/.test(each))).toEqual([]);
});

test('each problem code has its section', () => {
  const codes = /type ProblemCode =([^;]*)/.exec(readPage('runtime/common/errors.ts'))[1].match(/[a-z-]+/g);
  expect(anchorsOf('docs/troubleshooting.md').slice(1)).toEqual(codes);
});

test('every link and picture leads somewhere', () => {
  const links = PAGES.flatMap((page) =>
    [...readPage(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, file, anchor]) => [
      file ? join(dirname(page), file) : page,
      anchor,
    ]),
  );
  expect(links.length).toBeGreaterThan(50);
  expect(
    links.filter(([file, anchor]) => !existsSync(join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor))),
  ).toEqual([]);
});
