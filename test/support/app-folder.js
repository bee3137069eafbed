import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Writes files, given by name as bytes, text or JSON data. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const isData = typeof content === 'object' && !(content instanceof Uint8Array);
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), isData ? JSON.stringify(content) : content);
  }
  return folder;
}

export function readFiles(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name.replaceAll('\\', '/'), readFileSync(join(folder, name))]));
}

/** A logic file as Puzzles saves one, as far as "optimize" reads it. */
export const logicWith = (code) => `PL.init = function (appInstance) {\n${code}\n};`;
