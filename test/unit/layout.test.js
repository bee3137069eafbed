import { ESLint } from 'eslint';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const sources = readdirSync('runtime', { recursive: true }).filter((file) => file.endsWith('.ts'));

/** ESLint's rule against circles passes over imports of types. */
test('no files of the runtime import each other in a circle, not even for types', () => {
  const importsOf = (file) =>
    ts
      .preProcessFile(readFileSync(join('runtime', file), 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => join(dirname(file), fileName.replace(/js$/, 'ts')));
  const done = new Set();
  const circles = [];
  const visit = (file, chain) => {
    if (chain.includes(file)) circles.push([...chain.slice(chain.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...chain, file]);
    done.add(file);
  };
  for (const file of sources) visit(file, []);
  expect(done.size).toBeGreaterThan(100);
  expect(circles).toEqual([]);
});

test.each([
  ['runtime/engine/app/frame.ts', '../../scene/world.js', true],
  ['runtime/entities/pool.ts', '../loading/json.js', true],
  ['runtime/api/app.ts', '../install.js', true],
  ['runtime/instancing/tracking/node.ts', '../batching/cell.js', true],
  ['runtime/scene/world.ts', '../../puzzles/inputs.js', true],
  ['runtime/instancing/batching/cell.ts', '../tracking/node.js', false],
])('ESLint on an import in %s of %s: refused is %s', async (filePath, from, refused) => {
  const [{ messages }] = await new ESLint().lintText(`export type * from '${from}';\n`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(refused ? ['import/no-restricted-paths'] : []);
});

test('only the entry points and install lie directly in runtime/', () => {
  expect(sources.filter((file) => dirname(file) === '.').sort()).toEqual(['index.ts', 'install.ts', 'script.ts']);
});
