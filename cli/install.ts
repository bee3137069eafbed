import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { UsageError } from './usage.js';

export interface Machine {
  platform: string;
  home: string;
  env: Record<string, string | undefined>;
}

const thisMachine = (): Machine => ({ platform: process.platform, home: homedir(), env: process.env });

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Takes the installation itself, or its `puzzles` or `puzzles/plugins` folder. */
function pluginsFolderOf(folder: string): string | undefined {
  const puzzles = [join(folder, 'puzzles'), folder, dirname(folder)].find(
    (path) =>
      basename(path).toLowerCase() === 'puzzles' &&
      ['plugins', 'puzzles.min.js'].some((name) => existsSync(join(path, name))),
  );
  return puzzles && join(puzzles, 'plugins');
}

function foldersIn(place: string, pattern: RegExp): string[] {
  try {
    return readdirSync(place).flatMap((name) => (pattern.test(name) ? [join(place, name)] : []));
  } catch {
    return [];
  }
}

/** OneDrive takes over Documents and Desktop. It has a folder for each account. */
function oneDrivePlaces({ home, env }: Machine): string[] {
  const drives = [
    ...[env.OneDrive, env.OneDriveConsumer, env.OneDriveCommercial].flatMap((path) => path || []),
    ...[home, join(home, 'Library/CloudStorage')].flatMap((place) => foldersIn(place, /^OneDrive/i)),
  ];
  // Their names are in the user's language.
  return [...new Set(drives)].flatMap((drive) => [drive, ...foldersIn(drive, /^[^.]/).filter(isFolder)]);
}

/** Where Verge3D's installers put it, and where people unpack its archives. */
function usualPlaces({ platform, home, env }: Machine): string[] {
  const personal = ['', 'Documents', 'Downloads', 'Desktop', 'Applications'].map((name) => join(home, name));
  if (platform === 'win32') {
    const programs = [
      env.ProgramFiles,
      env['ProgramFiles(x86)'],
      env.LOCALAPPDATA && join(env.LOCALAPPDATA, 'Programs'),
    ];
    return [...personal, ...programs.flatMap((path) => path ?? []), `${env.SystemDrive ?? 'C:'}\\`];
  }
  return [
    ...personal,
    ...(platform === 'darwin' ? ['/Applications'] : ['/opt', '/usr/local', join(home, '.local/share')]),
  ];
}

export function findInstallations(machine: Machine): string[] {
  const found = [...usualPlaces(machine), ...oneDrivePlaces(machine)]
    .flatMap((place) => foldersIn(place, /^verge3d/i))
    .filter(pluginsFolderOf);
  // Documents may be a link into OneDrive.
  return found.filter((path, i) => found.findIndex((other) => realpathSync(other) === realpathSync(path)) === i);
}

/** Copies beside the old folder and then swaps, so that a failure leaves the old plugin whole and no old file stays. */
function replaceFolder(from: string, to: string): void {
  // Verge3D takes only a folder with an init.plug directly in it for a plugin.
  const staging = mkdtempSync(join(dirname(to), '.verge3d-prefab-'));
  const fresh = join(staging, 'new');
  const old = join(staging, 'old');
  try {
    cpSync(from, fresh, { recursive: true });
    if (existsSync(to)) renameSync(to, old);
    try {
      renameSync(fresh, to);
    } catch (error) {
      if (existsSync(old)) renameSync(old, to);
      throw error;
    }
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** Returns what was done. */
function installInto(source: string, home: string): string[] {
  if (!isFolder(home))
    throw new UsageError(`There is no folder ${home}. Check the path, and put it in quotes if it has spaces.`);
  const plugins = pluginsFolderOf(home);
  if (!plugins)
    throw new UsageError(
      `${home} is not a Verge3D installation: it has no "puzzles" folder. Name the folder that Verge3D was installed to, not that of an app.`,
    );

  // Checked first, so that a refusal changes nothing.
  const names = readdirSync(source);
  const foreign = names
    .map((name) => join(plugins, name))
    .find(
      (path) =>
        existsSync(join(path, 'init.plug')) &&
        !readFileSync(join(path, 'init.plug'), 'utf8').includes('verge3d-prefab'),
    );
  if (foreign)
    throw new UsageError(`${foreign} is another plugin with the same name. Move it away, then install again.`);

  return names.map((name) => {
    const target = join(plugins, name);
    const verb = existsSync(target) ? 'Upgraded' : 'Installed';
    try {
      mkdirSync(plugins, { recursive: true });
      replaceFolder(join(source, name), target);
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      const cause = ['EACCES', 'EPERM', 'EROFS'].includes(code)
        ? 'it is read-only for you. Run this as an administrator, or make the folder writable'
        : message;
      throw new UsageError(`Cannot write to ${plugins}: ${cause}.`);
    }
    return `${verb} ${target}`;
  });
}

/** Installs the plugins of `source` into one installation, or into all that are found. One that fails stops no other. */
export function installPlugins(source: string, folder: string | undefined, machine = thisMachine()) {
  const given = folder ?? (machine.env.VERGE3D_HOME || undefined);
  const homes = given === undefined ? findInstallations(machine) : [resolve(given)];
  if (!homes.length) {
    throw new UsageError(
      `No Verge3D was found in ${usualPlaces(machine).join(', ')} or OneDrive.\nName its folder: npx verge3d-prefab install <folder>`,
    );
  }
  const [done, failures]: [string[], string[]] = [[], []];
  for (const home of homes) {
    try {
      done.push(...installInto(source, home));
    } catch (error) {
      failures.push(
        error instanceof UsageError ? error.message : `Cannot install into ${home}: ${(error as Error).message}`,
      );
    }
  }
  return { done, failures };
}
