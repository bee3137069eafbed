/** The build bundles this as `dist/compressor.js`, without the encoders' packages. */
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { messageOf } from '../../runtime/common/errors.js';
import { compressWithDraco } from './draco.js';
import { readAsset, serialize } from './files.js';
import { compressWithMeshopt } from './meshopt.js';
import { trianglesOf } from './primitives.js';
import { packXz } from './xz.js';

export interface CompressOptions {
  input: string;
  output: string;
  method: 'Draco' | 'Meshopt';
  xz: boolean;
}

/** Also through a link, or in another letter case. */
function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}

const total = (sizes: Iterable<number>) => [...sizes].reduce((sum, size) => sum + size, 0);
const showSize = (bytes: number) => (bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(2)} MB`);

/** Returns the lines to show. Nothing is written unless all can be made. */
export async function compressFile({ input, output, method, xz }: CompressOptions): Promise<string[]> {
  let sources, plain;
  try {
    const { asset, files } = await readAsset(input);
    const triangles = trianglesOf(asset);
    if (!triangles.length) throw new Error('It has no triangles.');
    await (method === 'Draco' ? compressWithDraco : compressWithMeshopt)(asset, triangles);
    asset.settleViews();
    [sources, plain] = [files, serialize(asset, input, output)];
  } catch (error) {
    throw new Error(`Cannot compress "${input}". ${messageOf(error)}`, { cause: error });
  }
  const packed = new Map<string, Uint8Array>();
  for (const [path, data] of xz ? plain : []) packed.set(`${path}.xz`, await packXz(data));

  // An export has its files both plain and packed, whichever were read.
  const kept = [...sources.keys()].map((path) => path.replace(/\.xz$/i, '')).flatMap((path) => [path, `${path}.xz`]);
  for (const path of [...plain.keys(), ...packed.keys()]) {
    if (kept.some((source) => isSameFile(source, path)))
      throw new Error(`"${path}" is part of the input, which is never overwritten. Choose another name with --out.`);
  }
  mkdirSync(dirname(output), { recursive: true });
  for (const [path, data] of [...plain, ...packed]) writeFileSync(path, data);

  const before = total(sources.values());
  const describe = (files: Map<string, Uint8Array>) => {
    const size = total([...files.values()].map(({ length }) => length));
    return `${[...files.keys()].join(' and ')}: ${showSize(size)}, ${Math.round((100 * size) / before)}%`;
  };
  return [
    `Before  ${[...sources.keys()].map((path) => basename(path)).join(' and ')}: ${showSize(before)}`,
    ...[plain, packed].filter(({ size }) => size).map((files) => `After   ${describe(files)}`),
    `In Puzzles, put "include decoders" in the init tab and tick ${method}. A script needs the "decoders" folder.`,
  ];
}
