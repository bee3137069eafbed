/**
 * The engine's plain materials read all maps with one set of texture coordinates and one transform. Textures that are
 * given a channel here have their own, in whatever material they are used, and so also in clones and in shadows.
 */
import type { Engine, Material, Shader, Texture } from '../types.js';

const channels = new WeakMap<Texture, number>();
let inUse = false;

/** By the number of a glTF `TEXCOORD_n`. */
const attributeOf = (channel: number) => (channel ? `uv${channel + 1}` : 'uv');

export const attributeOfTexture = (texture: Texture) => attributeOf(channels.get(texture) ?? 0);

/** Has a texture read the coordinates `TEXCOORD_<channel>`, scaled, then turned, then moved, as glTF orders them. */
export function useChannel(texture: Texture, channel: number): Texture {
  inUse = true;
  channels.set(texture, channel);
  const { clone } = Object.getPrototypeOf(texture) as Texture;
  texture.clone = () => useChannel(clone.call(texture), channel);
  texture.updateMatrix = () => {
    const { offset, repeat, rotation } = texture;
    const cos = Math.cos(rotation);
    const sin = Math.sin(rotation);
    texture.matrix.set(repeat.x * cos, repeat.y * sin, offset.x, -repeat.x * sin, repeat.y * cos, offset.y, 0, 0, 1);
  };
  return texture;
}

/** The maps of a material with their channels, or none where the engine's own way is right. */
function slotsOf(material: Material): [slot: string, channel: number][] {
  if (!inUse || !/^Mesh(?!Node)/.test(material.type)) return [];
  const maps: [string, Texture][] = [];
  // Also inherited ones, as a view has no others.
  for (const slot in material) {
    const texture = /^(?!env|light)\w*[mM]ap$/.test(slot) && (Reflect.get(material, slot) as Texture | null);
    if (texture && texture.isTexture) maps.push([slot, texture]);
  }
  const slots = maps.map(([slot, texture]): [string, number] => [slot, channels.get(texture) ?? 0]);
  const isLoneMap = slots.length === 1 && slots[0]![0] !== 'aoMap' && slots[0]![1] === 0;
  return isLoneMap || !maps.some(([, texture]) => channels.has(texture)) ? [] : slots;
}

function patch(v3d: Engine, material: Material, shader: Shader): void {
  const slots = slotsOf(material);
  if (!slots.length) return;
  let fragment = shader.fragmentShader.replace(/#include +<(\w+)>/g, (line, name: string) =>
    /\(vUv|, ?vUv/.test(v3d.ShaderChunk[name] ?? '') ? v3d.ShaderChunk[name]! : line,
  );
  let varyings = '';
  let inputs = '';
  let body = '';
  for (const channel of new Set(slots.map(([, each]) => each))) {
    const line = `attribute vec2 ${attributeOf(channel)};\n`;
    if (channel > 1) inputs += line;
    // The engine declares it for these two maps, in the shaders that have them.
    else if (channel && shader.vertexShader.includes('uv2_pars_vertex'))
      inputs += `#if !defined(USE_AOMAP)&&!defined(USE_LIGHTMAP)\n${line}#endif\n`;
    else if (channel) inputs += line;
  }
  for (const [slot, channel] of slots) {
    varyings += `varying vec2 ${slot}Uv;\n`;
    inputs += `uniform mat3 ${slot}Transform;\n`;
    body += `${slot}Uv=(${slot}Transform*vec3(${attributeOf(channel)},1.)).xy;\n`;
    fragment = fragment.replace(new RegExp(`(\\(\\s*${slot}\\s*,\\s*)vUv2?`, 'g'), `$1${slot}Uv`);
    // Tangents that the file lacks are derived from the normal map's coordinates.
    if (slot === 'normalMap') fragment = fragment.replace(/vUv\.st/g, 'normalMapUv');
    const matrix = new v3d.Matrix3();
    shader.uniforms[`${slot}Transform`] = {
      get value() {
        const texture = Reflect.get(material, slot) as Texture | null;
        if (texture?.matrixAutoUpdate) texture.updateMatrix();
        return texture?.matrix ?? matrix;
      },
    };
  }
  shader.vertexShader = varyings + inputs + shader.vertexShader.replace(/void\s+main\s*\(\s*\)\s*\{/, `$&\n${body}`);
  shader.fragmentShader = varyings + fragment;
}

export function hookUvChannels(v3d: Engine): void {
  const { prototype } = v3d.Material;
  const { onBuild, customProgramCacheKey } = prototype;
  prototype.onBuild = function (this: Material, object, shader, renderer) {
    onBuild.call(this, object, shader, renderer);
    patch(v3d, this, shader);
  };
  prototype.customProgramCacheKey = function (this: Material) {
    return customProgramCacheKey.call(this) + slotsOf(this).join();
  };
}
