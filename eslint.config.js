import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import { readdirSync } from 'node:fs';
import typescript from 'typescript-eslint';

/** What the tests' pages define: see test/support/page.js. */
const PAGE_GLOBALS =
  `v3d engine prefab app demo ready Blockly round newApp load append find sleep placeOf pools problems tick thrown
  drawCalls picture countPixels differing againstStock screenOf light lookFrom sync events share shared one loaded
  trianglesDrawn meanError models plant row both lamp state leftovers empty pictures ground wakeAll recordedScatter wood at
  walker boneOf reasons advance bothWays changedPixels setUp finishes named design frame drawn counts meanX`.split(
    /\s+/,
  );

/** A folder imports only from the rows above it; `*` stands for the files that lie directly in the parent folder. */
const LAYOUT = {
  runtime: [['common'], ['engine'], ['core'], ['features'], ['*']],
  'runtime/core': [['markers'], ['entities'], ['traits'], ['scene'], ['api'], ['*']],
  'runtime/features/instancing': [['math'], ['tracking', 'culling'], ['batching'], ['*']],
  '.': [['runtime'], ['sync'], ['server', 'puzzles'], ['plugins'], ['cli', 'examples']],
};

const ZONES = Object.entries(LAYOUT).flatMap(([parent, rows]) =>
  rows.flatMap((row, i) =>
    row
      .filter((folder) => folder !== '*')
      .map((folder) => ({
        target: `${parent}/${folder}/**`,
        from: rows
          .slice(i)
          .flat()
          .flatMap((other) => (other === folder ? [] : other === '*' ? `${parent}/*.ts` : `${parent}/${other}/**`)),
        message: 'A folder imports only from the rows above it: see docs/architecture.md.',
      })),
  ),
);

const FEATURES = readdirSync(new URL('runtime/features', import.meta.url));

const FEATURE_ZONES = FEATURES.map((feature) => ({
  target: FEATURES.filter((other) => other !== feature).map((other) => `runtime/features/${other}`),
  from: `runtime/features/${feature}`,
  except: ['./index.ts'],
  message: 'A feature uses another only through its index.ts: see docs/architecture.md.',
}));

export default typescript.config(
  { ignores: ['dist', '.build', 'test-results'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  {
    files: ['test/**/*.js', 'scripts/picture-puzzles.js', 'scripts/guides/*.js'],
    languageOptions: {
      globals: {
        ...globals.browser,
        gc: 'readonly',
        ...Object.fromEntries(PAGE_GLOBALS.map((name) => [name, 'readonly'])),
      },
    },
    rules: { 'no-redeclare': ['error', { builtinGlobals: false }] },
  },
  { files: ['**/*.ts'], extends: [typescript.configs.recommended], rules: { eqeqeq: ['error', 'smart'] } },
  {
    files: ['**/*.ts'],
    plugins: { import: importX },
    settings: { 'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts'] } })] },
    rules: {
      'import/no-restricted-paths': ['error', { zones: [...ZONES, ...FEATURE_ZONES] }],
      'import/no-mutable-exports': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
    },
  },
);
