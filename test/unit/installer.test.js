import { unzipSync } from 'fflate';
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { findInstallations } from '../../cli/install.ts';

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'prefab-'))));
afterEach(() => rmSync(folder, { recursive: true, force: true }));

function write(path, text = '') {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}

function cli(args, { script = 'dist/cli.js', ...options } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], {
    encoding: 'utf8',
    env: { HOME: folder, USERPROFILE: folder },
    ...options,
  });
  return { status, output: stdout + stderr };
}

test('it finds an installation, upgrades in place and touches no other plugin', () => {
  write('Verge3D for Blender/puzzles/plugins/Other/init.plug', 'theirs');
  const plugins = join(folder, 'Verge3D for Blender/puzzles/plugins');
  expect(cli(['install'])).toEqual({
    status: 0,
    output: expect.stringContaining(`Installed ${join(plugins, 'Prefab')}`),
  });
  writeFileSync(join(plugins, 'Prefab/old.block'), '');
  expect(cli(['install', plugins])).toEqual({ status: 0, output: expect.stringContaining('Upgraded') });
  expect(readdirSync(join(plugins, 'Prefab'))).toEqual(readdirSync('dist/plugins/Prefab'));
  expect(readFileSync(join(plugins, 'Other/init.plug'), 'utf8')).toBe('theirs');
  expect([readdirSync(dirname(plugins)), readdirSync(plugins)]).toEqual([
    ['plugins'],
    ['Other', 'Prefab', 'PrefabSync'],
  ]);
});

test.each([
  ['win32', 'Programs/Verge3D for 3ds Max'],
  ['win32', 'OneDrive/Desktop/verge3d_blender'],
  ['win32', 'OneDrive - Studio/Dokumente/verge3d_blender'],
  ['darwin', 'Library/CloudStorage/OneDrive-Personal/Documents/verge3d_blender'],
  ['darwin', 'Applications/verge3d_maya'],
  ['linux', 'Downloads/verge3d_blender'],
])('on %s it looks in %s', (platform, place) => {
  write(`${place}/puzzles/puzzles.min.js`);
  write('Documents/verge3d_apps/my_app/index.html');
  expect(
    findInstallations({ platform, home: folder, env: { ProgramFiles: join(folder, 'Programs') } }).filter((path) =>
      path.startsWith(folder),
    ),
  ).toEqual([join(folder, place)]);
});

test("it explains a wrong folder, and leaves someone else's Prefab plugin alone", () => {
  write('theirs/puzzles/plugins/Prefab/init.plug', 'theirs');
  const refusals = [
    ['install', join(folder, 'nowhere')],
    ['install', folder],
    ['install', join(folder, 'theirs')],
    ['instal'],
    ['install', 'Program', 'Files'],
  ].map((args) => cli(args));
  const causes = [
    /no folder/,
    /no "puzzles" folder/,
    /another plugin with the same name/,
    /Unknown command/,
    /in quotes/,
  ];
  expect(refusals).toEqual(causes.map((cause) => ({ status: 1, output: expect.stringMatching(cause) })));
  expect(readdirSync(join(folder, 'theirs/puzzles/plugins'), { recursive: true })).toHaveLength(2);
});

test.skipIf(process.platform === 'win32')(
  'it explains a read-only folder, and goes on to one where only "plugins" is writable',
  () => {
    write('verge3d_locked/puzzles/puzzles.min.js');
    write('verge3d_open/puzzles/plugins/Other/init.plug');
    chmodSync(join(folder, 'verge3d_open/puzzles/plugins'), 0o777);
    write('package.json', '{"type":"module"}');
    for (const name of ['cli.js', 'plugins']) cpSync(`dist/${name}`, join(folder, name), { recursive: true });
    chmodSync(folder, 0o755);
    const setMode = (mode) =>
      ['locked', 'open'].forEach((name) => chmodSync(join(folder, `verge3d_${name}/puzzles`), mode));
    setMode(0o555);
    // Root may write anywhere, so the command drops that right before it starts.
    write('as-user.js', "if (process.getuid() === 0) process.setuid(65534);\nawait import('./cli.js');");
    const result = cli(['install'], { script: join(folder, 'as-user.js') });
    setMode(0o755);
    expect(result).toEqual({
      status: 1,
      output: expect.stringMatching(
        /Installed .*verge3d_open[^]*verge3d_locked.*read-only for you. Run this as an administrator/,
      ),
    });
    expect(
      ['locked/puzzles/plugins', 'open/puzzles/plugins/Prefab/init.plug'].map((path) =>
        existsSync(join(folder, `verge3d_${path}`)),
      ),
    ).toEqual([false, true]);
  },
);

test('it has --help and --version', () => {
  expect(cli(['--help'])).toEqual({ status: 0, output: expect.stringContaining('install [folder]') });
  expect(cli(['--version']).output.trim()).toBe(JSON.parse(readFileSync('package.json')).version);
});

test.each(['Prefab', 'PrefabSync'])('%s.zip, unpacked into a folder of its name, is the plugin', (name) => {
  const files = readdirSync(`dist/plugins/${name}`, { recursive: true }).filter((file) => file.includes('.'));
  expect(files).toContain('init.plug');
  expect(Object.keys(unzipSync(readFileSync(`dist/${name}.zip`))).sort()).toEqual(files.sort());
});
