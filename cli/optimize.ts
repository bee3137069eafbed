/** `verge3d-prefab optimize`. */
import { statSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { loadEncoders, readFormat, SURROUNDINGS } from './encoders.js';

export const OPTIMIZE_HELP = `  verge3d-prefab optimize FOLDER    Make a lighter copy of a finished app. It runs with no change to its puzzles.
      --out FOLDER                  Where the copy goes. The folder must be new or empty
      --textures webp|ktx2          WebP, the default, is the smaller download. KTX2 takes less memory
      --max-texture-size N          Scale larger images down to N pixels`;

export async function runOptimize(args: string[]): Promise<void> {
  const text = { type: 'string' } as const;
  const options = { out: text, textures: text, 'max-texture-size': text };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [input, extra] = positionals;
  if (input === undefined) throw new Error(`Name the folder of the app.\n\n${OPTIMIZE_HELP}`);
  if (extra !== undefined)
    throw new Error(`Unexpected "${extra}". Put a name with spaces in quotes, and the output after --out.`);
  if (!statSync(input, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`"${input}" is not a folder. Name the folder of the app, or use "compress" for one file.`);
  if (!values.out) throw new Error('Name a folder for the copy with --out. The app itself is never changed.');
  const textures = readFormat(values.textures ?? 'webp');
  const size = values['max-texture-size'];
  const maxSize = size === undefined ? Infinity : Number(size);
  if (!(maxSize >= 16)) throw new Error(`--max-texture-size must be a number from 16 up, not "${size}".`);

  const { optimizeApp } = await loadEncoders(textures);
  for (const line of await optimizeApp({ input, output: values.out, textures, maxSize, ...SURROUNDINGS }))
    console.log(line);
}
