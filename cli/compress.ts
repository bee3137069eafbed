/** `verge3d-prefab compress`. The encoders are in `compressor/`. */
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { loadEncoders, readFormat, SURROUNDINGS } from './encoders.js';

export const COMPRESS_HELP = `  verge3d-prefab compress FILE      Compress the geometry of a .gltf or .glb, and keep everything else.
      --out FILE                    A .glb or .gltf; FILE.draco.glb by default
      --meshopt                     Meshopt in place of Draco: larger, and quicker to load
      --textures webp|ktx2          Also make the images lighter
      --xz                          Also write .xz files, as Verge3D's exporters do`;

export async function runCompress(args: string[]): Promise<void> {
  const flag = { type: 'boolean' } as const;
  const options = {
    out: { type: 'string' },
    textures: { type: 'string' },
    draco: flag,
    meshopt: flag,
    xz: flag,
  } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [input, extra] = positionals;
  if (input === undefined) throw new Error(`Name the file to compress.\n\n${COMPRESS_HELP}`);
  if (extra !== undefined)
    throw new Error(`Unexpected "${extra}". Put a name with spaces in quotes, and the output after --out.`);
  if (!existsSync(input)) throw new Error(`"${input}" does not exist.`);
  if (values.draco && values.meshopt) throw new Error('Choose --draco or --meshopt, not both.');
  const method = values.meshopt ? 'Meshopt' : 'Draco';
  const named = values.out ?? `${input.replace(/(\.gl(tf|b))?(\.xz)?$/i, '')}.${method.toLowerCase()}.glb`;
  const output = named.replace(/\.xz$/i, '');
  if (!/\.gl(tf|b)$/i.test(output)) throw new Error(`--out must end in .glb or .gltf, and "${named}" does not.`);

  const textures = values.textures === undefined ? undefined : readFormat(values.textures);
  const xz = values.xz === true || output !== named;

  const { compressFile } = await loadEncoders(textures);
  for (const line of await compressFile({ input, output, method, xz, textures, ...SURROUNDINGS })) console.log(line);
}
