/** What the page and the workers of the decoders send each other. */
import type { TypedArray } from '../../../engine/types.js';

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
