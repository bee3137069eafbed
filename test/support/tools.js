/** Command-line tools that tests run on their own files. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../../scripts/site.js';

/** Runs `use` with an empty folder, which is removed afterwards. */
export async function inFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), 'prefab-'));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** What gltfpack makes of a GLB, or of the file at a path. */
export const gltfpack = (input, ...flags) =>
  inFolder((folder) => {
    const [from, to] = [typeof input === 'string' ? input : join(folder, 'in.glb'), join(folder, 'out.glb')];
    if (from !== input) writeFileSync(from, input);
    execFileSync(process.execPath, [join(ROOT, 'node_modules/gltfpack/cli.js'), '-i', from, '-o', to, ...flags], {
      stdio: 'pipe',
    });
    return readFileSync(to);
  });

/** Runs the built command, and gives what it printed. */
export const cli = (...args) =>
  execFileSync(process.execPath, [join(ROOT, 'dist/cli.js'), ...args], { encoding: 'utf8', stdio: 'pipe' });
