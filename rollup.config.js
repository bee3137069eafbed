import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import typescript from '@rollup/plugin-typescript';
import { rmSync } from 'node:fs';
import { minifySync } from 'oxc-minify';
import { transformSync } from 'oxc-transform';
import { assemble } from './scripts/assemble.js';

const OLDEST_BROWSER = 'safari15.4';

const script = { format: 'iife', name: 'bundle' };
const module = { format: 'es' };

/** Entry, output file, and output options. */
const BUNDLES = [
  ['runtime/script', 'dist/verge3d-prefab.js', { format: 'iife' }],
  ['runtime/index', 'dist/verge3d-prefab.module.js', module],
  ['runtime/loading/workers/meshopt', 'dist/decoders/meshopt.js', { format: 'iife' }],
  ['runtime/loading/workers/simplifier', 'dist/decoders/simplifier.js', { format: 'iife' }],
  ['runtime/loading/workers/draco', '.build/bundles/draco.js', { format: 'iife' }],
  ['sync/script', 'dist/verge3d-prefab-sync.js', { format: 'iife' }],
  ['sync/index', 'dist/verge3d-prefab-sync.module.js', module],
  ['server/index', 'dist/server.js', module],
  ['puzzles/sync/index', '.build/bundles/PrefabSync.js', script],
  ['puzzles/prefab/index', '.build/bundles/Prefab.js', script],
  ['plugins/editor/block', '.build/bundles/block.js', script],
  ['plugins/editor/names', '.build/bundles/names.js', script],
  ['examples/demo/main', '.build/bundles/demo.js', module],
  ['examples/forest/main', '.build/bundles/forest.js', module],
  ['cli/compressor/index', 'dist/compressor.js', module],
  ['cli/index', 'dist/cli.js', { ...module, banner: '#!/usr/bin/env node' }],
];

const isPackage = (id) => /^[@a-z\d]/.test(id) && !/^[a-z]:/i.test(id);
const bundledPackages = new Set();

/** TypeScript runs once, into `.build`; the bundles are made from that. */
const compile = {
  input: [...BUNDLES.map(([entry]) => entry), 'plugins/pack', 'plugins/help', 'plugins/toolboxes'].map(
    (entry) => `./${entry}.ts`,
  ),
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

const minify = {
  name: 'minify',
  renderChunk(source, { fileName }) {
    const { code, errors } = minifySync(fileName, source, {
      compress: { target: OLDEST_BROWSER },
      codegen: { legalComments: 'none' },
    });
    if (errors.length) this.error(errors[0].message);
    // It writes line breaks in strings as they are, and Blockly trims and indents the lines of generated code.
    return code.trimEnd().replaceAll('\n', '\\n');
  },
};

const bundles = BUNDLES.map(([entry, file, options], i) => ({
  input: `.build/${entry}.js`,
  external: (id) =>
    id.startsWith('node:') ||
    (entry.startsWith('server/') && isPackage(id)) ||
    (entry.startsWith('cli/') && /^(meshopt|7z)/.test(id)),
  // Modules stay readable; the user's bundler minifies them.
  output: {
    file,
    ...options,
    plugins: options.format === 'iife' ? [minify] : [],
  },
  plugins: [
    nodeResolve({ browser: true }),
    commonjs(),
    lowerSyntax,
    {
      name: 'assemble',
      moduleParsed: ({ id }) =>
        void bundledPackages.add(/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id.replaceAll('\\', '/'))?.[1]),
      writeBundle: () => i === BUNDLES.length - 1 && assemble([...bundledPackages].filter(Boolean)),
    },
  ],
}));

export default [compile, ...bundles];
