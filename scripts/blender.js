/** Runs a script in a Blender without a window, with the built add-on installed into a folder of its own. */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ROOT } from './site.js';

const blender = () => process.env.BLENDER_PATH ?? 'blender';

/** Such as 4.3. */
export const blenderVersion = () =>
  Number(/Blender (\d+\.\d+)/.exec(spawnSync(blender(), ['--version'], { encoding: 'utf8' }).stdout)?.[1]);

/** Gives what the script printed. The folder that `VERGE3D_ADDON` names is enabled as Verge3D's add-on, if `withVerge3D`. */
export function runBlender(script, args = [], { withVerge3D = false, window = false } = {}) {
  const home = mkdtempSync(join(tmpdir(), 'prefab-blender-'));
  const setUp = [
    'import bpy, sys',
    `sys.path += ${JSON.stringify([dirname(resolve(script)), join(ROOT, 'scripts')])}`,
    `bpy.ops.preferences.addon_install(filepath=${JSON.stringify(join(ROOT, 'dist/verge3d-prefab-blender.zip'))})`,
    ...(withVerge3D ? ['verge3d'] : [])
      .concat('verge3d_prefab')
      .map((name) => `bpy.ops.preferences.addon_enable(module="${name}")`),
  ];
  try {
    if (withVerge3D) {
      if (!process.env.VERGE3D_ADDON)
        throw new Error("Set VERGE3D_ADDON to the folder of Verge3D's add-on for Blender.");
      cpSync(process.env.VERGE3D_ADDON, join(home, 'scripts/addons/verge3d'), { recursive: true });
    }
    const command = [
      ...(window ? ['xvfb-run', '-a', '-s', `-screen 0 1400x1000x24 -fbdir ${home}`] : []),
      blender(),
      ...(window ? [] : ['--background']),
      ...[
        '--factory-startup',
        '--python-exit-code',
        '1',
        '--python-expr',
        setUp.join('\n'),
        '--python',
        resolve(script),
        '--',
        ...args,
      ],
    ];
    const env = {
      ...process.env,
      BLENDER_USER_SCRIPTS: join(home, 'scripts'),
      BLENDER_USER_CONFIG: home,
      BLENDER_USER_EXTENSIONS: join(home, 'extensions'),
      XVFB_SCREEN: join(home, 'Xvfb_screen0'),
      PYTHONDONTWRITEBYTECODE: '1',
    };
    const { status, stdout, stderr, error } = spawnSync(command[0], command.slice(1), {
      env,
      encoding: 'utf8',
      maxBuffer: 1e9,
      timeout: 600_000,
    });
    if (error) throw new Error(`Blender did not run (${error.message}). Put it on PATH, or set BLENDER_PATH.`);
    if (status !== 0) throw new Error(`Blender failed:\n${stdout.slice(-3000)}\n${stderr.slice(-3000)}`);
    return stdout + stderr;
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

// `node scripts/blender.js examples/forest/make_forest.py` writes the demo's forest.
if (process.argv[1] === fileURLToPath(import.meta.url))
  runBlender(process.argv[2], process.argv.slice(3), { withVerge3D: true });
