/** Keeps the shader programs of instanced meshes within the limits of the visitor's GPU, and tells which ones fail. */
import type { Material, Renderer } from '../types.js';
import { VIEW_MARK } from './material-view.js';
import { countAttributes, countVaryings } from './shader-inputs.js';

export const OLD_WEBGL = 'This browser has only WebGL 1.';
const NOT_LINKED =
  'This device could not compile its shader for instancing. Simplify its material, or use fewer lights.';

/** The two shaders of a program that draws nothing. WebGL 1 wants it to read an attribute of the vertices. */
const BLANK = [
  '#version 300 es\nvoid main(){gl_Position=vec4(0.);}',
  '#version 300 es\nout lowp vec4 color;void main(){color=vec4(0.);}',
];
const BLANK_IN_WEBGL_1 = [
  'attribute vec3 position;void main(){gl_Position=vec4(position*0.,0.);}',
  'void main(){gl_FragColor=vec4(0.);}',
];

/** Why a program draws nothing; null for one that has been found to work. */
const verdicts = new WeakMap<WebGLProgram, string | null>();

function findExcess({ capabilities }: Renderer, gl: WebGLRenderingContext, vertex: string, fragment: string) {
  if (!capabilities.isWebGL2 && fragment.includes('prefabRows')) return OLD_WEBGL;
  const attributes = countAttributes(vertex);
  const mostAttributes = gl.getParameter(gl.MAX_VERTEX_ATTRIBS) as number;
  if (attributes > mostAttributes)
    return `Instanced, its shader needs ${attributes} vertex attributes, and this device has ${mostAttributes}. Have its material read fewer UV maps and colour attributes.`;
  const varyings = countVaryings(fragment);
  const mostVaryings = gl.getParameter(gl.MAX_VARYING_VECTORS) as number;
  if (varyings > mostVaryings)
    return `Instanced, its shader needs ${varyings} varyings, and this device has ${mostVaryings}. Use fewer shadows or cascades, or take Object Info and Object coordinates out of its material.`;
  return undefined;
}

/**
 * Only the finished source shows what a shader uses, and the engine makes that just before it links. So the check is at
 * the link. A program that would not fit is replaced by one that draws nothing, which spares the console its errors.
 */
export function guardLinking(renderer: Renderer): void {
  const gl = renderer.getContext();
  const stock = Object.getPrototypeOf(gl) as WebGLRenderingContext;
  /** The shaders of the view that is being compiled: first its vertex shader, then its fragment shader. */
  const compiled: [WebGLShader, string][] = [];

  gl.shaderSource = (shader, source) => {
    if (source.includes(VIEW_MARK)) compiled.push([shader, source]);
    stock.shaderSource.call(gl, shader, source);
  };
  gl.linkProgram = (program) => {
    const [vertex, fragment] = compiled.splice(0);
    const isInstanced = fragment && /^#define USE_INSTANCING$/m.test(vertex![1]);
    const excess = isInstanced && !gl.isContextLost() && findExcess(renderer, gl, vertex![1], fragment[1]);
    if (excess) {
      verdicts.set(program, excess);
      const blank = renderer.capabilities.isWebGL2 ? BLANK : BLANK_IN_WEBGL_1;
      [vertex![0], fragment[0]].forEach((shader, stage) => {
        stock.shaderSource.call(gl, shader, blank[stage]!);
        gl.compileShader(shader);
      });
    }
    stock.linkProgram.call(gl, program);
  };
}

/** Why the last draw call with this material drew nothing, if it did not. */
export function programFault(renderer: Renderer, material: Material): string | undefined {
  const program = renderer.properties.get(material).currentProgram?.program;
  if (!program) return undefined;
  if (!verdicts.has(program)) {
    const gl = renderer.getContext();
    const works = gl.getProgramParameter(program, gl.LINK_STATUS) || gl.isContextLost();
    verdicts.set(program, works ? null : NOT_LINKED);
  }
  return verdicts.get(program) ?? undefined;
}
