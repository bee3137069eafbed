import type { TypedArray } from '../engine/types.js';

export type Reply<Result> = { result: Result } | { error: string };

export interface DracoJob {
  data: ArrayBuffer;
  attributes: { id: number; componentType: number }[];
}

export interface DracoResult {
  attributes: TypedArray[];
  indices?: TypedArray;
}

export interface MeshoptJob {
  data: ArrayBuffer;
  count: number;
  byteStride: number;
  mode: string;
  filter?: string;
}

export interface SimplifyJob {
  indices: Uint32Array;
  positions: Float32Array;
  normals: Float32Array | undefined;
  colors: Float32Array | undefined;
  /** For a skinned mesh, a point that differs where the weights do, so that joints keep the edges that they bend at. */
  bends: Float32Array | undefined;
  uvs: Float32Array[];
  /** The positions of the object's other materials. */
  neighbours: Float32Array[];
}

export interface SimplifiedLevel {
  indices: Uint32Array;
  /** For each of its vertices, the one of the full mesh that has its other attributes. */
  vertices: Uint32Array;
  positions: Float32Array;
  error: number;
}

/** The main loop of a decoder's worker. The first message is its WebAssembly, if it has a file of that; the rest are jobs. */
export function serve<Job, Result>(
  start: (wasm: ArrayBuffer) => Promise<(job: Job) => [Result, ArrayBufferLike[]]>,
): void {
  let decode: Awaited<ReturnType<typeof start>> | undefined;
  self.onmessage = async ({ data }: MessageEvent<Job & ArrayBuffer>) => {
    try {
      const [result, transfer] = decode?.(data) ?? [undefined, []];
      decode ??= await start(data);
      self.postMessage({ result }, { transfer: transfer as ArrayBuffer[] });
    } catch (error) {
      self.postMessage({ error: error instanceof Error ? error.message : String(error) });
    }
  };
}
