/** Finds the triangles near a point. */

/** The point of a triangle that is nearest to `p`, as the shares of its corners. It returns the distance. */
export function nearestOn(
  positions: Float32Array,
  indices: Uint32Array,
  at: number,
  p: ArrayLike<number>,
  shares: Float64Array,
): number {
  const a = 3 * indices[at]!;
  const b = 3 * indices[at + 1]!;
  const c = 3 * indices[at + 2]!;
  let [bb, bc, cc, pb, pc, pp] = [0, 0, 0, 0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    const toB = positions[b + axis]! - positions[a + axis]!;
    const toC = positions[c + axis]! - positions[a + axis]!;
    const toP = p[axis]! - positions[a + axis]!;
    bb += toB * toB;
    bc += toB * toC;
    cc += toC * toC;
    pb += toP * toB;
    pc += toP * toC;
    pp += toP * toP;
  }
  let least = Infinity;
  const consider = (u: number, v: number) => {
    const squared = pp - 2 * (u * pb + v * pc) + u * u * bb + 2 * u * v * bc + v * v * cc;
    if (!(squared < least)) return;
    least = squared;
    shares[0] = 1 - u - v;
    shares[1] = u;
    shares[2] = v;
  };
  const u = (cc * pb - bc * pc) / (bb * cc - bc * bc);
  const v = (bb * pc - bc * pb) / (bb * cc - bc * bc);
  if (u >= 0 && v >= 0 && u + v <= 1) consider(u, v);
  else {
    const along = clamp((pc - pb + bb - bc) / (bb - 2 * bc + cc));
    consider(clamp(pb / bb), 0);
    consider(0, clamp(pc / cc));
    consider(1 - along, along);
  }
  return Math.sqrt(Math.max(0, least));
}

const clamp = (share: number) => (share > 0 ? Math.min(1, share) : 0);

const MOST_CELLS = 64;

export class TriangleGrid {
  #cells = new Map<number, number[]>();
  #low = [Infinity, Infinity, Infinity];
  #side: number;
  #count: number;
  /** For each triangle, the last search that has met it. */
  #met: Uint32Array;
  #searches = 0;

  /** The grid covers all of `positions`. */
  constructor(positions: Float32Array, indices: Uint32Array) {
    const high = [-Infinity, -Infinity, -Infinity];
    positions.forEach((value, i) => {
      if (value < this.#low[i % 3]!) this.#low[i % 3] = value;
      if (value > high[i % 3]!) high[i % 3] = value;
    });
    this.#count = Math.min(MOST_CELLS, Math.ceil(Math.sqrt(indices.length / 12)) || 1);
    this.#side = Math.max(...high.map((value, axis) => value - this.#low[axis]!)) / this.#count || 1;
    this.#met = new Uint32Array(indices.length / 3);
    for (let at = 0; at < indices.length; at += 3) {
      const along = [0, 1, 2].map((axis) => [0, 1, 2].map((corner) => positions[3 * indices[at + corner]! + axis]!));
      const [from, to] = [Math.min, Math.max].map((pick) => along.map((values) => pick(...values)));
      this.#eachCell(from!, to!, 0, (key) => void (this.#cells.get(key)?.push(at) ?? this.#cells.set(key, [at])));
    }
  }

  /** It stops when `visit` returns true. */
  #eachCell(
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    margin: number,
    visit: (key: number) => boolean | void,
  ): void {
    const cell = (value: number, axis: number) =>
      Math.max(0, Math.min(this.#count - 1, Math.floor((value - this.#low[axis]!) / this.#side)));
    for (let x = cell(from[0]! - margin, 0), lastX = cell(to[0]! + margin, 0); x <= lastX; x++)
      for (let y = cell(from[1]! - margin, 1), lastY = cell(to[1]! + margin, 1); y <= lastY; y++)
        for (let z = cell(from[2]! - margin, 2), lastZ = cell(to[2]! + margin, 2); z <= lastZ; z++)
          if (visit((x * MOST_CELLS + y) * MOST_CELLS + z)) return;
  }

  /** The least cost of any triangle, or the first that is `enough`. No triangle may cost less than its distance from the point. */
  leastCost(point: ArrayLike<number>, enough: number, costOf: (at: number) => number): number {
    const search = ++this.#searches;
    let least = Infinity;
    const visit = (key: number) => {
      for (const at of this.#cells.get(key) ?? []) {
        if (this.#met[at / 3] === search) continue;
        this.#met[at / 3] = search;
        least = Math.min(least, costOf(at));
        if (least <= enough) return true;
      }
      return false;
    };
    for (let margin = 0; ; margin = 2 * margin || this.#side / 2) {
      this.#eachCell(point, point, margin, visit);
      if (least <= Math.max(enough, margin) || margin > this.#side * this.#count) return least;
    }
  }
}
