/** `verge3d-prefab compress`. The encoders are in `compressor/`, which is loaded only by this command. */
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import type * as compressor from './compressor/index.js';
import { importWithPackages } from './packages.js';

export const COMPRESS_HELP = `  verge3d-prefab compress FILE      Compress the geometry of a .gltf or .glb, and keep everything else.
      --out FILE                    A .glb or .gltf; FILE.draco.glb by default
      --meshopt                     Meshopt in place of Draco: larger, and quicker to load
      --xz                          Also write .xz files, as Verge3D's exporters do`;

export async function runCompress(args: string[]): Promise<void> {
  const flag = { type: 'boolean' } as const;
  const options = { out: { type: 'string' }, draco: flag, meshopt: flag, xz: flag } as const;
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

  const packages = ['draco3dgltf', 'meshoptimizer', '7z-wasm'];
  const { compressFile } = await importWithPackages<typeof compressor>('compressor.js', packages, 'the encoders');
  for (const line of await compressFile({ input, output, method, xz: values.xz === true || output !== named }))
    console.log(line);
}
