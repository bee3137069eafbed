import type { Frustum } from '../../../engine/shaders/cell-mesh.js';
import type { Matrix4 } from '../../../engine/types.js';

export const OUTSIDE = 0;
export const CROSSING = 1;
export const INSIDE = 2;

/** Where the size of a pixel is among the numbers, after the six planes. */
export const PIXEL = 24;

/** A camera or a light as one set of instances sees it, in their own space and units. */
export class Viewpoint {
  /** Seven linear functions of a point, four numbers each: its distances to the planes, and the size of a pixel there. */
  readonly numbers = new Float64Array(28);
  /** How much a pixel grows with each unit of depth; 0 for an orthographic view. */
  slope = 0;

  set({ planes }: Frustum, height: number, space: Matrix4, culls: boolean): this {
    const { numbers } = this;
    const m = space.elements;
    const scale = space.getMaxScaleOnAxis();
    for (let i = 0; i < 6; i++) {
      const { normal, constant } = planes[i]!;
      for (let n = 0; n < 4; n++) {
        const value = normal.x * m[n * 4]! + normal.y * m[n * 4 + 1]! + normal.z * m[n * 4 + 2]!;
        numbers[i * 4 + n] = (n < 3 ? value : value + constant) / scale;
      }
    }
    // The distances to the bottom and the top add up to the view's height, times the cosine of half its angle.
    const a = planes[2]!.normal;
    const b = planes[3]!.normal;
    const cosine = Math.sqrt((1 - (a.x * b.x + a.y * b.y + a.z * b.z)) / 2);
    for (let n = 0; n < 4; n++) numbers[PIXEL + n] = (numbers[8 + n]! + numbers[12 + n]!) / (cosine * height);
    this.slope = Math.sqrt(numbers[PIXEL]! ** 2 + numbers[PIXEL + 1]! ** 2 + numbers[PIXEL + 2]! ** 2);
    for (let i = 0; i < PIXEL && !culls; i++) numbers[i] = i % 4 === 3 ? Infinity : 0;
    return this;
  }

  equals({ numbers }: Viewpoint): boolean {
    for (let i = 0; i < numbers.length; i++) if (numbers[i] !== this.numbers[i]) return false;
    return true;
  }

  copy({ numbers, slope }: Viewpoint): void {
    this.numbers.set(numbers);
    this.slope = slope;
  }

  /** The least or the greatest value, in a box, of the function at `from`. */
  extreme(from: number, boxes: Float64Array, at: number, greatest: boolean): number {
    let sum = this.numbers[from + 3]!;
    for (let axis = 0; axis < 3; axis++) {
      const factor = this.numbers[from + axis]!;
      sum += factor * boxes[at + axis + (factor > 0 === greatest ? 3 : 0)]!;
    }
    return sum;
  }

  classify(boxes: Float64Array, at: number): number {
    if (!(boxes[at]! <= boxes[at + 3]!)) return OUTSIDE;
    let result = INSIDE;
    for (let plane = 0; plane < PIXEL; plane += 4) {
      if (this.extreme(plane, boxes, at, true) < 0) return OUTSIDE;
      if (this.extreme(plane, boxes, at, false) < 0) result = CROSSING;
    }
    return result;
  }
}
