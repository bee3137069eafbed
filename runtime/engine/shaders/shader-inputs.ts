/** Counts the attributes and varyings that a shader uses, as a GPU's linker does. One that is only declared is free. */
import { evaluate, preprocess } from './preprocessor.js';

const INPUT =
  /^\s*(?:(?:flat|smooth|centroid)\s+)*(?:attribute|varying|in)\s+(?:\w+p\s+)?(\w+)\s+(\w+)\s*(?:\[([^\]]+)\])?\s*;/gm;

interface Input {
  /** How many numbers are in each of its rows, from 1 to 4. */
  width: number;
  rows: number;
}

/** `outputs` is the keyword that declares what the stage writes, if that would be taken for an input. */
function usedInputs(source: string, outputs?: string): Input[] {
  const { code, macros } = preprocess(source);
  return [...code.matchAll(INPUT)].flatMap(([declaration, type, name, length = '1']) => {
    const mentions = code.split(new RegExp(`\\b${name}\\b`)).length - 1;
    if (mentions < 2 || (outputs && declaration.includes(outputs))) return [];
    const width = Number(type!.at(-1)) || 1;
    return { width, rows: (type!.startsWith('mat') ? width : 1) * evaluate(length, macros) };
  });
}

export function countAttributes(vertexShader: string): number {
  return usedInputs(vertexShader, 'varying ').reduce((sum, { rows }) => sum + rows, 0);
}

/** In vectors of four numbers. Two pairs share a vector, and single numbers fill what the wider varyings leave over. */
export function countVaryings(fragmentShader: string): number {
  const rowsByWidth = [0, 0, 0, 0];
  for (const { width, rows } of usedInputs(fragmentShader)) rowsByWidth[width - 1]! += rows;
  const [singles, pairs, triples, quads] = rowsByWidth as [number, number, number, number];
  const leftOver = triples + 2 * (pairs % 2);
  return quads + triples + Math.ceil(pairs / 2) + Math.ceil(Math.max(singles - leftOver, 0) / 4);
}
