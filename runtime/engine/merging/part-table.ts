/** What differs between the parts of a merged draw call, in a texture that the vertex shader reads. */
import { objectRandom } from '../shaders/instance-shader.js';
import { tintOf } from '../shaders/tint.js';
import type { Mesh, Renderer } from '../types.js';
import { boundsOf } from '../watching/geometry.js';
import type { Range } from './geometry-page.js';

/** A part's texels: three rows of its matrix, its Object Info, its tint, and the box for Generated coordinates. */
export const TEXELS = { rows: 0, color: 3, ids: 4, tint: 5, boxMin: 6, boxMax: 7 };
export const TEXELS_IN_PART = 8;
export const PARTS_IN_ROW = 64;
const PART_SIZE = 4 * TEXELS_IN_PART;
const ROW_SIZE = PARTS_IN_ROW * PART_SIZE;
const WHITE = [1, 1, 1, 1];

export interface Part {
  slot: number;
  mesh: Mesh;
  range: Range;
  /** Its bounding sphere in the world. */
  x: number;
  y: number;
  z: number;
  radius: number;
}

/** Matrices are stored relative to the `origin`, so that 32-bit floats stay exact far from the world's. */
export interface Frame {
  origin: ArrayLike<number>;
  /** -1 for mirrored parts. The drawn mesh holds the mirror, which makes the engine turn the winding. */
  flip: number;
}

export class PartTable {
  /** Grows whenever a part comes, goes or moves. */
  version = 0;
  #data = new Float32Array(ROW_SIZE);
  #slots = 0;
  #free: number[] = [];
  #firstChanged = Infinity;
  #lastChanged = -1;
  #texture: WebGLTexture | undefined;
  #rowsOnGpu = 0;

  add(mesh: Mesh, range: Range): Part {
    const slot = this.#free.pop() ?? this.#slots++;
    if (slot * PART_SIZE >= this.#data.length) {
      const data = new Float32Array(2 * this.#data.length);
      data.set(this.#data);
      this.#data = data;
    }
    return { slot, mesh, range, x: 0, y: 0, z: 0, radius: 0 };
  }

  remove({ slot }: Part): void {
    this.#free.push(slot);
    this.version++;
  }

  writeMatrix(part: Part, m: ArrayLike<number>, { origin, flip }: Frame): void {
    const at = this.#touch(part);
    for (let row = 0; row < 3; row++) {
      const sign = row === 0 ? flip : 1;
      for (let column = 0; column < 3; column++) this.#data[at + 4 * row + column] = sign * m[4 * column + row]!;
      this.#data[at + 4 * row + 3] = sign * (m[12 + row]! - origin[row]!);
    }
    this.version++;

    const { source } = part.range;
    if (!source.boundingSphere) source.computeBoundingSphere();
    const { center, radius } = source.boundingSphere!;
    part.x = m[0]! * center.x + m[4]! * center.y + m[8]! * center.z + m[12]!;
    part.y = m[1]! * center.x + m[5]! * center.y + m[9]! * center.z + m[13]!;
    part.z = m[2]! * center.x + m[6]! * center.y + m[10]! * center.z + m[14]!;
    const scale = Math.sqrt(Math.max(squaredLength(m, 0), squaredLength(m, 4), squaredLength(m, 8)));
    part.radius = part.mesh.frustumCulled ? radius * scale : Infinity;
  }

  writeLooks(part: Part): void {
    const { mesh } = part;
    const at = this.#touch(part);
    const { r, g, b } = mesh.objectColor;
    const { min, max } = boundsOf(mesh.geometry);
    this.#data.set([r, g, b, mesh.objectAlpha], at + 4 * TEXELS.color);
    this.#data.set([mesh.objectIndex, objectRandom(mesh.uuid)], at + 4 * TEXELS.ids);
    this.#data.set(tintOf(mesh) ?? WHITE, at + 4 * TEXELS.tint);
    this.#data.set([min.x, min.y, min.z, 0, max.x, max.y, max.z], at + 4 * TEXELS.boxMin);
  }

  /** Notes a change, and returns where the part's numbers begin. */
  #touch({ slot }: Part): number {
    this.#firstChanged = Math.min(this.#firstChanged, slot);
    this.#lastChanged = Math.max(this.#lastChanged, slot);
    return slot * PART_SIZE;
  }

  /** Binds the texture to a unit, and uploads the rows that have changed. */
  bind(renderer: Renderer, unit: number): void {
    const gl = renderer.getContext() as WebGL2RenderingContext;
    const rows = this.#data.length / ROW_SIZE;
    if (rows !== this.#rowsOnGpu) this.dispose(renderer);
    const isNew = !this.#texture;
    this.#texture ??= gl.createTexture();
    renderer.state.activeTexture(gl.TEXTURE0 + unit);
    renderer.state.bindTexture(gl.TEXTURE_2D, this.#texture);
    if (isNew) {
      gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA32F, ROW_SIZE / 4, rows);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
      this.#rowsOnGpu = rows;
      this.#upload(gl, 0, rows - 1);
    } else if (this.#lastChanged >= 0)
      this.#upload(gl, Math.floor(this.#firstChanged / PARTS_IN_ROW), Math.floor(this.#lastChanged / PARTS_IN_ROW));
  }

  #upload(gl: WebGL2RenderingContext, first: number, last: number): void {
    // The engine leaves these as its last image needed them.
    gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, false);
    gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, false);
    gl.texSubImage2D(
      gl.TEXTURE_2D,
      0,
      0,
      first,
      ROW_SIZE / 4,
      last - first + 1,
      gl.RGBA,
      gl.FLOAT,
      this.#data,
      first * ROW_SIZE,
    );
    this.#firstChanged = Infinity;
    this.#lastChanged = -1;
  }

  /** Without a renderer, the texture has been lost with its context. The next `bind` makes another. */
  dispose(renderer?: Renderer): void {
    if (this.#texture) renderer?.getContext().deleteTexture(this.#texture);
    this.#texture = undefined;
  }
}

function squaredLength(m: ArrayLike<number>, at: number): number {
  return m[at]! ** 2 + m[at + 1]! ** 2 + m[at + 2]! ** 2;
}
