/** The number types of glTF's accessors. */
import type { BufferAttribute, TypedArray } from '../types.js';

export interface ArrayType {
  BYTES_PER_ELEMENT: number;
  new (length: number): TypedArray;
  new (buffer: ArrayBuffer, offset: number, length: number): TypedArray;
}

/** By component type: the array, and the value that stands for 1 when it is normalized. */
export const COMPONENTS: Record<number, [ArrayType, number] | undefined> = {
  5120: [Int8Array, 127],
  5121: [Uint8Array, 255],
  5122: [Int16Array, 32767],
  5123: [Uint16Array, 65535],
  5125: [Uint32Array, 2 ** 32 - 1],
  5126: [Float32Array, 1],
};

/** Reads the numbers of an attribute as floats. */
export function floatReader({
  array,
  normalized,
}: Pick<BufferAttribute, 'array' | 'normalized'>): (i: number) => number {
  const one = Object.values(COMPONENTS).find((entry) => array instanceof (entry![0] as never))![1];
  return normalized && one !== 1 ? (i) => Math.max(array[i]! / one, -1) : (i) => array[i]!;
}
