import { ESLint } from 'eslint';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ALL_FEATURES } from '../../runtime/all-features.ts';
import { CLAIMS } from '../../runtime/placeholders.ts';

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
  ['runtime/engine/app/frame.ts', '../../core/scene/world.js', true],
  ['runtime/core/entities/pool.ts', '../../features/loading/index.js', true],
  ['runtime/core/api/app.ts', '../install.js', true],
  ['runtime/features/instancing/tracking/node.ts', '../batching/cell.js', true],
  ['runtime/core/scene/world.ts', '../../../puzzles/inputs.js', true],
  ['runtime/features/touch/rule.ts', '../spatial/bvh.js', true],
  ['runtime/features/touch/rule.ts', '../../all-features.js', true],
  ['runtime/features/touch/rule.ts', '../spatial/index.js', false],
  ['runtime/features/instancing/batching/cell.ts', '../tracking/node.js', false],
])('ESLint on an import in %s of %s: refused is %s', async (filePath, from, refused) => {
  const [{ messages }] = await new ESLint().lintText(`export type * from '${from}';\n`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(refused ? ['import/no-restricted-paths'] : []);
});

test('only the entry points and their tables lie directly in runtime/', () => {
  expect(sources.filter((file) => dirname(file) === '.').sort()).toEqual([
    'all-features.ts',
    'core.ts',
    'decoder-urls.ts',
    'feature-types.ts',
    'features.ts',
    'index.ts',
    'placeholders.ts',
    'script.ts',
  ]);
});

test('no code outside a feature tests for the name of one of its traits', () => {
  const names = Object.values(CLAIMS).flatMap(({ traits = [] }) => traits);
  const files = [
    ...sources.filter((file) => file.startsWith('core')).map((file) => join('runtime', file)),
    ...readdirSync('sync').map((file) => join('sync', file)),
  ];
  expect(names).toContain('tint');
  expect(files.filter((file) => names.some((name) => readFileSync(file, 'utf8').includes(`'${name}'`)))).toEqual([]);
});

test.each(ALL_FEATURES)('the placeholders of $name stand for all that it claims', (feature) => {
  const { keys = [], traits = [], settings = [], archetypeOptions = [], saveKey } = CLAIMS[feature.name] ?? {};
  // Services, which an app does not name, are stood for by the first feature that requires them.
  const parts = [feature, ...(feature.name === 'loading' ? feature.requires : [])];
  const inherited = (feature.requires ?? []).flatMap((each) => Object.keys(each.settings ?? {}));
  const own = (part) => parts.flatMap((each) => Object.keys(each[part] ?? {})).sort();
  expect((feature.keys ?? []).map(({ name }) => name).sort()).toEqual(keys.toSorted());
  expect(own('traits')).toEqual(traits.toSorted());
  expect(own('settings').filter((name) => settings.includes(name) || !inherited.includes(name))).toEqual(
    settings.toSorted(),
  );
  expect(own('archetypeOptions')).toEqual(archetypeOptions.toSorted());
  expect(feature.save?.key).toBe(saveKey);
});
