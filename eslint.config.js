import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What the tests' pages define: see test/support/page.js. */
const PAGE_GLOBALS =
  `v3d engine prefab app demo ready Blockly round newApp load append find sleep placeOf pools problems tick thrown
  drawCalls picture countPixels differing againstStock screenOf light lookFrom sync events share shared one loaded`.split(
    /\s+/,
  );

/** For each layer, the sibling folders that it must not import. Data flows one way: glTF, specs, entities, batches. */
const LAYERS = {
  common: ['engine', 'markers', 'entities', 'instancing', 'loading', 'traits', 'saving'],
  engine: ['common', 'markers', 'entities', 'instancing', 'loading', 'traits', 'saving'],
  markers: ['engine', 'entities', 'instancing', 'loading', 'traits', 'saving'],
  entities: ['markers', 'instancing', 'loading', 'traits', 'saving'],
  instancing: ['markers', 'entities', 'loading', 'traits', 'saving'],
  loading: ['markers', 'entities', 'instancing', 'traits', 'saving'],
  traits: ['markers', 'instancing', 'loading', 'saving'],
};

export default typescript.config(
  { ignores: ['dist', '.build', 'test-results'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  {
    files: ['test/**/*.js', 'scripts/write-docs.js'],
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
  ...Object.entries(LAYERS).map(([layer, others]) => ({
    files: [`runtime/${layer}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns: others.map((other) => `../${other}/*`) }] },
  })),
);
