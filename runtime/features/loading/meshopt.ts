import { messageOf } from '../../common/errors.js';
import type { Parser, ViewDef } from '../../engine/gltf/parser.js';
import type { WorkerPool } from '../workers/index.js';
import { readRange } from './buffers.js';
import { claim, takeExtension } from './json.js';
import type { MeshoptJob } from './workers/jobs.js';

const NAMES = ['KHR_meshopt_compression', 'EXT_meshopt_compression'];

/** KHR_meshopt_compression and EXT_meshopt_compression, which compress whole buffer views. */
export function readMeshopt(parser: Parser, pool: WorkerPool): (() => Promise<void>) | undefined {
  const { json } = parser;
  const required = claim(json, ...NAMES);
  const views = json.bufferViews ?? [];
  const compressed = views.map((view) => takeExtension<ViewDef & Omit<MeshoptJob, 'data'>>(view, ...NAMES));
  if (!compressed.some(Boolean)) return undefined;

  return async () => {
    try {
      await pool.ready();
    } catch (error) {
      const backed = ({ buffer }: ViewDef, i: number) =>
        !compressed[i] || buffer === 0 || json.buffers?.[buffer]?.uri !== undefined;
      if (required || !views.every(backed)) throw error;
      return;
    }
    const loadPlain = parser.loadBufferView;
    parser.loadBufferView = async (index) => {
      const extension = compressed[index];
      if (!extension) return loadPlain(index);
      const { count, byteStride, mode, filter } = extension;
      const what = `The Meshopt data of buffer view ${index}`;
      if (!(count * byteStride <= views[index]!.byteLength))
        throw new Error(`${what} has a count of ${count}, which the view cannot hold.`);
      const data = await readRange(parser, what, extension);
      return pool
        .run<MeshoptJob, ArrayBuffer>({ data, count, byteStride, mode, filter }, data)
        .catch((error: unknown) => {
          throw new Error(`${what} is corrupt (${messageOf(error)}). Compress the file again.`);
        });
    };
  };
}
