/** In the page: keeps the bytes of the images on the GPU, in all its contexts, in `window.uploads`. */
export function watchUploads() {
  const { prototype } = WebGL2RenderingContext;
  const allocated = new Map();
  const sizes = new Map();
  const uploads = (window.uploads = { bytes: 0, peak: 0, widest: 0 });
  const after = (name, note) => {
    const original = prototype[name];
    prototype[name] = function (...args) {
      original.apply(this, args);
      note(this.getParameter(this.TEXTURE_BINDING_2D), args, this);
      uploads.bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
      uploads.peak = Math.max(uploads.peak, uploads.bytes);
    };
  };
  after('texStorage2D', (texture, [, levels, format, width, height], gl) => {
    const pixel = { [gl.RGBA8]: 4, [gl.SRGB8_ALPHA8]: 4, [gl.RGBA16F]: 8, [gl.RGBA32F]: 16 }[format] ?? 1;
    allocated.set(texture, { width, bytes: width * height * pixel * (levels > 1 ? 4 / 3 : 1) });
  });
  // A render target is allocated too, but gets no image.
  for (const name of ['texSubImage2D', 'compressedTexSubImage2D']) {
    after(name, (texture, [target], gl) => {
      if (target !== gl.TEXTURE_2D || !allocated.has(texture)) return;
      sizes.set(texture, allocated.get(texture).bytes);
      if (gl.canvas.isConnected) uploads.widest = Math.max(uploads.widest, allocated.get(texture).width);
    });
  }
  after('deleteTexture', (_bound, [texture]) => sizes.delete(texture));
}
