/** Installs the dependencies and builds, if either is out of date. It uses nothing but Node, as it runs on a fresh clone. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const SOURCES = [
  'runtime',
  'puzzles',
  'plugins',
  'sync',
  'server',
  'cli',
  'blender',
  'examples',
  'scripts',
  'docs/images',
  'rollup.config.js',
  'package.json',
];

function changedAt(path) {
  if (!existsSync(path)) return 0;
  const stat = statSync(path);
  return Math.max(
    stat.mtimeMs,
    ...(stat.isDirectory() ? readdirSync(path).map((name) => changedAt(join(path, name))) : []),
  );
}

function npm(command) {
  const { status } = spawnSync(`npm ${command}`, { stdio: 'inherit', shell: true });
  if (status !== 0) process.exit(status ?? 1);
}

// npm writes this file at the end of an install, a moment after the lock file.
if (changedAt('node_modules/.package-lock.json') + 5000 < changedAt('package-lock.json'))
  npm('ci --ignore-scripts --no-audit --no-fund');
if (changedAt('dist/verge3d-prefab-blender.zip') < Math.max(...SOURCES.map(changedAt))) npm('run build');
