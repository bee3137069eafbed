/** A copy of an app that gets its name only once it is whole. */
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** With links followed, as far as the path exists. */
export function realPathOf(path: string): string {
  const full = resolve(path);
  return existsSync(full) ? realpathSync.native(full) : join(realPathOf(dirname(full)), basename(full));
}

export function checkOutput(input: string, output: string): void {
  if (isInside(output, input))
    throw new Error(`--out "${output}" is inside the app, which is never changed. Choose a folder beside it.`);
  if (existsSync(output) && (!statSync(output).isDirectory() || readdirSync(output).length))
    throw new Error(`"${output}" exists already. Delete it, or choose another name with --out.`);
}

/** Copies `input` to `output`, with `files` in the place of those that have their paths in `input`. */
export function writeCopy(input: string, output: string, files: Map<string, Uint8Array>): void {
  for (const path of files.keys())
    if (!isInside(path, input)) throw new Error(`"${path}" is outside the app. Optimize a folder that has it too.`);
  // With a listener, Ctrl+C waits for the end of this function.
  const wait = () => {};
  process.on('SIGINT', wait);
  mkdirSync(dirname(output), { recursive: true });
  const holder = mkdtempSync(`${output}.unfinished-`);
  const draft = join(holder, 'app');
  try {
    const isCopied = (path: string) => basename(path) !== '.git' && existsSync(path) && !files.has(path);
    // Links are followed, or writing to the copy could change the input.
    cpSync(input, draft, { recursive: true, dereference: true, filter: isCopied });
    for (const [path, data] of files) writeFileSync(join(draft, relative(input, path)), data, { flag: 'wx' });
    if (existsSync(output)) rmdirSync(output);
    renameSync(draft, output);
  } finally {
    rmSync(holder, { recursive: true, force: true });
    process.off('SIGINT', wait);
  }
}
