import { halfFloatsOf, type Pixels } from '../../engine/textures/images.js';
import type { Engine } from '../../engine/types.js';
import { sizeAt } from './plan.js';

const same = (value: number) => value;

/** Halves an RGBA image of floats or half floats. Each pixel is the mean of those that it covers, so no light is lost. */
export function scaleHdr(v3d: Engine, source: Pixels, level: number): Pixels {
  const isHalf = source.data instanceof Uint16Array;
  const { fromHalfFloat, toHalfFloat } = isHalf ? halfFloatsOf(v3d) : { fromHalfFloat: same, toHalfFloat: same };
  const { width, height } = sizeAt(source, level);
  const sums = new Float32Array(4 * width * height);
  const rows = Math.min(source.height, height << level);
  const columns = Math.min(source.width, width << level);
  const share = (width * height) / (rows * columns);
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const from = 4 * (y * source.width + x);
      const to = 4 * ((y >> level) * width + (x >> level));
      for (let channel = 0; channel < 4; channel++)
        sums[to + channel]! += share * fromHalfFloat(source.data[from + channel]!);
    }
  }
  return { width, height, data: isHalf ? Uint16Array.from(sums, (value) => toHalfFloat(value)) : sums };
}
