/**
 * Halves an image by making its mipmaps, one tile at a time, in a WebGL context of its own. A 2D canvas would lose the
 * colour under transparent pixels and apply colour profiles. This reads the pixels exactly as the engine would.
 */
import type { Size } from '../../engine/textures/images.js';
import { sizeAt } from './plan.js';

export type BrowserImage = HTMLImageElement | ImageBitmap;

/** The largest texture that every WebGL 2 device takes. */
const TILE = 2048;
/** A tile can be halved this often. */
export const LAST_LEVEL = Math.log2(TILE);
/** A page may have only a few contexts, so this one ends after so many idle milliseconds. */
const IDLE_TIME = 1000;

let context: WebGL2RenderingContext | null = null;
let idleTimer: ReturnType<typeof setTimeout> | undefined;

function borrowContext(): WebGL2RenderingContext {
  if (!context || context.isContextLost()) {
    const canvas = Object.assign(document.createElement('canvas'), { width: 1, height: 1 });
    context = canvas.getContext('webgl2', { depth: false, antialias: false });
    if (!context) throw new Error('this device has no WebGL 2');
    context.pixelStorei(context.UNPACK_COLORSPACE_CONVERSION_WEBGL, context.NONE);
    context.bindFramebuffer(context.FRAMEBUFFER, context.createFramebuffer());
  }
  clearTimeout(idleTimer);
  idleTimer = setTimeout(() => context?.getExtension('WEBGL_lose_context')?.loseContext(), IDLE_TIME);
  return context;
}

/** Draws the part of `source` from `x` and `y` on into its place in `result`. */
function scaleTile(source: BrowserImage, full: Size, x: number, y: number, level: number, result: ImageData): void {
  const gl = borrowContext();
  const tile = { width: Math.min(TILE, full.width - x), height: Math.min(TILE, full.height - y) };
  const { width, height } = sizeAt(tile, level);
  // A last strip may be too narrow to leave a pixel.
  if ((x >> level) + width > result.width || (y >> level) + height > result.height) return;
  const tileLevel = Math.min(level, Math.floor(Math.log2(Math.max(tile.width, tile.height))));
  const texture = gl.createTexture();
  try {
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texStorage2D(gl.TEXTURE_2D, tileLevel + 1, gl.RGBA8, tile.width, tile.height);
    gl.pixelStorei(gl.UNPACK_SKIP_PIXELS, x);
    gl.pixelStorei(gl.UNPACK_SKIP_ROWS, y);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, tile.width, tile.height, gl.RGBA, gl.UNSIGNED_BYTE, source);
    gl.generateMipmap(gl.TEXTURE_2D);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, tileLevel);
    gl.pixelStorei(gl.PACK_ROW_LENGTH, result.width);
    gl.pixelStorei(gl.PACK_SKIP_PIXELS, x >> level);
    gl.pixelStorei(gl.PACK_SKIP_ROWS, y >> level);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(result.data.buffer));
    if (gl.getError() !== gl.NO_ERROR) throw new Error('the GPU could not read it');
  } finally {
    gl.deleteTexture(texture);
  }
}

export function scaleOnGpu(source: BrowserImage, level: number): ImageData {
  const { naturalWidth = source.width, naturalHeight = source.height } = source as Partial<HTMLImageElement>;
  const full = { width: naturalWidth, height: naturalHeight };
  const { width, height } = sizeAt(full, level);
  const result = new ImageData(width, height);
  for (let y = 0; y < full.height; y += TILE)
    for (let x = 0; x < full.width; x += TILE) scaleTile(source, full, x, y, level, result);
  return result;
}
