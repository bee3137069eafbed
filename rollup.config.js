import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import typescript from '@rollup/plugin-typescript';
import { readFileSync, rmSync } from 'node:fs';
import { transformSync } from 'oxc-transform';
import { assemble } from './scripts/assemble.js';
import { minify, OLDEST_BROWSER } from './scripts/minify.js';
import { savedChunks } from './scripts/saved-chunks.js';

const script = { format: 'iife', name: 'bundle' };
const module = { format: 'es' };

/** Entry, output file, and output options. */
const BUNDLES = [
  ['runtime/script', 'dist/verge3d-prefab.js', { format: 'iife' }],
  ['runtime/index', 'dist/verge3d-prefab.module.js', module],
  ['runtime/features/loading/workers/meshopt', 'dist/decoders/meshopt.js', { format: 'iife' }],
  ['runtime/features/detail/worker/main', 'dist/decoders/simplifier.js', { format: 'iife' }],
  ['runtime/features/loading/workers/draco', '.build/bundles/draco.js', { format: 'iife' }],
  ['sync/script', 'dist/verge3d-prefab-sync.js', { format: 'iife' }],
  ['sync/index', 'dist/verge3d-prefab-sync.module.js', module],
  ['server/index', 'dist/server.js', module],
  ['plugins/editor/init', '.build/bundles/init.js', script],
  ['plugins/editor/block', '.build/bundles/block.js', script],
  ['plugins/editor/names', '.build/bundles/names.js', script],
  ['examples/demo/main', '.build/bundles/demo.js', module],
  ['examples/forest/main', '.build/bundles/forest.js', module],
  ['cli/compressor/index', 'dist/compressor.js', module],
  ['cli/index', 'dist/cli.js', { ...module, banner: '#!/usr/bin/env node' }],
];

/** The entries that a bundler can shake: one file for each of the source's. Their names in `dist`. */
const MODULES = {
  'runtime/index': 'index',
  'runtime/core': 'core',
  'runtime/features': 'features',
  'runtime/decoder-urls': 'decoder-urls',
};

/** What plugins save with the logic: each plugin's own code, and each feature. */
const featureImports = readFileSync('runtime/all-features.ts', 'utf8').matchAll(
  /import \{ (\w+) \} from '\.\/(.+)\.js'/g,
);
const SAVED = {
  Prefab: 'puzzles/prefab/index',
  PrefabSync: 'puzzles/sync/index',
  ...Object.fromEntries([...featureImports].map(([, name, path]) => [name, `runtime/${path}`])),
};

const isPackage = (id) => /^[@a-z\d]/.test(id) && !/^[a-z]:/i.test(id);
const bundledPackages = new Set();

/** TypeScript runs once, into `.build`; the bundles are made from that. */
const compile = {
  input: [
    ...BUNDLES.map(([entry]) => entry),
    ...Object.keys(MODULES),
    ...Object.values(SAVED),
    'plugins/pack',
    'plugins/help',
    'plugins/toolboxes',
  ].map((entry) => `./${entry}.ts`),
  external: isPackage,
  treeshake: false,
  output: { dir: '.build', format: 'es', preserveModules: true, preserveModulesRoot: '.' },
  plugins: [
    {
      name: 'clean',
      buildStart: () => ['dist', '.build'].forEach((folder) => rmSync(folder, { recursive: true, force: true })),
    },
    typescript({ noEmit: false, noEmitOnError: true, declaration: true, outDir: '.build', rootDir: '.' }),
  ],
};

/** Libraries may use newer syntax than the oldest browser that we support. */
const lowerSyntax = {
  name: 'lower-syntax',
  transform(source, id) {
    if (!id.includes('node_modules')) return null;
    const { code, errors } = transformSync(id.replace('\0', '').split('?')[0], source, { target: OLDEST_BROWSER });
    if (errors.length) this.error(errors[0].message);
    return code;
  },
};

const minified = { name: 'minify', renderChunk: (source, { fileName }) => minify(fileName, source) };

const notePackages = {
  name: 'note-packages',
  moduleParsed({ id }) {
    const name = /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id.replaceAll('\\', '/'))?.[1];
    if (name) bundledPackages.add(name);
  },
};

const libraries = () => [nodeResolve({ browser: true }), commonjs(), lowerSyntax, notePackages];

const bundles = BUNDLES.map(([entry, file, options]) => ({
  input: `.build/${entry}.js`,
  external: (id) =>
    id.startsWith('node:') ||
    (entry.startsWith('server/') && isPackage(id)) ||
    (entry.startsWith('cli/') && /^(meshopt|7z|sharp|ktx2)/.test(id)),
  // Modules stay readable; the user's bundler minifies them.
  output: { file, ...options, plugins: options.format === 'iife' ? [minified] : [] },
  plugins: libraries(),
}));

const modules = {
  input: Object.keys(MODULES).map((entry) => `.build/${entry}.js`),
  output: {
    dir: 'dist',
    format: 'es',
    preserveModules: true,
    preserveModulesRoot: '.build',
    // npm leaves a folder named node_modules out of a package.
    entryFileNames: ({ name }) => `${MODULES[name] ?? `modules/${name.replace('node_modules', 'libraries')}`}.js`,
  },
  plugins: libraries(),
};

const saved = {
  input: Object.fromEntries(Object.entries(SAVED).map(([name, entry]) => [name, `.build/${entry}.js`])),
  preserveEntrySignatures: 'allow-extension',
  // Otherwise a chunk would import every module that a feature's index names, needed or not.
  treeshake: { moduleSideEffects: false },
  output: { dir: '.build/saved', format: 'es', hoistTransitiveImports: false },
  plugins: [
    ...libraries(),
    savedChunks('chunks.json'),
    { name: 'assemble', writeBundle: () => assemble([...bundledPackages]) },
  ],
};

export default [compile, ...bundles, modules, saved];
