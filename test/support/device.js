/** In the page: makes the browser behave as a weaker device. Call these before the app is made. */

/** The GPU reports this value for one of its limits, such as `MAX_VARYING_VECTORS`. */
export function limitGpu(name, value) {
  const { prototype } = WebGL2RenderingContext;
  const { getParameter } = prototype;
  prototype.getParameter = function (asked) {
    return asked === this[name] ? value : getParameter.call(this, asked);
  };
}

/** The driver has a bug: no program links whose vertex shader contains this text. */
export function breakShadersWith(text) {
  const { prototype } = WebGL2RenderingContext;
  const { shaderSource } = prototype;
  prototype.shaderSource = function (shader, source) {
    shaderSource.call(this, shader, source.includes(text) ? `${source}\nthis is no GLSL` : source);
  };
  // The engine reports the program, and WebGL its use, before anything else can know of the failure.
  for (const name of ['useProgram', 'drawElementsInstanced', 'drawArrays']) {
    const call = prototype[name];
    prototype[name] = function (...args) {
      if (name === 'useProgram') this.isBroken = args[0] && !this.getProgramParameter(args[0], this.LINK_STATUS);
      if (!this.isBroken) call.apply(this, args);
    };
  }
  console.error = () => {};
}

export function withoutWebGL2() {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
    return type === 'webgl2' ? null : getContext.call(this, type, ...rest);
  };
}

/** The sources of all shaders that are compiled from now on. */
export function recordShaders() {
  const sources = [];
  const { prototype } = WebGL2RenderingContext;
  const { shaderSource } = prototype;
  prototype.shaderSource = function (shader, source) {
    sources.push(source);
    shaderSource.call(this, shader, source);
  };
  return sources;
}

export function setPolicy(content) {
  const meta = Object.assign(document.createElement('meta'), { httpEquiv: 'Content-Security-Policy', content });
  document.head.append(meta);
}
