/** The packages that only one command needs are fetched when it first runs, and kept out of the user's project. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../runtime/common/errors.js';
import { UsageError } from './usage.js';

function cacheFolder(): string {
  const { VERGE3D_PREFAB_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  return VERGE3D_PREFAB_CACHE || join(LOCALAPPDATA || XDG_CACHE_HOME || join(homedir(), '.cache'), 'verge3d-prefab');
}

/** In a folder of its own until it is whole, as two commands may start at once. */
function install(folder: string, files: Record<string, string>): void {
  mkdirSync(dirname(folder), { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(draft, name), text);
    const command = 'npm install --no-audit --no-fund --loglevel=error';
    if (spawnSync(command, { cwd: draft, shell: true, stdio: 'inherit' }).status !== 0) throw new Error('npm failed');
    renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** Imports a bundle of `dist/` beside the packages that it needs. `what` names them for the user. */
export async function importWithPackages<T>(bundle: string, packages: string[], what: string): Promise<T> {
  const url = new URL(bundle, import.meta.url);
  // A clone has them all.
  if (packages.every((name) => existsSync(new URL(`../node_modules/${name}`, url))))
    return (await import(url.href)) as T;
  const { devDependencies } = JSON.parse(readFileSync(new URL('../package.json', url), 'utf8')) as {
    devDependencies: Record<string, string>;
  };
  const dependencies = Object.fromEntries(packages.map((name) => [name, devDependencies[name]]));
  const files = {
    'package.json': JSON.stringify({ private: true, type: 'module', dependencies }),
    [bundle]: readFileSync(url, 'utf8'),
  };
  const hash = createHash('sha256')
    .update(JSON.stringify([files, process.platform, process.arch]))
    .digest('hex');
  const folder = join(cacheFolder(), `${bundle.split('.')[0]}-${hash.slice(0, 12)}`);
  // A cleaner of caches may have taken some of it.
  if (!packages.every((name) => existsSync(join(folder, 'node_modules', name, 'package.json')))) {
    console.log(`Installing ${what} into ${folder}. This happens once.`);
    try {
      rmSync(folder, { recursive: true, force: true });
      install(folder, files);
    } catch (error) {
      throw new UsageError(
        `Cannot install ${what} (${messageOf(error)}). Check the connection, or set VERGE3D_PREFAB_CACHE to a folder that can be written.`,
      );
    }
  }
  return (await import(pathToFileURL(join(folder, bundle)).href)) as T;
}
